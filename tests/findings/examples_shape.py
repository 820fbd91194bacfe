"""Simulated lots that raise the findings about the shape of the drift, shared errors, breaks and lost units."""

import numpy as np

from tests.findings.examples import Example, Lot
from tests.findings.examples_degradation import HOURS, changed, drift, drift_lot
from tests.findings.examples_life import plan

SLOW = drift(0.005)
"""Its B10 life on a straight line is about 5,300 h."""
SPEEDS_UP = drift(0.01, power=2)
"""Its B10 life is about 1,620 h, and about 2,800 h on a straight line."""
OFFSETS = np.array([0, 0.5, -0.4, 0.3, 0.6, -0.5, 0.1, -0.6, 0.4])
KNEE = drift(0.005, spread=0.03, count=24, noise=0.03) - np.outer(
    np.arange(24) == 5, np.maximum(HOURS - 750, 0) * 0.008
)
VANISHED = changed(SLOW, np.s_[:3, 5:], np.nan)
INFANTS = {"lives.csv": "time,status,count\n1,F,1\n4,F,1\n15,F,1\n90,F,1\n600,F,1\n1000,S,395\n"}
REMOVED = [{"unit": f"A{unit}", "after": 500, "reason": "sent for analysis"} for unit in range(3)]


def automatic(readings, **keys):
    return drift_lot(readings, path="auto", **keys)


EXAMPLES = [
    Example("no-trend", "info", "readings that only scatter", automatic(drift(0.0)), says="flux"),
    Example(
        "shape-unchecked",
        "warning",
        "one reading before the stress and one after",
        automatic(drift(hours=HOURS[::8]), hours=HOURS[::8]),
        mended=automatic(drift()),
    ),
    Example(
        "path-misfit",
        "warning",
        "a straight line through a parabola",
        drift_lot(SPEEDS_UP),
        says="linear",
        mended=automatic(SPEEDS_UP),
    ),
    Example("bend-begun", "warning", "one unit turns down at 750 h", automatic(KNEE), says="on A5"),
    Example("shared-error", "info", "a meter's offset at each readout", automatic(SLOW + OFFSETS), says="0.4"),
    Example(
        "level-step",
        "warning",
        "another meter from 625 h on",
        automatic(SLOW + 3 * (HOURS > 600)),
        says="near 625",
        mended=automatic(SLOW),
    ),
    Example(
        "first-reading-differs",
        "warning",
        "a first reading taken cold",
        automatic(SLOW + 3 * (HOURS > 0)),
        mended=automatic(SLOW),
    ),
    Example("no-sudden-failures", "info", "a lot that only drifts", automatic(SLOW), says="549 h"),
    Example(
        "breaks-late",
        "warning",
        "three units break just before the end",
        automatic(drift(0.005, count=60), broken="".join(f"A{unit},A,{980 + unit},failed\n" for unit in range(3))),
    ),
    Example(
        "hours-too-few",
        "blocker",
        "a failure rate from the drift alone",
        automatic(SLOW, requirement={"fit": 1000, "at": 1500}),
        says="192,000 FIT",
    ),
    Example(
        "hours-too-few",
        "blocker",
        "a long life from a few infant failures",
        Lot(plan(requirement={"b10": 10_000}, life={}), INFANTS),
        says="goes on falling",
        mended=Lot(plan(requirement={"b10": 10_000}, life={"distribution": "weibull"}), INFANTS),
    ),
    Example(
        "hazard-not-constant",
        "blocker",
        "a constant rate is asked of a lot that wears out",
        automatic(drift(0.02, count=400), requirement={"fit": 10_000}),
        says="with at",
    ),
    Example(
        "model-contradicted",
        "blocker",
        "a pass on a straight line through a parabola",
        drift_lot(SPEEDS_UP, requirement={"b10": 2000}),
        says="a fail",
    ),
    Example(
        "unit-lost",
        "blocker",
        "three units leave the sheet after 500 h",
        automatic(VANISHED, requirement={"b10": 2000}),
        says="A0, A1, A2",
        mended=automatic(VANISHED, requirement={"b10": 2000}, exclude=REMOVED),
    ),
    Example("unit-lost", "info", "the pass holds even so", automatic(VANISHED, requirement={"b10": 100})),
]
