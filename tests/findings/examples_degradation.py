"""Simulated lots that raise the findings about drifting readings and the models fitted to them."""

from statistics import NormalDist

import numpy as np

from tests.findings.examples import Example, Lot
from tests.findings.examples_life import ARRHENIUS, ASSUMED, NO_BOUND, TWO_OVENS, ovens, plan, under_survive

HOURS = np.arange(0, 1001, 125)
SCANS = np.arange(50, 1001, 50)
RELATIVE = {"below": "70%"}
LM80_HOURS = np.arange(0, 6001, 1000)


def drift(rate=0.02, spread=0.1, noise=0.1, count=12, power=1, hours=HOURS):
    """A row of readings for each unit. They fall from 100, by `rate` an hour on average over the test."""
    scores = np.array([NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)])
    loss = np.outer(rate * np.exp(spread * scores), hours[-1] * (hours / hours[-1]) ** power)
    return 100 - loss + np.random.default_rng(1).normal(0, noise, loss.shape)


def wander(deviation=0.3, count=12):
    """Readings that fall from 100 as a Wiener process, by 2.5 between readouts on average."""
    steps = np.random.default_rng(2).normal(2.5, deviation, (count, len(HOURS) - 1))
    return 100 - np.column_stack([np.zeros(count), steps.cumsum(axis=1)])


def changed(readings, where, value):
    readings = readings.copy()
    readings[where] = value
    return readings


def read_once(readings):
    """Keep one reading of each unit, as a destructive test does."""
    units, readouts = np.indices(readings.shape)
    return np.where(units % readings.shape[1] == readouts, readings, np.nan)


def drift_lot(
    readings, method="pseudo", *, path="linear", rate="normal", fails=None, hours=HOURS, broken="", **keys
):
    """A readout sheet of `flux`, which fails below 70. `readings` are leg A's, or each leg's by its name.

    `broken` holds the rows of a life table of other failures.
    """
    by_leg = readings if isinstance(readings, dict) else {"A": readings}
    rows = [
        f"{leg}{unit},{leg},{hour},{'' if np.isnan(value) else format(value, '.6g')}\n"
        for leg, own in by_leg.items()
        for unit, values in enumerate(own)
        for hour, value in zip(hours, values, strict=True)
    ]
    files = {"readings.csv": "unit,leg,hours,flux\n" + "".join(rows)}
    if broken:
        files["failures.csv"] = "unit,leg,time,status\n" + broken
    choices = {
        "parameters": {"flux": {"fails": fails or {"below": 70}}},
        "degradation": {"method": method, "path": path, "rate": rate},
    }
    return Lot(plan(**choices | keys), files)


def with_voltage(lot):
    """Add a column of steady voltages, so that a row with no flux still holds a reading."""
    header, *rows = lot.files["readings.csv"].splitlines()
    return Lot(lot.plan, {"readings.csv": f"{header},vf\n" + "".join(f"{row},3.1\n" for row in rows)})


def lm80(rate=0.002, count=10):
    return drift(rate, count=count, hours=LM80_HOURS)


def tm21_lot(readings, fails=None, **keys):
    return drift_lot(readings, "tm21", path="auto", fails=fails or {"below": "70%"}, hours=LM80_HOURS, **keys)


TWO_LEGS = {"A": drift(0.01), "B": drift(0.025)}
TWO_LM80_LEGS = {"A": lm80(), "B": lm80(0.004)}
STEPS = {"steps": [{"stress": {"temperature": 85}, "duration": 500}, {"stress": {"temperature": 125}}]}
STEPPED = {"A": drift(0.01, spread=0.03), "B": drift(0.025, spread=0.03), "C": drift(power=1.5)}
UNLIKE_LEGS = {"A": wander(0.1), "B": wander(0.6)}
FROM_ZERO = changed(drift(), 0, 0)
ONE_RISES = changed(drift(), 0, 200 - drift()[0])
STEADY = drift(spread=0, noise=0.3)
SLIGHT_RISE = drift(-0.003, noise=0.3)
NEAR_THING = {"fails": {"above": 150}, "requirement": {"b10": 12000}}
"""`SLIGHT_RISE` meets this on a straight path, but not on an exponential one."""
PLOTTED = {"flux": {"unit": "lm"}}

TOO_FEW_READINGS = Example(
    "too-few-readings",
    "blocker",
    "a mixed model of two units",
    drift_lot(drift(count=2), "mixed"),
    says="three or more units",
    mended=drift_lot(drift(), "mixed"),
    alone=False,
    why=NO_BOUND,
)
PATH_UNSUITED = Example(
    "path-unsuited",
    "blocker",
    "a Wiener process in log time",
    drift_lot(wander(), "wiener", path="logarithmic"),
    mended=drift_lot(wander(), "wiener"),
    alone=False,
    why=NO_BOUND,
)
RATE_NOT_LOGNORMAL = Example(
    "rate-not-lognormal",
    "blocker",
    "one unit drifts against the rest",
    drift_lot(ONE_RISES, "mixed", rate="lognormal"),
    says="(1)",
    mended=drift_lot(ONE_RISES, "mixed"),
)
COOL_BREAKS = "".join(f"A{unit},A,{200 * unit + 150},failed\n" for unit in range(3))
OTHER_FAILURES = Example(
    "other-failures",
    "blocker",
    "units break only in the milder leg",
    drift_lot(TWO_LEGS, "mixed", broken=COOL_BREAKS, legs=TWO_OVENS, **ARRHENIUS),
    says="A0",
    mended=drift_lot(TWO_LEGS, "mixed", broken=COOL_BREAKS, legs=TWO_OVENS, **ASSUMED),
    alone=False,
    why=NO_BOUND,
)

BLOCKERS = [
    TOO_FEW_READINGS,
    PATH_UNSUITED,
    RATE_NOT_LOGNORMAL,
    OTHER_FAILURES,
    Example(
        "late-start",
        "blocker",
        "a relative limit is taken from a late first reading",
        drift_lot(changed(drift(), (0, 0), np.nan), fails=RELATIVE),
        says="A0",
        mended=drift_lot(drift(), fails=RELATIVE),
    ),
    Example(
        "reference-suspect",
        "blocker",
        "a low first reading takes the limit away",
        drift_lot(changed(drift(), (0, 0), 88), fails=RELATIVE),
        says="A0",
        mended=drift_lot(drift(), fails=RELATIVE),
    ),
    Example(
        "no-criterion",
        "blocker",
        "a requirement, but no limit on the readings",
        drift_lot(drift(), parameters=PLOTTED, requirement={"survive": 500}),
        mended=drift_lot(drift(), requirement={"survive": 500}),
    ),
    Example(
        "reference-zero",
        "blocker",
        "a percentage of a first reading of zero",
        drift_lot(FROM_ZERO, fails={"below": "70%"}),
        says="A0",
        mended=drift_lot(FROM_ZERO),
    ),
    Example(
        "step-stress",
        "blocker",
        "a model of drift leaves out a stepped leg",
        drift_lot(STEPPED, "mixed", legs=TWO_OVENS | {"C": STEPS}, **ARRHENIUS),
        says="leg C",
        mended=drift_lot(STEPPED, legs=TWO_OVENS | {"C": STEPS}, **ARRHENIUS),
    ),
    Example(
        "variance-differs",
        "blocker",
        "a pooled model of units that fan out",
        drift_lot(drift(), "pooled"),
        mended=drift_lot(drift(), "mixed"),
    ),
    Example(
        "units-differ",
        "blocker",
        "a Wiener process for units with rates of their own",
        drift_lot(drift(), "wiener"),
        mended=drift_lot(drift(), "mixed"),
    ),
    Example(
        "shape-differs",
        "blocker",
        "the readings wander far more in one leg",
        drift_lot(UNLIKE_LEGS, "wiener", legs=TWO_OVENS, **ARRHENIUS),
        says="flux: ",
        mended=drift_lot(UNLIKE_LEGS["A"], "wiener", legs=ovens(A=85), **ASSUMED),
    ),
    Example(
        "acceleration-not-estimable",
        "blocker",
        "drift at one temperature cannot give an activation energy",
        drift_lot(drift(), "mixed", legs=ovens(A=85), **ARRHENIUS),
        says="The drift of flux",
        mended=drift_lot(drift(), "mixed", legs=ovens(A=85), **ASSUMED),
        alone=False,
        why=NO_BOUND,
    ),
    Example(
        "acceleration-not-estimable",
        "blocker",
        "TM-21 with one leg and a law to estimate",
        tm21_lot(lm80(), legs=ovens(A=85), use={"temperature": 40}, acceleration={"temperature": "eyring"}),
        says="The drift of flux",
        mended=tm21_lot(lm80(), legs=ovens(A=85), **ASSUMED),
        alone=False,
        why=NO_BOUND,
    ),
    Example(
        "fit-failed",
        "blocker",
        "the readings are too small for a gamma process to be fitted",
        drift_lot(1e-200 * drift(noise=0), "gamma", fails={"below": 7e-199}),
        says="could not be fitted",
        alone=False,
        why=NO_BOUND,
    ),
    Example(
        "tm21",
        "blocker",
        "TM-21 with an upper limit",
        tm21_lot(lm80(), fails={"above": "130%"}),
        says="a lower limit",
        mended=tm21_lot(lm80()),
        alone=False,
        why=NO_BOUND,
    ),
    Example(
        "tm21",
        "blocker",
        "use is hotter than every leg",
        tm21_lot(TWO_LM80_LEGS, legs=ovens(A=25, B=35), **ARRHENIUS),
        says="hotter than every leg",
        mended=tm21_lot(TWO_LM80_LEGS, legs=ovens(A=25, B=55), **ARRHENIUS),
        alone=False,
        why=NO_BOUND,
    ),
    Example(
        "choice-matters",
        "blocker",
        "the pass rests on a path picked from equals",
        drift_lot(SLIGHT_RISE, path="auto", **NEAR_THING),
        says="flux path: exponential",
        mended=drift_lot(SLIGHT_RISE, path="linear", **NEAR_THING),
    ),
]

WARNINGS = [
    *map(under_survive, (TOO_FEW_READINGS, PATH_UNSUITED, RATE_NOT_LOGNORMAL, OTHER_FAILURES)),
    Example(
        "no-readings", "warning", "a unit is never read", with_voltage(drift_lot(changed(drift(), 0, np.nan))), "A0"
    ),
    Example("overload", "warning", "one reading is an overload", drift_lot(changed(drift(), (0, 3), 9.9e37)), "A0"),
    Example(
        "limit-touched",
        "warning",
        "one reading is past a limit that needs two in a row",
        drift_lot(changed(drift(), (0, 3), 69), fails={"below": 70, "persist": 2}),
        says="A0",
    ),
    Example(
        "failure-recovered",
        "warning",
        "one reading is past the limit, and the rest are good",
        drift_lot(changed(drift(), (0, 3), 69)),
        says="A0",
        mended=drift_lot(changed(drift(), (0, 3), np.nan)),
    ),
    Example(
        "late-start",
        "warning",
        "a log starts one scan late",
        drift_lot(drift(hours=SCANS), fails=RELATIVE, hours=SCANS),
        says="A0",
    ),
    Example(
        "reference-suspect",
        "warning",
        "a high first reading brings the limit nearer",
        drift_lot(changed(drift(), (0, 0), 110), fails=RELATIVE),
        says="A0",
        mended=drift_lot(drift(), fails=RELATIVE),
    ),
    Example(
        "non-positive",
        "warning",
        "a reading of zero on an exponential path",
        drift_lot(changed(200 - drift(), (0, 3), 0), path="exponential", fails={"above": 130}),
        says="A0",
    ),
    Example(
        "read-repeatedly", "warning", "a destructive test rereads its units", drift_lot(drift(), "destructive")
    ),
    Example("no-path", "warning", "a unit is read once", drift_lot(changed(drift(), np.s_[0, 1:], np.nan)), "A0"),
    Example("extrapolation", "warning", "units' lives are ten times the test", drift_lot(drift(0.003))),
    Example("extrapolation", "warning", "a model's life is ten times the test", drift_lot(drift(0.003), "mixed")),
    Example("back-test", "warning", "a straight path for drift that slows", drift_lot(drift(power=0.4))),
    Example(
        "step-stress",
        "warning",
        "units of a stepped leg are not projected",
        drift_lot(STEPPED, legs=TWO_OVENS | {"C": STEPS}, **ARRHENIUS),
        says="leg C",
    ),
    Example(
        "lack-of-fit",
        "warning",
        "a straight path for drift that slows",
        drift_lot(drift(spread=0, noise=0.3, power=0.6), "pooled"),
    ),
    Example(
        "variance-differs", "warning", "units fan out a little", drift_lot(drift(spread=0.02, noise=0.3), "pooled")
    ),
    Example(
        "units-differ",
        "warning",
        "rates differ a little",
        drift_lot(wander() + drift(spread=0.07, noise=0) - drift(spread=0, noise=0), "wiener"),
    ),
    Example(
        "shape-differs",
        "warning",
        "the rates spread more in one leg",
        drift_lot({"A": drift(0.01, 0.03), "B": drift(0.015, 0.3)}, "mixed", legs=TWO_OVENS, **ARRHENIUS),
        says="flux: ",
    ),
    Example("reading-error", "warning", "a Wiener process of noisy readings", drift_lot(STEADY, "wiener")),
    Example("not-monotone", "warning", "a gamma process of readings that go back", drift_lot(wander(2), "gamma")),
    Example(
        "law-misfit",
        "warning",
        "the middle leg drifts off the Arrhenius line",
        drift_lot(TWO_LEGS | {"C": drift(0.01)}, "mixed", legs=ovens(A=85, B=125, C=115), **ARRHENIUS),
        says="flux: ",
    ),
    Example(
        "leg-left-out",
        "warning",
        "the coolest leg drifts the other way",
        drift_lot(TWO_LEGS | {"C": drift(-0.001)}, "pooled", legs=ovens(A=85, B=125, C=55), **ARRHENIUS),
        says="leg C",
    ),
    Example(
        "acceleration-reversed",
        "warning",
        "the hotter leg drifts more slowly",
        drift_lot(TWO_LEGS, "mixed", legs=ovens(A=125, B=85), **ARRHENIUS),
        says="drifts more slowly",
    ),
    Example(
        "acceleration-borrowed",
        "warning",
        "units broke in one leg only",
        drift_lot(
            TWO_LEGS,
            "mixed",
            broken="B0,B,600,failed\nB1,B,800,failed\nB2,B,900,failed\n",
            legs=TWO_OVENS,
            **ARRHENIUS,
        ),
        says="B0",
    ),
    Example(
        "failed-at-start",
        "warning",
        "the limit lies within the first readings",
        drift_lot(read_once(drift(noise=2, count=36)), "destructive", fails={"below": 99.5}),
    ),
    Example(
        "tm21",
        "warning",
        "a leg has under ten units",
        tm21_lot({"A": lm80(), "B": lm80(count=5)}, legs=ovens(A=40, B=85), **ARRHENIUS),
        says="Leg B",
    ),
    Example(
        "tm21",
        "warning",
        "the acceleration is assumed",
        tm21_lot(lm80(), legs=ovens(A=85), **ASSUMED),
        says="not a TM-21 figure",
    ),
    Example(
        "tm21",
        "warning",
        "use is cooler than every leg",
        tm21_lot(TWO_LM80_LEGS, legs=TWO_OVENS, **ARRHENIUS),
        says="leg A stands for it",
    ),
    # Ten units may be projected to 5.5 times the test's 6,000 h.
    Example("tm21-limit", "warning", "the light hardly fades", tm21_lot(lm80(0.0005)), "33,000"),
    Example(
        "choice-matters",
        "warning",
        "the pass rests on the path that the plan states",
        drift_lot(SLIGHT_RISE, path="linear", **NEAR_THING),
        says="flux path: exponential",
    ),
]

NOTES = [
    Example("no-criterion", "info", "readings only", drift_lot(drift(), parameters=PLOTTED, requirement=None)),
    Example(
        "missing-readings",
        "info",
        "one cell is empty",
        with_voltage(drift_lot(changed(drift(), (0, 3), np.nan))),
        "A0",
    ),
    Example("hard-failure", "info", "a unit goes dark", drift_lot(changed(drift(), np.s_[0, 5:], 0)), "A0"),
    Example(
        "late-start", "info", "a unit misses the first readout", drift_lot(changed(drift(), (0, 0), np.nan)), "A0"
    ),
    Example("weak-trend", "info", "noise hides the drift", drift_lot(drift(0.002, noise=1))),
    Example("not-degrading", "info", "one unit moves away from its limit", drift_lot(ONE_RISES), "A0"),
    Example(
        "not-degrading",
        "info",
        "the whole lot moves away from its limit",
        drift_lot(drift(-0.02), "mixed"),
        says="its life has no estimate",
    ),
    Example("population-spread", "info", "a pooled model", drift_lot(STEADY, "pooled")),
]

EXAMPLES = BLOCKERS + WARNINGS + NOTES
