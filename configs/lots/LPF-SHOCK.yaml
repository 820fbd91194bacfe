# Published data: Baik's thermal shock test of low-pass filters.
# Only the severe leg has failures, so the data put a floor under the exponent but no ceiling.
# The report says so, and gives the bound that exists in place of a life.
lot: LPF-SHOCK
title: Low-pass filter, thermal shock (published data, Baik)
product: Low-pass filter
time_unit: cycles
legs:
  severe: {stress: {swing: 125}}
  mild: {stress: {swing: 85}}
use: {swing: 70}
duty: 200 cycles/day
life: {distribution: weibull, bounds: likelihood}
acceleration:
  swing: power                  # Coffin-Manson; {law: power, exponent: 2} would assume the exponent
requirement: {b10: 365000, confidence: 0.95}
