# Step stress: the same units at rising temperatures. Times in the tables run on from the first step's start.
# The conditions and the requirement are examples: set them to your product.
lot: LOT
title: Temperature step stress
time_unit: h
legs:
  steps:
    steps:
      - {stress: {temperature: 85}, duration: 500}
      - {stress: {temperature: 105}, duration: 240}
      - {stress: {temperature: 125}, duration: 168}
      - {stress: {temperature: 145}, duration: 96}
    units: A01..A20
    # start: 2026-03-02 09:00         # needed when readings carry timestamps
use: {temperature: 55}
acceleration:
  temperature: arrhenius              # needs failures in several steps; to assume it, {law: arrhenius, ea: 0.7}
# limits: {temperature: 150}          # a material's limit, such as its glass transition
requirement: {b10: 87600, confidence: 0.9}
