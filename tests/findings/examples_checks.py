"""Simulated lots that raise the findings of the checks on a pass or a fail."""

from tests.findings.examples import Example
from tests.findings.examples_life import ARRHENIUS, THREE_OVENS, life_lot, survived, weibull

HALF_FAILED = weibull()[:10] + survived(10, 900)
BENT = weibull("A", 3000) + weibull("B", 2000) + weibull("C", 300)


def running(duration, b10):
    return life_lot(HALF_FAILED, legs={"A": {"duration": duration}}, requirement={"b10": b10})


def bent(b10):
    return life_lot(BENT, legs=THREE_OVENS, requirement={"b10": b10}, **ARRHENIUS)


EXAMPLES = [
    Example(
        "early-verdict", "info", "a lot passes with much to spare at half time", running(1800, 100), "50% done"
    ),
    Example(
        "early-verdict",
        "blocker",
        "a lot only just passes at half time",
        running(1800, 330),
        says="Run leg A to the planned end",
        mended=running(900, 330),
    ),
    Example("law-rejected", "info", "the two coolest legs pass too", bent(1000), says="(A, B) also give a pass"),
    Example("law-rejected", "blocker", "only the hottest leg lifts the line", bent(10000), says="(A, B)"),
]
