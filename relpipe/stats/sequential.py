"""Allow for repeated looks at a running test, each of which is another chance of a wrong verdict.

The rule is stochastic curtailment (Lan, Simon and Halperin, 1982). A look may settle the verdict only if the
planned end would confirm it with probability `_CONFIRMED`, even were the lot exactly at its requirement. The end
then keeps the plain risk, and any number of looks before it raise that risk by at most a factor of
1 / `_CONFIRMED`, if evidence grows in proportion to the share of the test that is done.
"""

import math

from scipy.special import gammaincinv, ndtr, ndtri

_CONFIRMED = 0.8
HIGHEST_CONFIDENCE = 0.9995
"""No look asks for more, since Monte Carlo bounds have too few draws to give it."""


def early_confidence(confidence: float, share: float) -> float:
    """Return the one-sided confidence that a look needs when `share` of the test, from 0 to 1, is done.

    It falls to the plain `confidence` at the end of the test.
    """
    score = (ndtri(confidence) + ndtri(_CONFIRMED) * math.sqrt(1 - share)) / math.sqrt(max(share, 1e-12))
    return max(confidence, min(float(ndtr(score)), HIGHEST_CONFIDENCE))


def spare_failure_confidence(confidence: float, share: float, shape: float) -> float:
    """Return the confidence that a test with no failure has by now, if it will pass at its end despite one failure.

    The Weibull `shape` is known, so the expected number of failures grows as `share ** shape`.
    """
    return -math.expm1(-gammaincinv(2, confidence) * share**shape)
