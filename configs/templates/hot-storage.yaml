# Hot storage: unpowered, 96 h at the highest rated storage temperature.
# The conditions are customary ones: set them to your specification.
lot: LOT
title: Hot storage, 96 h
time_unit: h
legs:
  hot:
    stress: {temperature: 85}
    tolerance: {temperature: 2}
    duration: 96
    # chamber: chamber-1              # the inbox folder of the chamber's log; without it the wall clock counts
    # start: 2026-03-02 09:00         # needed when readings carry timestamps
    # units: A01..A22                 # 22 units and no failure show 90% reliability at 90% confidence
# To fail units on their readings, name each parameter as its column is headed:
# parameters:
#   resistance: {unit: ohm, fails: {drift: 5%}}
requirement: {survive: 96, failures: 0}
