"""Turn a lot's readings into each unit's outcome and a life at use.

The plan, each leg's stress, the units' series and the life tables' rows go in, and a `DegradationOutcome` comes
out. Life comes from a life fit to the observed and projected times, or from a model of all the readings. The
formulas are in `relpipe.stats.degradation`, and docs/methods/degradation.md describes them.

api                     `fit_degradation`, for arrays or a DataFrame with no plan
analysis                orders the steps; `analyse_degradation` is the way in
typed_failures          weighs the failures that were typed in place of a reading
study                   judges the readings against the failure criteria, once
lot_life                gives the units and the life under one set of choices, by the modules below
unit_outcomes           finds whether each unit failed, is projected to fail, or is censored
propagated_uncertainty  widens the bounds of a life fit for the uncertainty of the paths
model_input             puts one parameter's readings on one scale for a model
acceleration            converts between the plan's laws and a model's slopes
model_fit               fits and checks a model of one parameter
tm21                    projects by IES TM-21 instead
model_findings          says what a model's checks mean
model_life              gives the acceleration factors, and the life by causes outside the models
data_checks             reports doubtful readings and projections
plots                   builds the plots of paths and of a model's life
"""
