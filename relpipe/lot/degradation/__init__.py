"""Turn a lot's readings into each unit's outcome and a life at use.

The plan, each leg's stress, the units' series and the life tables' rows go in, and a `DegradationOutcome` comes
out. Life comes from a life fit to the observed and projected times, or from a model of all the readings. The
formulas are in `relpipe.stats.degradation`, and docs/methods/degradation.md describes them.

api                     `fit_degradation`, for arrays or a DataFrame with no plan
analysis                orders the steps; `analyse_degradation` is the way in
typed_failures          weighs the failures that were typed in place of a reading
study                   judges the readings against the failure criteria, once
unit_outcomes           finds whether each unit failed, is projected to fail, or is censored
acceleration            converts between the plan's laws and a model's slopes
models/                 fits a model of all the readings of one parameter
life/                   gives the life at use under one set of choices, from the drift and from sudden failures
data_checks             reports doubtful readings and projections
shape_findings          reports the shape of the drift, and errors that units share
plots                   builds the plots of paths, of the master curve and of a model's life
"""
