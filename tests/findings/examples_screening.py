"""Simulated lots that raise the findings of a recommended screen."""

from tests.findings.examples import Example
from tests.findings.examples_life import ASSUMED, failed, life_lot, ovens, survived, weibull

WEAK = weibull(scale=10, shape=1, count=30)
"""Thirty units with a latent defect, which shows after 10 h on average."""


def screened(rows, **screening):
    return life_lot(rows, legs=ovens(A=125), screening={"distribution": "weibull"} | screening, **ASSUMED)


EXAMPLES = [
    Example("weak-subpopulation", "warning", "a tenth are weak", screened(WEAK + survived(270, 500)), "About 10"),
    Example("screen-unsupported", "warning", "the lot shows wear-out alone", screened(weibull())),
    Example("screen-unsupported", "warning", "the named leg does not exist", screened(WEAK, leg="Z"), "no leg Z"),
    Example(
        "screen-unsupported",
        "warning",
        "the test is too short to show the last defects",
        screened(WEAK[:29] + survived(271, 45), distribution="auto"),
        says="long after the test's end",
    ),
    Example(
        "screen-basis",
        "info",
        "a unit was dead on arrival",
        screened(failed([0]) + WEAK + survived(270, 500)),
        says="Dead on arrival: 1",
    ),
    Example(
        "screen-caution",
        "warning",
        "the screen uses up much of the good units' life",
        screened(WEAK + weibull(scale=400, shape=5, count=70)),
        says="uses up",
    ),
    Example(
        "burn-in-caution",
        "warning",
        "the data cannot show that the target is reached",
        screened(WEAK + survived(270, 500), target_fit=1),
        says="FIT",
    ),
]
