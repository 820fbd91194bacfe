"""Stress screening and burn-in. A distribution of latent defects, or a lot's failures, go in; a duration comes out.

- populations: distributions of time to failure, and a weak subpopulation beside the main one.
- screens: the length of one screen, or the cheapest pair, for given distributions.
- mixture: the likelihood of the two populations, and its peaks.
- profile_bounds: profile-likelihood bounds over all those peaks.
- early_failures: the fit to a lot's own failures, and the screen that it supports.
- burn_in: the burn-in that reaches a target hazard or costs least.
"""
