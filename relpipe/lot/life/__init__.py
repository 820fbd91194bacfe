"""Fit a life distribution to a lot's units, and carry it to use conditions.

The plan, each leg's stress and the units' outcomes go in, and a `LifeResult` comes out. The formulas are in
`relpipe.stats.life`, and docs/methods/life.md describes them.

stresses        checks that the plan's laws join the legs and reach use conditions
sample          turns the units' outcomes into a censored sample
fit             chooses and fits the distribution; `fit_lot_life` is the way in
early_failures  widens the bounds where one population will not do, and names a failure that rules the fit
use_curves      adds the lives and the curves at use, for any model
findings        says what the fit can and cannot support
plots           builds the probability, stress and residual plots
api             `fit_life` and `fit_modes`, which fit a caller's arrays or DataFrame
frame_columns   uses a DataFrame's other columns, or warns of them
"""
