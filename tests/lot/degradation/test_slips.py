"""Readings that cannot be taken at their word: a passing dip, an odd first reading, and a missing start."""

import numpy as np
import pytest

from relpipe.lot.degradation.data_checks import reading_findings
from relpipe.lot.degradation.study import prepare_study
from relpipe.lot.types.inputs import LegStress
from tests.lot.degradation.lots import plan_of, series
from tests.lot.sheets import analyzed, sheet

HOURS = np.linspace(0, 1000, 11)
RELATIVE = {"below": "80%"}


def lot(hours=HOURS, shape=lambda age: age, loss=10, noise=0.2, units=10, seed=0):
    """Units that start near 100, and lose about `loss` percent in 1,000 h, each at its own pace."""
    rng = np.random.default_rng(seed)
    left = 1 - loss / 100 * shape(np.outer(rng.lognormal(0, 0.25, units), hours / 1000))
    return rng.normal(100, 2, (units, 1)) * left + rng.normal(0, noise, left.shape)


def findings(code, lot_series, fails=RELATIVE, method="pseudo", path="linear"):
    plan = plan_of(method, path, fails)
    study = prepare_study(plan, {"all": LegStress({})}, lot_series, ())
    found = reading_findings(
        study, study.parameters["r"], plan.degradation, projects=plan.degradation.definition.projects
    )
    return [(each.severity, each.message.values["units"]) for each in found if each.code == code]


def named(code, values, hours=HOURS, **choices):
    found = findings(code, [series(f"U{n}", hours, own) for n, own in enumerate(values)], **choices)
    return [(severity, list(units)) for severity, units in found]


@pytest.mark.parametrize(
    ("readouts", "dip"), [(90, [7]), (90, [0]), (90, [1, 2, 3]), (90, [85]), (4, [1]), (4, [2])]
)
@pytest.mark.parametrize("depth", [10, 74.9])
def test_a_unit_that_is_good_again_after_a_dip_is_named(readouts, dip, depth):
    hours = np.linspace(0, 1000, readouts)
    values = lot(hours)
    values[3, dip] = depth
    assert named("failure-recovered", values, hours, fails={"below": 75}) == [("warning", ["U3"])]
    assert not named("failure-recovered", values, hours, fails={"below": 75, "persist": len(dip) + 1})


def test_a_dip_still_fails_the_unit():
    rows = [("A", 100, 60, 100, 100), ("B", 100, 100, 100, 100)]
    plan = "parameters: {r: {fails: {below: 75}}}\nrequirement: {survive: 300}\n"
    assert analyzed(plan, sheet("unit,0 h,100 h,200 h,300 h", rows)).verdict == "fail"


def test_noise_about_the_limit_and_a_lasting_break_are_no_recovery():
    hours = np.linspace(0, 1000, 500)
    values = lot(hours, loss=50, noise=0.5)
    values[0, 100:] = 0
    assert not named("failure-recovered", values, hours)


@pytest.mark.parametrize(
    ("slip", "loss", "choices", "severity"),
    [
        (0.45, 10, {}, "blocker"),
        (0.92, 10, {}, "blocker"),
        (0.9, 26, {"method": "none"}, "blocker"),
        (0.9, 26, {"method": "none", "fails": {"drift": 20}}, "blocker"),
        (1.1, -26, {"method": "none", "fails": {"above": "120%"}}, "blocker"),
        (0.45, 10, {"method": "none"}, "warning"),
        (0.45, 0, {}, "warning"),
        (1.1, 10, {}, "warning"),
        (10, 10, {}, "warning"),
        (1.1, 10, {"fails": {"below": "80%", "reference": "max"}}, "warning"),
        (0.45, 10, {"fails": {"below": "80%", "reference": "max"}}, None),
        (0.45, 10, {"fails": {"below": 30}}, None),
        (0.99, 10, {}, None),
    ],
)
def test_an_odd_first_reading_blocks_only_if_it_could_hide_a_failure(slip, loss, choices, severity):
    values = lot(loss=loss)
    values[0, 0] *= slip
    assert named("reference-suspect", values, **choices) == ([(severity, ["U0"])] if severity else [])


def test_an_odd_first_reading_is_seen_beside_a_step_that_all_units_share():
    values = lot() + 3 * (HOURS > 0)
    assert not named("reference-suspect", values)
    values[0, 0] -= 8
    assert named("reference-suspect", values) == [("blocker", ["U0"])]


def test_of_two_readings_the_first_is_blamed_only_if_it_stands_apart():
    hours = HOURS[[0, -1]]
    values = lot(hours, loss=2)
    values[0, 0], values[1, 1] = 60, 60
    assert named("reference-suspect", values, hours, method="none") == [("warning", ["U0"])]


@pytest.mark.parametrize("shape", [lambda u: u, lambda u: u**0.3, lambda u: 1.3 * u - 0.4 * (1 - np.exp(-20 * u))])
@pytest.mark.parametrize("noise", [0, 0.2, 1.5])
def test_noise_run_in_and_fast_or_broken_units_leave_the_first_reading_alone(shape, noise):
    for seed in range(10):
        values = lot(shape=shape, noise=noise, seed=seed)
        values[0] = 100 - 10 * shape(HOURS / 200)
        values[1, 1:] /= 2
        values[2, 1] /= 2
        assert not named("reference-suspect", values)


@pytest.mark.parametrize(
    ("hours", "method", "severity"),
    [
        ([1000], "none", "blocker"),
        ([168, 500, 1000], "pseudo", "blocker"),
        ([250, 500, 750, 1000], "mixed", "blocker"),
        (range(80, 1001), "wiener", "blocker"),
        ([6000], "tm21", "blocker"),
        (range(1000, 6001, 1000), "tm21", "warning"),
        (range(24, 1001, 24), "pseudo", "warning"),
        ([0.1, 500, 1000], "pseudo", None),
    ],
)
@pytest.mark.parametrize("fails", [RELATIVE, {"drift": 20}])
def test_a_relative_limit_needs_a_reading_from_the_start(hours, method, severity, fails):
    hours = np.array(hours, dtype=float)
    found = named("late-start", lot(hours, loss=1), hours, method=method, fails=fails)
    assert [each for each, _ in found] == ([severity] if severity else [])
    assert not named("late-start", lot(hours, loss=1), hours, method=method, fails={"below": 80})


@pytest.mark.parametrize(
    ("pulls", "path", "blocked"),
    [
        ([0, 500, 1000], "logarithmic", False),
        ([250, 500, 1000], "linear", False),
        ([250, 500, 1000], "logarithmic", True),
        ([1000], "linear", True),
    ],
)
def test_a_destructive_test_needs_unaged_units_or_a_path_back_to_them(pulls, path, blocked):
    units = [series(f"U{n}", [age], [100 - age / 100 + n / 10]) for n, age in enumerate(pulls * 4)]
    found = findings("late-start", units, method="destructive", path=path)
    assert [severity for severity, _ in found] == ["blocker"] * blocked
