"""Life distributions under acceleration. Failure and survival times go in; a `LifeFit` with bounds comes out.

- columns: the checks of a caller's arrays.
- sample: the times, with every kind of censoring.
- families: the Weibull, lognormal, exponential, loglogistic and normal distributions.
- likelihood/: the one log-likelihood that serves them all, and the search for its maximum.
- bounds/: the ways to find confidence bounds.
- solution: the maximum of one sample's likelihood, and the choice among those ways.
- checks: tests that the legs agree with each other and with the law.
- nonparametric: Kaplan-Meier, Turnbull and median-rank regression.
- fit: `LifeFit`, which gives parameters, lives and reliabilities.
- ranking: the choice of a distribution by AICc.
- modes: competing failure modes.
- early/: failures that are too early for one population, and bounds that allow for them.
- influence: refits without the earliest and the latest failures.
- rare_failures: tests that a few failures have a constant rate.
- failure_rates, curves: FIT rates, and curves to plot, from a fitted model.
"""
