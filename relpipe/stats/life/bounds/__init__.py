"""Confidence bounds for life fits. A likelihood and a quantity go in; a one-sided bound comes out.

- quantities: what can be bounded, as a function of the parameters.
- profile: bounds from the profile likelihood.
- outcomes, calibration: the expected outcomes of a test, and the small-sample correction r* that they give.
- pivots: exact bounds for complete and type II censored samples.
- exact: binomial and χ² bounds, which need no fit.
- beta_product: distribution-free bounds under any censoring.
"""
