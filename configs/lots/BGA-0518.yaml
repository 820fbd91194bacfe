# Simulated data. Cycles are counted from the chamber's trace, and those with a short dwell earn nothing.
lot: BGA-0518
title: BGA solder joints, thermal cycling (simulated data)
product: BGA assembly
time_unit: cycles
legs:
  shock:
    cycle: {low: -40, high: 125, dwell: 15min}
    chamber: shock-1
    start: 2026-05-18 08:00
    end: 2026-06-04 00:10
    units: J01..J16
    channels: {chain: 101..116}
use: {swing: 45}
duty: 2 cycles/day
parameters:
  chain: {unit: ohm, fails: {above: 120%}}
degradation: {method: none}                     # a joint gives no warning, so only observed opens count
life: {distribution: weibull}
acceleration:
  swing: {law: power, exponent: 2}
requirement: {b10: 7300, confidence: 0.9}
