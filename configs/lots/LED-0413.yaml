# Simulated data. The test is still running, and its chamber was off for a weekend:
# the units are younger than the calendar says.
lot: LED-0413
title: White LED, damp heat with a chamber trip (simulated data)
product: White LED
legs:
  damp:
    stress: {temperature: 60, humidity: 95}
    chamber: humid-1
    start: 2026-04-13 09:00
    duration: 1000
    units: L01..L20
    channels: {flux: 101..120, vf: 201..220}    # flux is read as a photodiode's voltage
use: {temperature: 30, humidity: 60}
duty: 6 h/day
parameters:
  flux: {fails: {below: 70%}}
  vf: {unit: V, fails: {above: 110%}}
degradation: {method: pseudo, path: auto}
acceleration:
  humidity: {law: absolute-humidity, exponent: 2}
requirement: {b10: 21900, confidence: 0.9}
