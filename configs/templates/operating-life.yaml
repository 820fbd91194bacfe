# Operating life: powered, at three temperatures, read out at 96, 240, 500 and 1,000 h, then every 1,000 h.
# The conditions and the requirement are examples: set them to your product.
# `relpipe calc precision` shows what a test will determine before you run it.
lot: LOT
title: High-temperature operating life
time_unit: h
legs:
  85C:
    stress: {temperature: 85}
    duration: 2000
    units: A01..A20
    # chamber: oven-1                 # the inbox folder of the chamber's log; without it the wall clock counts
    # start: 2026-03-02 09:00         # needed when readings carry timestamps
  105C:
    stress: {temperature: 105}
    duration: 2000
    units: B01..B20
  125C:
    stress: {temperature: 125}
    duration: 2000
    units: C01..C20
use: {temperature: 55}
acceleration:
  temperature: arrhenius              # estimated from the legs; to assume it, {law: arrhenius, ea: 0.7}
# limits: {temperature: 130}          # a material's limit, such as its glass transition
# To fail units on their readings, name each parameter as its column is headed:
# parameters:
#   output: {fails: {below: 70%}}
requirement: {b10: 87600, confidence: 0.9}
