"""Chamber traces to earned age. Times are seconds since the epoch, temperatures °C and humidity %RH."""
