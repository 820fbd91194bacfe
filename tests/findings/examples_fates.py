"""Findings on the columns, notes and sheets that no stage used. All the data is simulated."""

import numpy as np

from tests.findings.examples import Example
from tests.findings.survival_lots import csv, lot, measured, readouts, workbook

UNITS = ("A1", "A2", "A3", "A4")


def with_column(header, cell, hours=(0, 500, 1000), value=lambda unit, age: 100 + age / 1000):
    rows = (f"{unit},{age},{value(unit, age)},{cell(unit, age)}" for unit in UNITS for age in hours)
    return {"r.csv": csv(f"Unit,Hours,r,{header}", *rows)}


def suppliers(poorer):
    """Two suppliers' lives at even quantiles of a Weibull distribution. B's scale is `poorer`, and A's 9,000 h."""
    lives = (-np.log(1 - (np.arange(20) + 0.5) / 20)) ** 0.5
    rows = (f"{life * scale:.0f},failed,{name}" for name, scale in (("A", 9000), ("B", poorer)) for life in lives)
    return {"life.csv": csv("Hours,Status,Supplier", *rows)}


def aged(header):
    rows = (f"{entry},{entry + 1500},censored" for entry in (630, 1000, 1150, 950, 400, 720))
    return {"life.csv": csv(f"{header},Hours,Status", *rows)}


def book(**more):
    rows = [["Unit", "0 h", "500 h", "1000 h"], *([unit, 100.1, 101.1, 102.1] for unit in UNITS)]
    return {"r.xlsx": workbook(Data=rows, **more)}


BIN = with_column("Bin", lambda unit, age: 7 if unit == "A3" and age else 1)
SUPPLY = with_column(
    "Supply", lambda unit, age: 9 * (age != 500), (0, 250, 500, 1000), lambda unit, age: 100.5 * (age != 500) + 0.1
)
RETEST = book(Retest=[["Unit", "r"], ["A2", 131.5], ["A3", 102.2]])
FOOTER = {"r.csv": readouts("A2 gave no output when hot")}
UNFILLED = with_column("Supply", lambda unit, age: "" if (unit, age) == ("A2", 500) else 9)

EXAMPLES = [
    Example(
        "column-unexplained",
        "blocker",
        "a tester's bin on one unit",
        measured(BIN),
        says='"7" for A3 (r.csv, line 9)',
        mended=measured(BIN, "ignore: [Bin]"),
    ),
    Example(
        "column-unexplained",
        "blocker",
        "ages at entry",
        lot(aged("Prior use")),
        says="earlier age",
        mended=lot(aged("Prior use"), "ignore: [Prior use]"),
    ),
    Example(
        "column-unexplained",
        "warning",
        "a remark after the required time",
        measured(with_column("Seen", lambda *row: "dim" * (row == ("A2", 2000)), (0, 1000, 2000))),
        says="dim",
    ),
    Example(
        "note-unexplained",
        "blocker",
        "a footer that names a unit",
        measured(FOOTER),
        says='ignore: ["A2 gave no output when hot"]',
        mended=measured(FOOTER, 'ignore: ["A2 gave no output when hot"]'),
    ),
    Example(
        "failure-unplaced",
        "blocker",
        "a sheet of notes that tells of a failure",
        measured(book(Log=[["Two parts cracked on Friday"]])),
        says="names no unit",
        mended=measured(book(Log=[["Two parts cracked on Friday"]]), "sheets: [Data]"),
    ),
    Example(
        "file-unused",
        "blocker",
        "a sheet of retests with no time",
        measured(RETEST),
        says="sheets: [Data]",
        mended=measured(RETEST, "sheets: [Data]"),
    ),
    Example(
        "label-matters",
        "blocker",
        "a supplier that would not pass alone",
        lot(suppliers(3000), requirement="b10: 1200"),
        says="where: {Supplier: B}",
        mended=lot(suppliers(3000), "where: {Supplier: A}", requirement="b10: 1200"),
    ),
    Example(
        "label-matters",
        "warning",
        "a poorer supplier that passes too",
        lot(suppliers(3000), requirement="b10: 500"),
        says="shortest at B",
    ),
    Example(
        "label-matters",
        "blocker",
        "a readout with the supply off",
        measured(SUPPLY),
        says="where: {Supply: 9}",
        mended=measured(SUPPLY, "where: {Supply: 9}"),
    ),
    Example(
        "choice-unclear",
        "blocker",
        "a misspelt header under where",
        measured({"r.csv": readouts()}, "where: {Suply: 9}"),
        says="Suply",
        mended=measured({"r.csv": readouts()}),
    ),
    Example(
        "choice-unclear",
        "blocker",
        "an empty cell under where",
        measured(UNFILLED, "where: {Supply: 9}"),
        says="line 6",
        mended=measured(with_column("Supply", lambda *_: 9), "where: {Supply: 9}"),
    ),
    Example(
        "choice-unclear",
        "warning",
        "a workbook of which no sheet is wanted",
        measured(book() | {"r.csv": readouts()}, "sheets: [Results]"),
        says="r.xlsx",
    ),
]
