"""The small-sample correction of the signed root of the likelihood ratio: r* = r + ln(u/r)/r.

It removes the bias and skew that a parametric bootstrap of r would measure, with no simulation noise.
u is Skovgaard's (Bernoulli 2, 1996); its expectations are sums over the test's own possible outcomes.
"""

import math

import numpy as np

from relpipe.stats.estimate import Floats
from relpipe.stats.life.bounds.outcomes import Outcomes
from relpipe.stats.life.likelihood.log_likelihood import Likelihood, likelihood_of
from relpipe.stats.life.likelihood.matrices import log_determinant
from relpipe.stats.life.likelihood.newton import Peak


class Calibration:
    """The parts of Skovgaard's correction that one fit shares among all its bounds."""

    def __init__(self, likelihood: Likelihood, peak: Peak) -> None:
        self.free = len(peak.information)
        outcomes = Outcomes(likelihood.sample, likelihood.frame, peak.at).of_repeating()
        self.outcomes = likelihood_of(outcomes, likelihood.frame)
        self.at_peak, score = self.outcomes.by_row(peak.at)
        self.weighted_score = score[: self.free] * self.outcomes.weight[: self.outcomes.rows]
        expected = self.weighted_score @ score[: self.free].T
        self.log_volume = log_determinant(peak.information) / 2 - log_determinant(expected)

    def shift(self, root: float, constrained: Peak, tangents: Floats) -> float:
        """Return |r*| − |r| at a constrained peak, whose free directions in θ are the columns of `tangents`."""
        value, score = self.outcomes.by_row(constrained.at)
        covariances = self.weighted_score @ np.column_stack((self.at_peak - value, score.T @ tangents))
        log_u = log_determinant(covariances) + self.log_volume - log_determinant(constrained.information) / 2
        return (log_u - math.log(root)) / root
