"""The report's plots: each turns part of a lot's result into charts."""
