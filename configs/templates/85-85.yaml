# Temperature and humidity: 1,000 h at 85 °C and 85% RH, read out at 96, 240, 500 and 1,000 h.
# The conditions are customary ones: set them to your specification.
lot: LOT
title: 85 °C and 85% RH, 1,000 h
time_unit: h
legs:
  85-85:
    stress: {temperature: 85, humidity: 85}
    tolerance: {temperature: 2, humidity: 5}
    duration: 1000
    # chamber: chamber-1              # the inbox folder of the chamber's log; without it the wall clock counts
    # start: 2026-03-02 09:00         # needed when readings carry timestamps
    # units: A01..A22                 # 22 units and no failure show 90% reliability at 90% confidence
# To fail units on their readings, name each parameter as its column is headed:
# parameters:
#   resistance: {unit: ohm, fails: {drift: 5%}}
requirement: {survive: 1000, failures: 0}
# To state life in use as well:
# use: {temperature: 30, humidity: 60}
# acceleration:
#   humidity: {law: absolute-humidity, exponent: 2}
