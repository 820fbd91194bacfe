"""Several readings of one unit at one age: retests, measuring conditions and batches. The lots are simulated."""

import re
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import relpipe
from tests.findings.examples import Lot
from tests.findings.survival_lots import QUICK_FIT
from tests.lot.sheets import outcomes, sheet

AGES = (0, 168, 500, 1000)
LIMITS = {
    "{above: 45}": 50.0,
    "{below: 15}": 12.0,
    "{below: 15, above: 45}": 12.0,
    "{above: 110%}": 1.13,
    "{below: 90%}": 0.87,
    "{below: 90%, reference: max}": 0.87,
    "{drift: 10%}": 0.87,
    "{drift: 2}": 1.13,
}
"""Each criterion, with a reading that breaks it: a level, or under 2 a multiple of the reading's own start."""
LAYOUTS = ("text", "numbers", "measured", "unlabelled", "files", "folders", "columns", "two labels")


def analysed(files, fails="{above: 45}", more="", failures=0, method="none"):
    plan = f"lot: L\nparameters: {{Iq: {{fails: {fails}}}}}\ndegradation: {{method: {method}}}\n"
    plan += f"requirement: {{survive: 1000, failures: {failures}}}\n{QUICK_FIT}\n{more}"
    with tempfile.TemporaryDirectory() as folder:
        return Lot(plan, files if isinstance(files, dict) else {"r.csv": files}).analyse(Path(folder))


def question(result):
    return next(str(f.message) for f in result.findings if (f.code, f.severity) == ("readings-repeated", "blocker"))


def judged(result, unit="A"):
    return next(path.series.value.tolist() for path in result.degradation["Iq"].paths if path.series.unit == unit)


def readings(rng, tracks=4, units=6):
    """Readings by track, unit and age. The tracks lie further apart than any relative limit allows."""
    starts = rng.permutation([20, 26, 32, 38])[:tracks, None, None] + rng.uniform(-1, 1, (tracks, units, 1))
    return np.round(starts * rng.uniform(0.99, 1.01, (tracks, units, len(AGES))), 3)


def written(rng, values, layout):
    """Write the readings in one of the ways that labs do. Rows that have a label come in any order."""
    cells = [(k, f"U{u}", AGES[a], values[k, u, a]) for a, k, u in np.ndindex(len(AGES), *values.shape[:2])]
    if layout == "columns":
        rows = [(f"U{u}", AGES[a], *values[:, u, a]) for u, a in np.ndindex(values.shape[1:])]
        return sheet("Serial,Hours" + ",Iq (uA)" * len(values), rows)
    if layout in ("files", "folders"):
        name = "{age}h_{word}.csv" if layout == "files" else "{word}/{age}h.csv"
        return {
            name.format(age=age, word=word): sheet("Serial,Hours,Iq", [c[1:] for c in cells if c[::2] == (k, age)])
            for k, word in enumerate(("elm", "fir", "oak", "yew"))
            for age in AGES
        }
    if layout == "unlabelled":
        return sheet("Serial,Hours,Iq", [cell[1:] for cell in cells])
    header, label = {
        "text": ("Kiln", lambda k: "wxyz"[k]),
        "numbers": ("Bias", lambda k: 5 + 4 * k),
        "measured": ("Plate", lambda k: round(50 * k + rng.uniform(-1, 1), 1)),
        "two labels": ("Kiln,Side", lambda k: f"{'wx'[k // 2]},{'pq'[k % 2]}"),
    }[layout]
    rows = [(label(cells[at][0]), *cells[at][1:]) for at in rng.permutation(len(cells))]
    return sheet(header + ",Serial,Hours,Iq", sorted(rows, key=lambda row: row[2]))


@pytest.mark.parametrize("seed", range(16))
def test_conditions_pass_while_each_is_in_limits_and_never_once_one_is_not(seed):
    rng, (fails, bad) = np.random.default_rng(seed), list(LIMITS.items())[seed % len(LIMITS)]
    layout = LAYOUTS[(seed + 3 * (seed // len(LIMITS))) % len(LAYOUTS)]
    values = readings(rng)
    good = analysed(written(rng, values, layout), fails)
    assert good.verdict == "pass"
    assert all(judged(good, f"U{u}") in values[:, u].tolist() for u in range(6))
    track, unit, age = rng.integers(4), rng.integers(6), rng.integers(1, 4)
    age = 3 if "max" in fails else age  # A dip before the peak would be run-in.
    values[track, unit, age] = bad if bad > 2 else round(bad * values[track, unit, 0], 3)
    files = written(rng, values, layout)
    assert analysed(files, fails).verdict != "pass"
    worst = analysed(files, fails, "repeats: worst")
    assert (worst.verdict, outcomes(worst)[f"U{unit}"]) == ("fail", ("failed", AGES[age - 1], AGES[age]))


@pytest.mark.parametrize("seed", range(8))
def test_retests_pass_only_if_every_choice_among_them_would(seed):
    rng, (fails, bad) = np.random.default_rng(seed), list(LIMITS.items())[seed % len(LIMITS)]
    values = readings(rng, tracks=1)[0]
    rows = [(f"U{u}", AGES[a], values[u, a]) for u, a in np.ndindex(values.shape)]
    again = [(*rows[at][:2], round(rows[at][2] * rng.uniform(0.98, 1.02), 3)) for at in rng.choice(len(rows), 4)]

    def files(retests):
        if seed % 3:
            return sheet("Serial,Hours,Iq", [[*rows, *retests], [*retests, *rows]][seed % 3 - 1])
        return {"r.csv": sheet("Serial,Hours,Iq", rows), "s.csv": sheet("Serial,Hours,Iq", retests)}

    assert analysed(files(again), fails).verdict == "pass"
    unit, age = rng.integers(6), rng.integers(4)
    # A first reading fails the later ones by lying as far the other way.
    value = bad if bad > 2 else round(values[unit, 0] * (bad if age else 1 / bad), 3)
    assert analysed(files([*again, (f"U{unit}", AGES[age], value)]), fails).verdict != "pass"


def retested(*cells, first="30", header="Serial,Hours,Iq"):
    rows = ["B,0,31", "B,1000,32", *(f"A,0,{cell}" for cell in first.split()), *(f"A,1000,{c}" for c in cells)]
    return "\n".join([header, *rows, ""])


@pytest.mark.parametrize(
    ("cells", "unasked", "worst", "last", "median"),
    [
        ((56, 31), "inconclusive", "fail", "pass", "pass"),
        ((31, 56), "inconclusive", "fail", "fail", "pass"),
        ((56, 57), "fail", "fail", "fail", "fail"),
        ((31, 33), "pass", "pass", "pass", "pass"),
        (("9.9E37", 31), "inconclusive", "fail", "pass", "pass"),
        (("FAIL", 31), "inconclusive", "fail", "pass", "fail"),
        ((31, "FAIL"), "fail", "fail", "fail", "fail"),
        ((31, 32, "FAIL"), "inconclusive", "fail", "fail", "pass"),
        ((31, "-"), "pass", "pass", "pass", "pass"),
    ],
)
def test_each_choice_gives_its_verdict(cells, unasked, worst, last, median):
    plans = ("", "repeats: worst", "repeats: last", "repeats: median")
    assert [analysed(retested(*cells), more=more).verdict for more in plans] == [unasked, worst, last, median]


def test_the_question_quotes_the_readings_and_the_report_states_the_choice():
    asked = question(analysed(retested(56, 31)))
    assert "At 1000 h, Iq of A reads 56 (r.csv, line 5, Iq), 31 (r.csv, line 6, Iq)." in asked
    assert "repeats: last" in asked
    assert any("the last is judged" in str(a) for a in analysed(retested(56, 31), more="repeats: last").assumptions)
    assert not any(
        "several readings" in str(a) for a in analysed(retested(31, 31), more="repeats: last").assumptions
    )


def with_retests(header, first, second, other=None):
    """A good lot in which two units are read again. `other` stands on one row that is no retest."""
    rows = [(f"U{unit}", age, 20 + unit / 10 + age / 1000, first) for unit in range(12) for age in AGES]
    rows[-1] = (*rows[-1][:3], first if other is None else other)
    return sheet(f"Serial,Hours,Iq,{header}", [*rows, ("U3", 500, 20.9, second), ("U5", 1000, 21.5, second)])


@pytest.mark.parametrize("column", [("Durchlauf", 1, 2), ("Retest", "", "x"), ("Retest", "N", "Y"), ("Run", 0, 1)])
def test_a_column_that_only_counts_retests_is_used(column):
    result = analysed(with_retests(*column))
    assert (result.verdict, result.inputs[0].tables[0].columns[-1].fate.use) == ("pass", "repeats")


@pytest.mark.parametrize(
    "column",
    [
        ("Bin", 1, 2),
        ("Run", 1, 7),
        ("Run", 1, 2, 2),
        ("Leak", "", "x"),
        ("Retest leak", 0, 1),
        ("Retest", "", "odd"),
    ],
)
def test_a_column_that_says_more_on_a_retest_is_judged(column):
    assert "column-unexplained" in {finding.code for finding in analysed(with_retests(*column)).findings}


@pytest.mark.parametrize(
    ("levels", "verdict"),
    [((25, 85, -40), "pass"), ((125, 85), "pass"), ((85, 105), "inconclusive"), ((25,), "inconclusive")],
)
def test_temperatures_of_measurement_are_not_the_stress_of_the_leg(levels, verdict):
    rows = [(f"U{u}", age, level, 20 + u + level / 10) for u in range(4) for age in AGES for level in levels]
    result = analysed(sheet("Serial,Hours,Temp,Iq", rows), more="legs: {htol: {stress: {temperature: 125}}}")
    assert (result.verdict, len(result.units)) == (verdict, 4)


def test_a_retest_at_time_zero_sets_the_worst_reference():
    files = retested(32, first="28 31")
    assert analysed(files, "{drift: 10%}").verdict == "inconclusive"
    assert judged(analysed(files, "{drift: 10%}", "repeats: worst")) == [28, 32]
    assert judged(analysed(files, "{drift: 10%}", "repeats: last")) == [31, 32]


def test_an_overload_that_a_retest_clears_before_the_end_costs_nothing():
    assert analysed(retested(31, first="9.9E37 30"), "{drift: 10%}").verdict == "pass"


def test_a_failed_result_is_replaced_only_under_last():
    rows = "Serial,Hours,Iq,Result\nA,0,30,PASS\nB,0,30,PASS\nB,1000,31,PASS\nA,1000,31,FAIL\nA,1000,31,PASS\n"
    verdicts = [analysed(rows, more=more).verdict for more in ("", "repeats: worst", "repeats: last")]
    assert verdicts == ["inconclusive", "fail", "pass"]


def test_last_goes_by_timestamps_and_else_by_file_names():
    stamped = "Serial,Hours,Date,Iq\nA,0,2026-01-01,30\nA,1000,2026-02-14,31\nA,1000,2026-02-13,56\n"
    stamped += "B,0,2026-01-01,30\nB,1000,2026-02-13,31\n"
    assert judged(analysed(stamped, more="repeats: last")) == [30, 31]
    files = {"run.csv": retested(56), "run 10.csv": retested(32), "run 9.csv": retested(57)}
    assert judged(analysed(files, more="repeats: last")) == [30, 32]


def test_a_copy_counts_once_and_so_does_a_rounded_one_unless_it_crosses_a_limit():
    copies = {"a.csv": retested(56, 31.004), "b.csv": retested(56), "c.csv": retested(56, 31.0)}
    assert judged(analysed(copies, more="repeats: last")) == [30, 31.004]
    assert judged(analysed(copies, more="repeats: median")) == [30, (56 + 31.004) / 2]
    rounded = analysed({"a.csv": retested(44.96), "b.csv": retested(44.963)})
    assert (rounded.verdict, "readings-repeated" in {f.code for f in rounded.findings}) == ("pass", False)
    assert analysed({"a.csv": retested(44.99), "b.csv": retested(45.01)}).verdict != "pass"
    starts = {"a.csv": retested(33, first="30.01"), "b.csv": retested(33, first="29.99")}
    assert analysed(starts, "{above: 110%}").verdict != "pass"


@pytest.mark.parametrize("layout", ["text", "numbers", "measured"])
def test_the_lines_of_plan_that_are_offered_settle_the_question(layout):
    rng = np.random.default_rng(1)
    values = readings(rng, tracks=3)
    values[1, 2, 3] = 60
    files = written(rng, values, layout)
    asked = question(analysed(files))
    legs, where = (re.search(rf"{key}: \{{.*?\}}", asked)[0] for key in ("columns", "where"))
    assert analysed(files, more=where).verdict == "fail"
    if layout != "measured":
        apart = analysed(files, more=legs)
        assert (apart.verdict, len(apart.units)) == ("fail", 18)


@pytest.mark.parametrize("layout", ["text", "unlabelled", "folders"])
def test_two_failures_under_one_name_do_not_pass_as_one(layout):
    rng = np.random.default_rng(2)
    values = readings(rng)
    values[0, 2, 3] = 60
    assert analysed(written(rng, values, layout), failures=1).verdict == "pass"
    values[1, 2, 3] = 61
    assert analysed(written(rng, values, layout), failures=1).verdict == "inconclusive"
    assert analysed(written(rng, values, layout), more="exclude: [{unit: U2, reason: bent}]").verdict == "pass"


def test_a_batch_that_is_behind_is_not_covered_by_another_and_last_does_not_drop_a_batch():
    rng = np.random.default_rng(3)
    values = readings(rng, tracks=2)
    lines = written(rng, values, "text").splitlines(True)
    assert analysed("".join(line for line in lines if not re.match(r"x,U\d,1000", line))).verdict == "inconclusive"
    values[0, 2, 3] = 60
    header, *rows = written(rng, values, "text").splitlines(True)
    assert analysed(header + "".join(sorted(rows)), more="repeats: last").verdict == "inconclusive"


def test_the_condition_that_drifts_fastest_is_projected():
    rows = [
        (kiln, f"U{unit}", age, start + pace * (1 + unit / 10) * age / 1000)
        for kiln, start, pace in (("w", 40, 0.1), ("x", 20, 8))
        for unit in range(5)
        for age in AGES
    ]
    plan = "lot: L\nparameters: {Iq: {fails: {above: 45}}}\nrequirement: {b10: 5000}\n"
    with tempfile.TemporaryDirectory() as folder:
        result = Lot(plan, {"r.csv": sheet("Kiln,Serial,Hours,Iq", rows)}).analyse(Path(folder))
    assert outcomes(result)["U0"][1] == pytest.approx(25 / 8 * 1000)
    assert result.verdict != "pass"


def test_specimens_of_one_name_all_count_and_a_copy_of_their_file_does_not():
    rows = sheet("Serial,Hours,Iq", [("S", age, 20 + age / 100 + step) for age in AGES for step in (0, 0, 1)])
    assert len(analysed({"a.csv": rows, "b.csv": rows}, method="destructive").units) == 12


def log(changed, seconds=20, clock="%Y-%m-%d %H:%M", scans=300):
    start = datetime(2026, 3, 2, 9)
    rows = [
        ((start + timedelta(seconds=seconds * n)).strftime(clock), changed.get(n, 30 + n % 3), 30)
        for n in range(scans)
    ]
    return sheet("Time,A,B", rows)


def test_scans_within_a_minute_give_their_median_but_one_past_the_limit_counts():
    plain = analysed(log({}))
    assert (set(judged(plain)), "readings-repeated" in {f.code for f in plain.findings}) == ({31}, False)
    assert analysed(log({151: 56})).verdict == "fail"
    assert analysed(log({1: 56})).verdict == "fail"
    assert analysed(log({299: "9.9E37"})).verdict == "fail"
    assert analysed(log({151: 56, 152: 56}), "{above: 45, persist: 3}").verdict != "fail"
    assert analysed(log({151: 56, 152: 56, 153: 56}), "{above: 45, persist: 3}").verdict == "fail"


def test_a_scan_past_the_limit_at_a_readout_in_a_pause_is_asked_about():
    leg = "legs: {a: {start: 2026-01-01 00:00, pauses: [[2026-01-20 00:00, 2026-01-21 00:00]]}}"
    times = ["2026-01-01 00:00", *(f"2026-01-20 10:0{n}" for n in range(3)), "2026-03-01 00:00"]

    def scans(second):
        return sheet("Time,A,B", zip(times, (30, 30, second, 32, 31), [30] * 5, strict=True))

    assert judged(analysed(scans(31), more=leg)) == [30, 31, 31]
    assert "56 (r.csv, line 4, A)" in question(analysed(scans(56), more=leg))


def test_two_exports_of_a_log_conflict_if_they_straddle_a_limit():
    files = {name: log({9: value}, 3600) for name, value in (("a.csv", 44.99), ("b.csv", 45.01))}
    assert "readings-conflict" in {finding.code for finding in analysed(files).findings}


def test_a_sheet_with_dates_alone_has_retests():
    rows = "Date,A,B\n2026-01-01,30,30\n2026-03-01,56,30\n2026-03-01,31,30\n"
    assert [analysed(rows, more=more).verdict for more in ("", "repeats: last")] == ["inconclusive", "pass"]


def test_fit_degradation_follows_the_same_rule():
    data = {"unit": [*"AAABB"], "time": [0, 9, 9, 0, 9], "value": [30, 56, 31, 30, 32]}

    def fitted(**repeats):
        outcome = relpipe.fit_degradation(data, fails={"above": 45}, method="none", **repeats)
        found = [finding.severity for finding in outcome.findings if finding.code == "readings-repeated"]
        return outcome.parameters["value"].paths[0].series.value.tolist(), found

    assert fitted() == ([30, 56], ["blocker"])
    assert fitted(repeats="last") == ([30, 31], [])
    assert fitted(repeats="median") == ([30, 43.5], [])
    with pytest.raises(relpipe.InputError, match="repeats"):
        fitted(repeats="mean")


def test_the_worst_of_negative_readings_is_the_largest_in_size():
    rows = "Serial,Hours,Iq\nA,0,-30\nB,0,-31\nA,1000,-56\nA,1000,-31\nB,1000,-32\n"
    assert analysed(rows, more="repeats: worst").verdict != "pass"


@pytest.mark.parametrize("in_files", [False, True])
def test_batches_written_one_after_another_are_no_clock_that_restarts(in_files):
    blocks = {
        kiln: [(kiln, f"U{u}", age, start + u + age / 900) for age in range(0, 1001, 100) for u in range(4)]
        for kiln, start in (("w", 20), ("x", 30))
    }
    files = {f"{kiln}.csv": sheet("Kiln,Serial,Hours,Iq", rows) for kiln, rows in blocks.items()}
    together = sheet("Kiln,Serial,Hours,Iq", blocks["w"] + blocks["x"])
    assert analysed(files if in_files else together, "{drift: 10%}").verdict == "pass"


@pytest.mark.parametrize("as_frame", [False, True])
@pytest.mark.parametrize(("usual", "odd"), [(None, "lid came off"), (False, True), (0, 1), ("ok", "cracked")])
def test_fit_degradation_reports_a_remark_or_a_flag_and_no_clutter(usual, odd, as_frame):
    unit, time = np.repeat(np.arange(8), 4), np.tile(AGES, 8)
    data = {"unit": unit, "time": time, "value": 30 + unit + time / 900, "kiln": [usual] * 32}
    data |= {"socket": unit + 1, "by": [*"pqpq"] * 8, "on": pd.to_datetime(time, unit="h"), 7: [[1]] * 32, "n": 3}

    def unexplained():
        outcome = relpipe.fit_degradation(pd.DataFrame(data) if as_frame else data, fails={"above": 45})
        return [str(finding.message) for finding in outcome.findings if finding.code == "column-unexplained"]

    assert unexplained() == []
    data["kiln"][14] = odd
    assert [f'"{odd}" for 3 (row 14)' in text for text in unexplained()] == [True]


def test_conditions_read_minutes_apart_are_one_readout_but_close_first_readings_are_not():
    def dated(readings):
        start = datetime(2026, 1, 1, 9)
        rows = [(unit, start + timedelta(hours=age), *cells) for age, *cells in readings for unit in "AB"]
        return analysed(sheet("Serial,Date,Kiln,Iq", rows), "{drift: 10%}")

    conditions = [(age + late, kiln, value) for age in AGES for late, kiln, value in ((0, "w", 20), (0.5, "x", 30))]
    assert dated(conditions).verdict == "pass"
    assert judged(dated([(0, "w", 30), (0.5, "w", 31), (500, "w", 32), (1000, "w", 32)])) == [30, 31, 32, 32]


def at_temperatures(temperatures):
    return {
        f"{age}h.csv": sheet("Serial,Temp,Iq", [(u, t, 30 + t / 20) for t in temperatures(age) for u in "ABC"])
        for age in AGES
    }


def test_a_measuring_temperature_makes_no_leg_where_a_readout_has_only_one():
    result = analysed(at_temperatures(lambda age: (25, 125) if age in (0, 1000) else (25,)), "{drift: 10%}")
    assert (result.verdict, len(result.units)) == ("pass", 3)


def test_ovens_that_share_serial_numbers_stay_apart_in_a_file_for_each_readout():
    result = analysed(at_temperatures(lambda age: (85, 125)), more="acceleration: {temperature: arrhenius}")
    assert {name: leg.units for name, leg in result.legs.items()} == {"85C": 3, "125C": 3}
