"""Findings about a lot's legs, units, readings, life tables and exclusions. All the data is simulated."""

from datetime import datetime, timedelta

from tests.findings.examples import Example
from tests.findings.survival_lots import csv, lot, measured, readouts, survivors

LIFE = {"life.csv": survivors()}
SHEET = {"r.csv": readouts()}
TWO_OVENS = {"85C.csv": survivors(), "105C.csv": survivors(units=["B1", "B2"])}
AT_105 = {"life.csv": csv("Unit,Temperature,Hours,Status", "A1,105,1000,censored", "A2,105,1000,censored")}
SAME_NAMES = {"hot.csv": survivors(), "cold.csv": survivors()}
HOT_AND_COLD = "legs: {hot: {logs: hot.csv}, cold: {logs: cold.csv}}"
MISNAMED_LOG = {
    "hot.csv": survivors(),
    "cool.csv": csv("Hours,B1,B2", "0,100,100.5", "500,101,101.5", "1000,102,103"),
}
NO_FITTED_PATH = "degradation: {method: none}"
TWICE_IN_A_ROW = "parameters: {r: {fails: {above: 110%, persist: 2}}}"
LAST_READOUT_FAILED = {"r.csv": csv("Unit,0 h,500 h,1000 h,1500 h", "A1,100,101,102,103", "A2,100,101,103,FAIL")}
TWO_LIMITS = "parameters: {r: {fails: {above: 110%}}, c: {fails: {below: 80%}}}"


def life(*rows, header="Unit,Hours,Status", **options):
    return lot({"life.csv": csv(header, *rows)}, **options)


def nameless(*rows):
    """A life table that counts its units and does not name them."""
    return csv("Hours,Status,Count", *rows)


def remarked(column, words):
    """A sheet with a row for each reading, and `words` beside the good reading of A2 at 500 h."""
    rows = [
        f"{unit},{hours},{100 + hours / 1000},{words if (unit, hours) == ('A2', 500) else ''}"
        for unit in ("A1", "A2")
        for hours in (0, 500, 1000)
    ]
    return {"r.csv": csv(f"Unit,Hours,r,{column}", *rows)}


def scans(reading):
    """A log of three units every 10 h, where `reading` gives a unit's value from the hours and its number."""
    rows = (f"{hours}," + ",".join(f"{reading(hours, n):.4f}" for n in (1, 2, 3)) for hours in range(0, 1001, 10))
    return {"log.csv": csv("Hours,A1,A2,A3", *rows)}


def dated_log(first_hour, ohms):
    """A log of two units every 20 h."""
    start = datetime(2026, 3, 2)
    hours = range(first_hour, 1021, 20)
    return csv("Time,A1,A2", *(f"{start + timedelta(hours=h)},{ohms + h / 1000},{ohms + h / 900}" for h in hours))


TWO_METERS = {"dmm-a/log.csv": dated_log(0, 100), "dmm-b/log.csv": dated_log(10, 103)}

LEGS_AND_UNITS = [
    Example(
        "legs-pooled",
        "blocker",
        "files named for two temperatures",
        lot(TWO_OVENS),
        says="all fall in leg",
        mended=lot(TWO_OVENS, "legs: {85C: {logs: 85C.csv}, 105C: {logs: 105C.csv}}"),
    ),
    Example(
        "stress-mismatch",
        "blocker",
        "a table at another temperature than its leg",
        lot(AT_105, "legs: {hot: {stress: {temperature: 125}}}"),
        says="the plan says 125",
        mended=lot(AT_105, "legs: {hot: {stress: {temperature: 105}}}"),
    ),
    Example(
        "leg-empty",
        "blocker",
        "a leg with no data beside a log that no leg claims",
        measured(MISNAMED_LOG, HOT_AND_COLD, requirement="reliability: 0.2, at: 1000"),
        says="Leg cold has no data",
        mended=measured(
            MISNAMED_LOG, HOT_AND_COLD.replace("cold.csv", "cool.csv"), requirement="reliability: 0.2, at: 1000"
        ),
    ),
    Example(
        "leg-empty",
        "warning",
        "a leg whose files have not come yet",
        lot({"hot.csv": survivors()}, HOT_AND_COLD),
        says="Leg cold has no data",
        mended=lot(SAME_NAMES, HOT_AND_COLD),
    ),
    Example(
        "unit-missing",
        "blocker",
        "a listed unit that no sheet reads",
        measured(SHEET, "legs: {hot: {units: A1..A4}}"),
        says="readings of A4 in leg hot",
        mended=measured(SHEET, "legs: {hot: {units: A1..A4}}", "exclude: [{unit: A4, reason: never loaded}]"),
    ),
    Example(
        "unit-missing",
        "blocker",
        "a listed unit that no life table holds",
        lot(LIFE, "legs: {hot: {units: A1..A4}}"),
        says="readings of A4 in leg hot",
        mended=lot({"life.csv": survivors("A4,1000,censored")}, "legs: {hot: {units: A1..A4}}"),
    ),
    Example(
        "unit-missing",
        "warning",
        "a unit read for one parameter of two",
        lot(SHEET | {"c.csv": readouts(units=["A1", "A2"])}, TWO_LIMITS, NO_FITTED_PATH),
        says="readings of c for A3",
        mended=lot(SHEET | {"c.csv": readouts()}, TWO_LIMITS, NO_FITTED_PATH),
    ),
    Example(
        "parameter-missing",
        "blocker",
        "a limit on a parameter that nobody read",
        lot(SHEET, TWO_LIMITS, NO_FITTED_PATH),
        says="readings of c",
        mended=lot(SHEET | {"c.csv": readouts()}, TWO_LIMITS, NO_FITTED_PATH),
    ),
    Example(
        "parameter-missing",
        "warning",
        "an unread parameter that has no limit",
        lot(SHEET, "parameters: {r: {fails: {above: 110%}}, c: {unit: nF}}", NO_FITTED_PATH),
        says="readings of c",
    ),
    Example("parameter-missing", "warning", "a lot with only a life table", measured(LIFE), says="readings of r"),
    Example(
        "reference-counted",
        "warning",
        "a unit named like a reference sample",
        measured({"r.csv": readouts("REF,100,100.1,100")}),
        says="REF may be a reference",
        mended=measured({"r.csv": readouts("REF,100,100.1,100")}, "exclude: [{unit: REF, reason: not stressed}]"),
    ),
    Example(
        "test-milder-than-use",
        "warning",
        "a leg cooler than use",
        lot(
            LIFE,
            "legs: {hot: {stress: {temperature: 85}}}",
            "use: {temperature: 100}",
            "acceleration: {temperature: {law: arrhenius, ea: 0.7}}",
        ),
        says="milder than use",
    ),
    Example(
        "exclusion-unclear",
        "blocker",
        "an excluded name that two legs share",
        lot(SAME_NAMES, HOT_AND_COLD, "exclude: [{unit: A1, reason: dropped}]"),
        says="Add leg to the exclusion",
        mended=lot(SAME_NAMES, HOT_AND_COLD, "exclude: [{unit: A1, leg: hot, reason: dropped}]"),
    ),
    Example(
        "exclusion-unused",
        "warning",
        "an excluded name that no file has",
        lot(LIFE, "exclude: [{unit: A9, reason: dropped}]"),
        says="no file has such a unit",
        mended=lot(LIFE, "exclude: [{unit: A3, reason: dropped}]"),
    ),
]

READINGS = [
    Example(
        "readings-conflict",
        "blocker",
        "two meters that log the same names at once",
        measured(TWO_METERS),
        says="different readings of A1",
        mended=measured(TWO_METERS, "legs: {a: {logs: dmm-a/*}, b: {logs: dmm-b/*}}"),
    ),
    Example(
        "readings-repeated",
        "warning",
        "two rows of one name",
        measured({"r.csv": readouts("A3,100.5,101.5,102.5")}),
        says="several readings of A3",
        mended=measured({"r.csv": readouts("A4,100.5,101.5,102.5")}),
    ),
    Example(
        "readings-zero",
        "blocker",
        "formulas that show 0 for a readout still to come",
        measured({"r.csv": csv("Unit,0 h,500 h,1000 h,1500 h", "A1,100,101,102,0", "A2,100.5,101.5,102.5,0")}),
        says="drops to exactly 0",
        mended=measured({"r.csv": csv("Unit,0 h,500 h,1000 h,1500 h", "A1,100,101,102,", "A2,100.5,101.5,102.5,")}),
    ),
    Example(
        "readings-stop",
        "warning",
        "a unit with no last readout",
        measured({"r.csv": readouts("A4,100,101,")}),
        says="stop early for A4",
        mended=measured({"r.csv": readouts("A4,100,101,")}, "exclude: [{unit: A4, reason: taken for analysis}]"),
    ),
    Example(
        "readings-frozen",
        "warning",
        "a logger that repeats its last value",
        measured(scans(lambda hours, n: 100 + n / 10 + min(hours, 500) / 1000)),
        says="stops changing",
        mended=measured(scans(lambda hours, n: 100 + n / 10 + hours / 1000)),
    ),
    Example(
        "odd-start",
        "warning",
        "a slipped decimal point in a first reading",
        measured({"r.csv": readouts("A4,1004,101.4,102.4")}),
        says="for A4",
        mended=measured({"r.csv": readouts("A4,100.4,101.4,102.4")}),
    ),
    Example(
        "odd-reading",
        "warning",
        "a slipped decimal point in a later reading",
        measured({"r.csv": csv("Unit,0 h,250 h,500 h,1000 h", "A1,100,10.1,102,103", "A2,100,101,102,104")}),
        says="for A1",
        mended=measured({"r.csv": csv("Unit,0 h,250 h,500 h,1000 h", "A1,100,,102,103", "A2,100,101,102,104")}),
    ),
    Example(
        "failed-together",
        "warning",
        "every unit past its limit in one scan",
        measured(scans(lambda hours, n: 100 + n / 10 + hours / 1000 + 50 * (hours == 500))),
        says="3 units fail in one scan",
        mended=lot(
            scans(lambda hours, n: 100 + n / 10 + hours / 1000 + 50 * (hours == 500)),
            TWICE_IN_A_ROW,
            NO_FITTED_PATH,
        ),
    ),
    Example(
        "limit-far",
        "warning",
        "readings in kilohms under a limit in ohms",
        lot(SHEET, "parameters: {r: {fails: {above: 110000}}}", NO_FITTED_PATH),
        says="far from its limit",
        mended=lot(SHEET, "parameters: {r: {scale: 1000, fails: {above: 110000}}}", NO_FITTED_PATH),
    ),
    Example(
        "failure-marked",
        "warning",
        "FAIL in place of a readout",
        measured({"r.csv": readouts("A4,100,101,FAIL")}),
        says="counts as a hard failure",
    ),
    Example(
        "failure-unplaced",
        "blocker",
        "a remark of failure beside good readings",
        measured(remarked("Remarks", "may have failed")),
        says="speaks of a failure that is not counted",
        mended=measured(remarked("Remarks", "no visible damage")),
    ),
    Example(
        "failure-unplaced",
        "blocker",
        "one FAIL where the plan asks for two readings in a row",
        lot(
            LAST_READOUT_FAILED,
            TWICE_IN_A_ROW,
            NO_FITTED_PATH,
        ),
        says="its readings show no failure",
        mended=lot(
            LAST_READOUT_FAILED,
            TWICE_IN_A_ROW,
            NO_FITTED_PATH,
            "exclude: [{unit: A2, after: 1000, reason: lead broke in handling}]",
        ),
    ),
    Example(
        "failure-unplaced",
        "warning",
        "a remark of failure that names no unit, beside a unit that failed",
        measured(
            {"r.csv": csv("Hours,A1,A2,Remarks", "0,100,100.5,", "500,101,101.5,fan failed", "1000,102,113,")}
        ),
        says="names no unit",
    ),
]

LIFE_TABLES = [
    Example(
        "status-assumed",
        "blocker",
        "no status, and the last units stop together",
        life("A1,1500", "A2,2000", "A3,2000", header="Unit,Time to failure (h)"),
        says="stop at one time",
        mended=life("A1,1500,failed", "A2,2000,censored", "A3,2000,censored"),
    ),
    Example(
        "status-assumed",
        "warning",
        "no status, and every time differs",
        life("A1,1500", "A2,1800", "A3,2000", header="Unit,Time to failure (h)"),
        says="every row is taken as a failure",
        mended=life("A1,1500,failed", "A2,1800,failed", "A3,2000,censored"),
    ),
    Example(
        "status-assumed",
        "warning",
        "survivors told by their remarks",
        life("A1,1500,cracked", "A2,2000,still running", header="Unit,Time to failure (h),Remarks"),
        says="By its remarks",
        mended=life("A1,1500,failed", "A2,2000,censored"),
    ),
    Example(
        "calendar-time",
        "warning",
        "lives given as two dates",
        life(
            "A1,2026-03-02,2026-05-20,failed",
            "A2,2026-03-02,2026-06-25,censored",
            header="Unit,Start date,End date,Status",
        ),
        says="calendar time",
        mended=life("A1,1896,failed", "A2,2760,censored"),
    ),
    Example(
        "read-points",
        "warning",
        "failures counted at each read point",
        life("168,77,0", "500,77,0", "1000,77,0", header="Hours,Sample size,Failures"),
        says="is read as 77 units",
    ),
    Example(
        "read-points",
        "info",
        "a named unit at several read points",
        life("A1,500,censored", "A1,1000,censored", "A2,500,censored", "A2,1000,censored"),
        says="Each is counted once",
    ),
    Example(
        "unit-repeated",
        "blocker",
        "a unit that survives after it has failed",
        life("A1,1000,censored", "A1,1200,failed", "A1,1500,censored", "A2,1500,censored"),
        says="do not follow from one another",
        mended=life("A1,1200,failed", "A2,1500,censored"),
    ),
    Example(
        "unit-repeated",
        "warning",
        "two failures of one name",
        life("A1,1200,failed", "A1,1400,failed", "A2,1500,censored"),
        says="more than once",
        mended=life("A1,1200,failed", "A3,1400,failed", "A2,1500,censored"),
    ),
    Example(
        "records-conflict",
        "blocker",
        "a unit that outlives its failure in another table",
        lot({"a.csv": survivors("A4,1200,failed", hours=1500), "b.csv": survivors(units=["A4"], hours=1500)}),
        says="disagree about unit A4",
        mended=lot({"a.csv": survivors("A4,1200,failed", hours=1500)}),
    ),
    Example(
        "records-conflict",
        "blocker",
        "a corrected copy of a table without names",
        lot(
            {
                "a.csv": nameless("1200,failed,1", "1500,censored,9"),
                "b.csv": nameless("1200,failed,1", "1500,censored,8"),
            }
        ),
        says="list the same failures",
        mended=lot({"b.csv": nameless("1200,failed,1", "1500,censored,8")}),
    ),
    Example(
        "records-conflict",
        "blocker",
        "two read points of the same units in two tables",
        lot({"a.csv": nameless("1000,censored,9"), "b.csv": nameless("2000,censored,9")}),
        says="two read points",
        mended=lot({"b.csv": nameless("2000,censored,9")}),
    ),
    Example(
        "file-repeated",
        "warning",
        "a plain copy of a table without names",
        lot({"a.csv": nameless("1000,censored,9"), "b.csv": nameless("1000,censored,9")}),
        says="counted once",
        mended=lot({"a.csv": nameless("1000,censored,9")}),
    ),
    Example(
        "tables-added",
        "warning",
        "two different tables without names",
        lot({"a.csv": nameless("1000,censored,9"), "b.csv": nameless("1000,censored,5")}),
        says="taken to list different ones",
        mended=lot({"a.csv": nameless("1000,censored,9")}),
    ),
]

EXAMPLES = [*LEGS_AND_UNITS, *READINGS, *LIFE_TABLES]
