"""Findings raised while a lot's files are opened and their tables read. All the data is simulated."""

from datetime import datetime

from tests.findings.examples import Example
from tests.findings.survival_lots import csv, lot, measured, readouts, survivors, workbook

LIFE = {"life.csv": survivors()}
SHEET = {"r.csv": readouts()}
SHEET_ROWS = [["Unit", "0 h", "500 h", "1000 h"], ["A1", 100.1, 101.1, 102.1], ["A2", 100.2, 101.2, 102.2]]


def scanner_log(*middle_rows):
    """An instrument's log of two units over 1000 h, timed in seconds, with more rows in its middle."""
    rows = [f"{hours * 3600},{100 + hours / 1000},{100.5 + hours / 1000}" for hours in range(0, 1001, 20)]
    return csv("Time (s),A1,A2", *rows[:26], *middle_rows, *rows[26:])


def long_sheet(odd_row):
    """A typed sheet with a row for each reading."""
    rows = [f"{unit},{hours},{100 + hours / 1000}" for unit in ("A1", "A2") for hours in (0, 500, 1000)]
    return csv("Unit,Hours,r", *rows[:4], odd_row, *rows[4:])


def with_second_sheet(header, value):
    return SHEET | {"r-2.csv": csv(f"Unit,Hours,{header}", f"B1,0,{value}", f"B1,1000,{value}")}


IN_OHMS = "parameters: {r: {unit: ohm, fails: {above: 110%}}}\ndegradation: {method: none}"

EXAMPLES = [
    Example(
        "file-unread",
        "blocker",
        "a damaged workbook",
        lot(LIFE | {"more.xlsx": workbook(r=SHEET_ROWS)[:200]}),
        says="more.xlsx",
        mended=lot(LIFE),
    ),
    Example(
        "file-unread",
        "blocker",
        "a life table with an unknown status",
        lot(LIFE | {"more.csv": survivors("B4,1000,maybe", units=("B1", "B2", "B3"))}),
        says="'maybe' is not known",
        mended=lot(LIFE | {"more.csv": survivors("B4,1000,censored", units=("B1", "B2", "B3"))}),
    ),
    Example(
        "file-unread",
        "blocker",
        "a table of no known kind",
        lot(LIFE | {"more.csv": csv("Part,Price", "case,3.5", "lid,1.2")}),
        says="more.csv",
        mended=lot(LIFE),
    ),
    Example(
        "file-unread",
        "blocker",
        "a life table in cycles in a lot timed in hours",
        lot(LIFE | {"more.csv": csv("Unit,Cycles,Status", "B1,1000,censored")}),
        says="its times are in cycles",
        mended=lot(LIFE | {"more.csv": csv("Unit,Hours,Status", "B1,1000,censored")}),
    ),
    Example(
        "file-unread",
        "blocker",
        "readings in another dimension than their limit",
        lot(with_second_sheet("r (V)", 100), IN_OHMS),
        says="Check the channels and the unit of r",
        mended=lot(with_second_sheet("r (ohm)", 100), IN_OHMS),
    ),
    Example(
        "file-unused",
        "blocker",
        "a life table that no leg claims",
        lot(LIFE | {"more.csv": survivors(units=["B1"])}, "legs: {hot: {logs: life.csv}}"),
        says="matches no leg's logs",
        mended=lot(LIFE | {"more.csv": survivors(units=["B1"])}, "legs: {hot: {logs: [life.csv, more.csv]}}"),
    ),
    Example(
        "file-unused",
        "blocker",
        "a readout sheet that no leg claims",
        measured(SHEET | {"more.csv": readouts(units=["B1", "B2"])}, "legs: {hot: {logs: r.csv}}"),
        says="matches no leg's logs",
        mended=measured(SHEET | {"more.csv": readouts(units=["B1", "B2"])}, "legs: {hot: {logs: '*.csv'}}"),
    ),
    Example(
        "file-unused",
        "warning",
        "an instrument's log that no leg claims",
        lot(LIFE | {"log.csv": scanner_log()}, "legs: {hot: {logs: life.csv}}"),
        says="matches no leg's logs",
        mended=lot(LIFE, "legs: {hot: {logs: life.csv}}"),
    ),
    Example(
        "file-unused",
        "warning",
        "a sheet of no known kind beside the readings",
        measured(
            {"r.xlsx": workbook(r=SHEET_ROWS, parts=[["Part", "Price"], ["case", 3.5], ["lid", 1.2], ["pin", 0.1]])}
        ),
        says="A sheet is not used",
    ),
    Example(
        "file-unused",
        "warning",
        "readings in a lot with no parameters",
        lot(LIFE | SHEET),
        says="the plan lists no parameters",
        mended=measured(LIFE | SHEET),
    ),
    Example(
        "file-unused",
        "warning",
        "a log with no column that the plan knows",
        measured({"r.csv": long_sheet("A2,250,100.25"), "more.csv": csv("Unit,Hours,mass", "A1,0,5", "A1,500,6")}),
        says="none of its columns",
    ),
    Example(
        "file-unused",
        "info",
        "a sheet of notes beside the readings",
        measured(
            {
                "r.xlsx": workbook(
                    r=SHEET_ROWS,
                    Notes=[["Date", "Note"], [datetime(2026, 3, 2), "loaded"], [datetime(2026, 3, 9), "checked"]],
                )
            }
        ),
        says="taken as notes",
    ),
    Example(
        "column-untimed",
        "blocker",
        "a readout headed with a word",
        measured({"r.csv": csv("Unit,0 h,500 h,1000 h,Final", "A1,100,101,102,103", "A2,100.5,101.5,102.5,103.5")}),
        says='"Final"',
        mended=measured(
            {"r.csv": csv("Unit,0 h,500 h,1000 h,1500 h", "A1,100,101,102,103", "A2,100.5,101.5,102.5,103.5")}
        ),
    ),
    Example(
        "row-unread",
        "blocker",
        "a reading whose time is a word",
        measured({"r.csv": long_sheet("A2,later,100.25")}),
        says="cannot be placed",
        mended=measured({"r.csv": long_sheet("A2,250,100.25")}),
    ),
    Example(
        "cell-unread",
        "blocker",
        "a word among the readings of a table whose columns the plan names",
        measured({"r.csv": long_sheet("A2,250,smudged").replace("Hours", "Soak")}, "columns: {time: Soak}"),
        says='"smudged" is not a reading',
        mended=measured({"r.csv": long_sheet("A2,250,-").replace("Hours", "Soak")}, "columns: {time: Soak}"),
    ),
    Example(
        "cell-unread",
        "blocker",
        "a word in place of a readout",
        measured({"r.csv": readouts("A4,100,smudged,102")}),
        says='"smudged" for A4 is not a reading',
        mended=measured({"r.csv": readouts("A4,100,-,102")}),
    ),
    Example(
        "cell-annotated",
        "info",
        "a readout with a note after its number",
        measured({"r.csv": readouts("A4,100,101 (retest),102")}),
        says="is read as its number",
    ),
    Example(
        "lines-skipped",
        "warning",
        "a garbled cell in an instrument's log",
        measured({"log.csv": scanner_log("1836000,1x0.5z,101.01")}),
        says="cells that are not numbers",
        mended=measured({"log.csv": scanner_log("1836000,100.51,101.01")}),
    ),
    Example(
        "lines-skipped",
        "info",
        "a header repeated within a log",
        measured({"log.csv": scanner_log("Time (s),A1,A2")}),
        says="lines skipped",
    ),
    Example(
        "file-unfinished",
        "info",
        "a log that is still being written",
        measured({"log.csv": scanner_log() + "3672000,10"}),
        says="half-written line",
        mended=measured({"log.csv": scanner_log() + "3672000,101.02,101.52\n"}),
    ),
    Example(
        "columns-unused",
        "warning",
        "a column for a unit that the plan does not list",
        measured({"log.csv": scanner_log()}, "legs: {hot: {units: [A1]}}"),
        says="name no unit of the plan",
        mended=measured({"log.csv": scanner_log()}, "legs: {hot: {units: [A1, A2]}}"),
    ),
    Example(
        "instrument-unused",
        "warning",
        "a clock offset for a file that is not there",
        measured(SHEET, "instruments: {'dmm*.csv': {clock_offset: 3min}}"),
        says="dmm*.csv",
        mended=measured(SHEET),
    ),
]
