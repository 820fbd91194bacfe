"""Limits and statistics are no units, whatever they are called, and a file's limits are kept. Data is simulated."""

import re

import numpy as np
import pytest

from tests.findings.examples import Lot

PLAN = "lot: L\ndegradation: {method: none}\nrequirement: {survive: 1000}\nparameters:\n  r: {fails: {drift: 5%}}\n"
TIMES = (0, 168, 500, 1000)
FORMS = ("files", "long", "times across", "units across")
DRAWS = np.random.default_rng(7)
READINGS = (100 + DRAWS.normal(0, 0.4, (9, 1)) + DRAWS.normal(0.1, 0.05, (9, 4)).cumsum(axis=1)).round(2)
MEAN, SD = READINGS.mean(axis=0), READINGS.std(axis=0, ddof=1)


def lines(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def files(form, odd, *, first=False):
    """The readings of units 1 to 9 in one form, with the `odd` rows before or after them."""
    odd = [(name, np.broadcast_to(values, 4).round(3)) for name, values in odd.items()]
    units = list(enumerate(READINGS, start=1))
    rows = [(name, [f"{value:g}" for value in values]) for name, values in (odd + units if first else units + odd)]
    readouts = {time: [(name, cells[at]) for name, cells in rows] for at, time in enumerate(TIMES)}
    if form == "files":
        return {f"{time}h.csv": lines(("Serial", "r"), *own) for time, own in readouts.items()}
    tables = {
        "long": [("Hours", "Serial", "r"), *((time, *row) for time, own in readouts.items() for row in own)],
        "times across": [("Serial", *(f"{time} h" for time in TIMES)), *((name, *cells) for name, cells in rows)],
        "units across": [("Hours", *dict(rows)), *((time, *dict(own).values()) for time, own in readouts.items())],
    }
    return {"r.csv": lines(*tables[form])}


def limits(table):
    return {limit.column: (limit.low, limit.high) for limit in table.limits}


@pytest.mark.parametrize(
    ("form", "first"), [("files", False), ("files", True), *zip(FORMS[1:], (True, False, False), strict=True)]
)
@pytest.mark.parametrize(
    "odd",
    [
        {"Boden": 95, "Mitte": 100, "Decke": 105},
        {"규격 상한": 105},
        {"Nominal": 100},
        {"Moyenne": MEAN, "Ecart": SD, "+3s": MEAN + 3 * SD, "-3s": MEAN - 3 * SD},
        {"Min": READINGS.min(axis=0), "Max": READINGS.max(axis=0), "Sigma": SD, "N": 9},
    ],
    ids=" ".join,
)
def test_limits_and_statistics_are_no_units(tmp_path, odd, form, first):
    result = Lot(PLAN, files(form, odd, first=first)).analyse(tmp_path)
    assert (result.verdict, [unit.unit for unit in result.units]) == ("pass", list("123456789"))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("odd", "verdict"),
    [
        ({"REF": [100.13, 100.11, 100.16, 100.12]}, "pass"),
        ({"7a": [100.13, 100.31, 100.46, 0.12], "spare": [100.23, 100.34, 100.41, 151.37]}, "fail"),
    ],
    ids=["good", "failing"],
)
def test_a_unit_with_an_odd_name_counts(tmp_path, odd, verdict, form):
    result = Lot(PLAN, files(form, odd)).analyse(tmp_path)
    assert (result.verdict, len(result.units)) == (verdict, 9 + len(odd))


@pytest.mark.parametrize(
    ("form", "odd"),
    [
        *((form, {"spare": 0}) for form in FORMS if form != "units across"),  # There it is a flag that never rose.
        ("files", {"7a": [100.13, 100.3, 100.4, 0], "spare": [100.2, 100.31, 100.4, 999]}),
    ],
)
def test_a_bad_unit_that_looks_like_a_limit_never_passes(tmp_path, odd, form):
    assert Lot(PLAN, files(form, odd)).analyse(tmp_path).verdict != "pass"


UNITS = "A1,3.31,27.5\nA2,3.29,28.1\nA3,3.32,26.4\nA4,3.28,27.9\n"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("LowL,3.2,0\nHighL,3.4,45\n" + UNITS, {"V": (3.2, 3.4), "Iq": (0, 45)}),
        (UNITS + "Min,3.2,\nMax,3.4,45\n", {"V": (3.2, 3.4), "Iq": (None, 45)}),
        (UNITS + "Min,3.28,26.4\nMax,3.32,28.1\n", {}),
        ("USL,3,20\n" + UNITS, {"V": (None, 3), "Iq": (None, 20)}),
        (UNITS + "Operator,Kim,Kim\nRoom temp,23,23\n", {}),
    ],
)
def test_rows_of_limits_are_kept_as_limits(table, rows, expected):
    found = table("Serial,V,Iq\n" + rows)
    assert (limits(found), len(found.data)) == (expected, 4)


def test_limits_with_no_time_and_the_means_of_each_leg(table):
    blocks = [
        [*((name, 0, value) for name, value in zip(names, values, strict=True)), ("Snitt", 0, np.mean(values))]
        for names, values in ((("A1", "A2"), (1.51234, 1.93458)), (("B1", "B2"), (2.51236, 2.83452)))
    ]
    found = table(
        lines(("Unit", "Hours", "r"), ("Nedre", "", 1), ("Ovre", "", 4), *blocks[0], *blocks[1], ("A1", 5, 1.6))
    )
    assert (limits(found), set(found.data["unit"].to_pylist())) == ({"r": (1, 4)}, {"A1", "A2", "B1", "B2"})


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("V,LSL,USL,Iq,USL", "{},3.2,3.4,{},45", {"V": (3.2, 3.4), "Iq": (None, 45)}),
        ("Low,High,V,Max,Iq", "3.2,3.4,{},45,{}", {"V": (3.2, 3.4), "Iq": (None, 45)}),
        ("V,Iq (uA),Iq max (mA),V min", "{},{},0.045,3.2", {"V": (3.2, None), "Iq (uA)": (None, 45)}),
        ("V,Iq,Max", "{},{},28.1", {}),
    ],
)
def test_columns_of_limits_apply_to_their_readings(table, header, row, expected):
    rows = [f"{line[:2]},{row.format(*line.split(',')[1:])}\n" for line in UNITS.split()]
    found = limits(table("".join([f"Serial,{header}\n", *rows])))
    assert found == {name: pytest.approx(sides) for name, sides in expected.items()}


def test_limits_beside_a_row_for_each_value_go_to_each_parameter(table):
    rows = [
        (unit, time, name, value + time / 1000, *sides)
        for unit in ("U1", "U2")
        for time in (0, 100)
        for name, value, sides in (("V", 3.21, (3.2, 3.4)), ("Iq", 27.5, ("", 45)))
    ]
    found = table(lines(("Serial", "Hours", "Parameter", "Value", "Lo Limit", "Hi Limit"), *rows))
    assert (limits(found), len(found.data)) == ({"V": (3.2, 3.4), "Iq": (None, 45)}, 4)


def test_a_limit_and_a_flag_beside_units_across_are_no_units(record, table):
    content = lines(("Hours", "A1", "A2", "Limit", "Bin"), *((t, 1.5 + t, 1.7 + t, 9, 1) for t in range(4)))
    assert limits(table(content)) == {"A1": (None, 9), "A2": (None, 9)}
    assert [channel.name for channel in record(content).channels if channel.measured] == ["A1", "A2"]


def leaky(last, plan=PLAN, r=100.3):
    rows = {0: ("100.1", 27.5), 1000: (r, last)}
    header = "Serial,r,I: q (uA)\nUSL,,45\nA1,100.2,26.1\nA2,100.4,27.2\n"
    return Lot(plan, {f"{time}h.csv": header + "A3,{},{}\n".format(*row) for time, row in rows.items()})


@pytest.mark.parametrize(
    ("lot", "blocked"),
    [
        (leaky(45), False),
        (leaky(45.1), True),
        (leaky(81, r=120), False),
        (leaky(81, PLAN + "exclude: [{unit: A3, reason: dropped}]"), False),
        (leaky(81, PLAN + "exclude: [{unit: A3, after: 500, reason: dropped}]"), False),
        (leaky(81, PLAN + "exclude: [{unit: A3, after: 1000, reason: dropped}]"), True),
    ],
)
def test_a_reading_beyond_its_limit_blocks_unless_its_unit_is_failed_or_excluded(tmp_path, lot, blocked):
    assert ("file-limit-broken" in {finding.code for finding in lot.analyse(tmp_path).findings}) == blocked


def test_either_line_that_the_finding_offers_settles_it(tmp_path):
    (said,) = [str(one.message) for one in leaky(81).analyse(tmp_path).findings if one.severity == "blocker"]
    limit, ignore = re.search(r"put (.*) under parameters.* add (.*)\.", said).groups()
    assert leaky(81, f"{PLAN}  {limit}").analyse(tmp_path / "limit").verdict == "fail"
    assert leaky(81, PLAN + ignore).analyse(tmp_path / "ignore").verdict == "pass"


@pytest.mark.parametrize(
    ("text", "limits"),
    [
        ("USL,,3.5,10\nLSL,,2.5,\nSerial,Hours,Vf,Ir\nA1,0,3.1,1.5\nA2,0,3.2,2.5\n", [(2.5, 3.5), (None, 10)]),
        ("Upper limit,3.5,9,3.5,9\nSerial,Vf 0h,Ir 0h,Vf 9h,Ir 9h\nA1,3.1,1.5,3.2,2.5\n", [(None, 3.5), (None, 9)]),
        ("Upper limit,2\nSerial,0 h,9 h\nA1,3.1,3.2\n", []),
    ],
)
def test_limits_may_stand_above_the_header(table, text, limits):
    assert [(one.low, one.high) for one in table(text).limits] == limits
