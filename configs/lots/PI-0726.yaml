# Simulated data, with the decay rates that Kwon, Huh and Lim published.
# No unit has failed: the life comes from how fast the collector current falls in each leg.
lot: PI-0726
title: Photointerrupter, high-temperature operating life (simulated data)
product: Photointerrupter
legs:
  85C:
    stress: {temperature: 85, current: 50}
    start: 2026-03-02 09:00
    logs: 85C*.csv
    units: A01..A20
    channels: {ic: 101..120}
  100C:
    stress: {temperature: 100, current: 50}
    start: 2026-03-02 09:00
    logs: 100C*.csv
    units: B01..B20
    channels: {ic: 101..120}
  115C:
    stress: {temperature: 115, current: 50}
    start: 2026-03-02 09:00
    logs: 115C*.csv
    units: C01..C20
    channels: {ic: 101..120}
use: {temperature: 40, current: 18}
parameters:
  ic: {unit: mA, fails: {below: 0.4}}           # logged in amperes
degradation: {method: pooled, path: exponential}
acceleration:
  temperature: arrhenius                        # estimated from the legs
  current: {law: power, exponent: 0.9807}       # assumed
duty: 24 h/day
requirement: {b10: 87600, confidence: 0.9}
