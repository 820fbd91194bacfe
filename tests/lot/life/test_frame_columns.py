"""The columns of a DataFrame that `fit_life` and `fit_modes` are not told about. All the data is simulated."""

import numpy as np
import pytest

from relpipe import fit_life, fit_modes

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
LIFE = 1000 * np.random.default_rng(3).weibull(2, 40)
TIME, FAILED = np.minimum(LIFE, 1200), LIFE < 1200
TABLE = {"time": TIME, "status": FAILED}
COUNT = np.arange(40) % 3 + 1
SURVIVOR = np.arange(40) == FAILED.argmin()


def b10(fit):
    return fit.quantile(0.1).value


@pytest.mark.parametrize(
    ("columns", "arguments"),
    [
        ({"status": FAILED, "Quantity": COUNT}, {"count": COUNT}),
        ({"status": FAILED, "n": COUNT}, {"count": COUNT}),
        ({"censored": ~FAILED}, {}),
        ({"Runout": (~FAILED).astype(int)}, {}),
        ({"Result": np.where(FAILED, "NG", "OK")}, {}),
        (
            {"event": FAILED, "end": np.where(FAILED, TIME + 99, np.nan)},
            {"time_upper": np.where(FAILED, TIME + 99, np.nan)},
        ),
    ],
)
def test_a_plain_header_is_used(columns, arguments):
    assert b10(fit_life({"time": TIME, **columns})) == b10(fit_life(TIME, FAILED, **arguments))


def test_modes_under_another_header():
    mode = np.where(TIME < 600, "flaw", "wear")
    assert b10(fit_modes({**TABLE, "Failure mode": mode})) == b10(fit_modes(TIME, FAILED, mode=mode))


@pytest.mark.parametrize(
    ("header", "cells", "said"),
    [
        ("failure mode", np.where(TIME < 600, "flaw", "wear"), "fit_modes"),
        ("temperature", np.tile([85, 125], 20), "acceleration"),
        ("remark", np.where(SURVIVOR, "cracked", "fine"), "'cracked' and is taken as a survivor"),
        ("remark", np.where(SURVIVOR, "xq", ""), f"singles out row {FAILED.argmin()}"),
        ("maker", np.where(TIME < 700, "X", "Y"), "shortest at 'X'"),
        ("quantity", COUNT + 0.5, "may count units"),
        ("end", TIME - 1, "interval"),
        ("prior", TIME * np.tile([0.1, 0.8], 20), "came on test"),
        ("unit", np.arange(40) // 2, "more than once"),
    ],
)
def test_a_column_that_may_matter_is_told_of(header, cells, said):
    with pytest.warns(UserWarning, match=said) as caught:
        fit = fit_life({**TABLE, header: cells})
    assert (b10(fit), caught[0].filename) == (b10(fit_life(TABLE)), __file__)


def test_flags_beside_no_status_are_told_of():
    with pytest.warns(UserWarning, match="may be a status"):
        fit_life({"time": TIME, "merker": FAILED})


def test_clutter_costs_nothing():
    clutter = {
        "unit": [f"U{n}" for n in range(40)],
        "socket": np.arange(40) % 8,
        "operator": np.tile(["Kim", "Lee"], 20),
        "room": np.random.default_rng(1).normal(23, 0.4, 40),
        "temperature": np.full(40, 85),
        "days": TIME / 24,
        "date": np.datetime64("2026-01-05") + np.arange(40),
        "remark": np.where(SURVIVOR, "still running", np.where(TIME.min() == TIME, "cracked", "")),
        "title": "run 4",
    }
    assert b10(fit_life({**TABLE, **clutter})) == b10(fit_life(TABLE))


def test_a_name_for_each_leg_and_a_copy_of_the_last_time_cost_nothing():
    level, end = np.where(np.arange(40) < 34, 85, 125), np.where(FAILED, TIME + 99, np.nan)
    table = {**TABLE, "time_upper": end, "temperature": level}
    laws = {"acceleration": {"temperature": "arrhenius"}, "use": {"temperature": 40}, "bounds": "wald"}
    more = {"leg": np.where(level == 85, "mild", "severe"), "upper": np.fmax(TIME, end)}
    assert b10(fit_life(table | more, **laws)) == b10(fit_life(table, **laws))


def test_a_column_that_is_passed_as_an_argument_is_used():
    table, level = {"time": TIME, "gone": FAILED, "k": COUNT, "T": np.tile([85, 125], 20)}, {"temperature": 40}
    laws = {"acceleration": {"temperature": "arrhenius"}, "use": level}
    fit = fit_life(table, FAILED, count=COUNT, stress={"temperature": table["T"]}, **laws)
    with pytest.warns(UserWarning, match="No law reads the stress 'temprature'"):
        assert fit.quantile(0.1, stress={"temprature": 85}).value == b10(fit)
