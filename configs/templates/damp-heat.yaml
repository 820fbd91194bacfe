# Damp heat, steady state: 240 h at 40 ± 2 °C and 90 to 95% RH.
# The conditions are customary ones: set them to your specification.
lot: LOT
title: Damp heat, 40 °C and 90 to 95% RH, 240 h
time_unit: h
legs:
  damp:
    stress: {temperature: 40, humidity: 92.5}
    tolerance: {temperature: 2, humidity: 2.5}
    duration: 240
    # chamber: chamber-1              # the inbox folder of the chamber's log; without it the wall clock counts
    # start: 2026-03-02 09:00         # needed when readings carry timestamps
    # units: A01..A22                 # 22 units and no failure show 90% reliability at 90% confidence
# To fail units on their readings, name each parameter as its column is headed:
# parameters:
#   resistance: {unit: ohm, fails: {drift: 5%}}
requirement: {survive: 240, failures: 0}
