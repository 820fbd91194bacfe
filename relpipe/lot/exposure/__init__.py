"""Work out the age of a leg's units at any moment, from the stress that they received.

The plan, the chamber's files and the times of a leg's readings go in. A `LegClock` comes out, which gives each
reading its age and holds the leg's exposure, findings and assumptions. The formulas are in
`relpipe.stats.exposure`, and docs/methods/exposure.md has the method.

    lab_time      converts wall times to instants, which are true seconds since the epoch
    leg_schedule  gives the leg's start, end and pauses as instants
    chamber       reads the chamber's files into one log of each quantity
    sensors       chooses the column that holds the measured temperature or humidity
    accumulated   defines the accumulated exposure, and works it out by the wall clock
    steady        works it out for a leg at one set point, or at one after another
    cycling       works it out for a leg of thermal cycles
    excursions    tells faults from warm-ups and readouts, and reports them
    coverage      checks that the log covers the leg and bears out the readings' ages
    clock         puts these steps in order; start reading at `leg_clock`
"""
