"""Degradation. Units' readings go in; failure times, or a distribution of life at use, come out.

- methods: the table of degradation methods.
- repeated_readings/: one reading at each age, out of several.
- suspect_readings: readings that look like slips.
- criteria: each unit's limits, and whether it was seen to cross them.
- panel: many units' readings in flat arrays.
- paths: the five paths, and each unit's least-squares line.
- shape/: one curve learnt from all units, and the continuations that the readings allow.
- horizon: projected failure times, and where a unit with none is censored.
- propagation: the paths' uncertainty, added to the bounds of a life fit to projected times.
- model_input, models/: models of all the readings at once.
- monte_carlo: life and its bounds from draws of such a model's parameters.
- checks, backtest: tests of the models' assumptions, and of their predictions.
"""
