# Thermal shock: 200 cycles between -40 and 85 °C, read out at 25, 50, 100 and 200 cycles.
# The conditions are customary ones: set them to your specification.
lot: LOT
title: Thermal shock, -40 to 85 °C, 200 cycles
time_unit: cycles
legs:
  shock:
    cycle: {low: -40, high: 85, dwell: 30min}
    duration: 200
    # chamber: chamber-1              # the inbox folder of the chamber's log; without it the wall clock counts
    # start: 2026-03-02 09:00         # needed when readings carry timestamps
    # units: A01..A22                 # 22 units and no failure show 90% reliability at 90% confidence
# To fail units on their readings, name each parameter as its column is headed:
# parameters:
#   resistance: {unit: ohm, fails: {drift: 5%}}
requirement: {survive: 200, failures: 0}
# To state life in use as well:
# use: {swing: 50}
# duty: 5 cycles/day
# acceleration:
#   swing: {law: power, exponent: 2}
