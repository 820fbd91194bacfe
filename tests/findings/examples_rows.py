"""Findings on rows that are missing or are no units, and on a file's own limits. All the data is simulated."""

from tests.findings.examples import Example
from tests.findings.survival_lots import csv, lot, survivors

ONLY_R = "parameters: {r: {fails: {above: 110%}}}\ndegradation: {method: none}"


def sheet(odd_name, odd_r, leakage=5.3):
    """Three units read three times, under a row that is named otherwise. The last reading of Iq is `leakage`."""
    rows = [
        row
        for hours in (0, 500, 1000)
        for row in (
            f"{odd_name},{hours},{odd_r},9",
            f"A1,{hours},{99.9 + hours / 1000:g},5.1",
            f"A2,{hours},{100.1 + hours / 1000:g},5.2",
            f"A3,{hours},{100.2 + hours / 1000:g},{leakage if hours == 1000 else 5.3}",
        )
    ]
    return {"r.csv": csv("Unit,Hours,r,Iq", *rows)}


EXAMPLES = [
    Example(
        "file-incomplete",
        "blocker",
        "a life table that ends in zero bytes",
        lot({"life.csv": survivors() + "\0" * 12}),
        says="a run of zero bytes",
        mended=lot({"life.csv": survivors()}),
    ),
    Example(
        "unit-unclear",
        "blocker",
        "a row that may be a limit or a stuck unit",
        lot(sheet("Ceiling", 108), ONLY_R),
        says="exclude: [{unit: Ceiling, reason: not a unit}]",
        mended=lot(sheet("Ceiling", 108), f"{ONLY_R}\nexclude: [{{unit: Ceiling, reason: not a unit}}]"),
    ),
    Example("unit-unclear", "warning", "a nominal value", lot(sheet("Nominal", 100), ONLY_R), says="Nominal"),
    Example(
        "file-limit-broken",
        "blocker",
        "a reading that the plan leaves out is beyond its limit",
        lot(sheet("USL", 108, leakage=12), ONLY_R),
        says="line 13: A3 reads 12 under Iq, beyond the file's own limit of 9",
        mended=lot(sheet("USL", 108, leakage=12), f"{ONLY_R}\nignore: [Iq]"),
    ),
    Example(
        "file-limit-broken",
        "warning",
        "the plan's criterion is wider than the file's limit",
        lot(sheet("USL", 101), ONLY_R),
        says="are A2",
    ),
]
