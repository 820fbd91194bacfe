"""Turn a chamber's logged samples into age, excursions and thermal cycles.

Arrays of times and values go in, and curves of age against time come out. Times are seconds since the epoch,
temperatures are in °C and humidity is in %RH. docs/methods/exposure.md has the method.

    localtime     converts between wall time and true time, across daylight-saving changes
    merging       joins the files of one chamber into one log
    frozen        finds a stretch in which a logger repeated its last value
    clock_breaks  finds where a logger's clock or elapsed time started over
    timeline      cuts a leg's time into slices, and adds up age along them
    steady        finds excursions, the rate of ageing and the steps of a chamber at a set point
    cycles        counts and measures thermal cycles
    readings      tells in-situ readings from readouts, and gives each its age
"""
