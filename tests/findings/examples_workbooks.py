"""Findings on what a workbook hides, or shows otherwise than it stores. All the data is simulated."""

from tests.findings.examples import Example
from tests.findings.survival_lots import lot, measured
from tests.readers.samples import Percent, sheets

READOUTS = [["Unit", "0 h", "500 h", "1000 h"], *([f"A{at}", 100 + at / 10, 101.5, 102.5] for at in (1, 2, 3))]
FAILED = [READOUTS[0], ["A4", 100.4, 108.0, 125.0]]
DRIFT = [READOUTS[0], *([f"A{at}", *map(Percent, (0.001 * at, 0.01, 0.02))] for at in (1, 2, 3))]


def book(**how):
    return {"r.xlsx": sheets(**how)}


def drift(entry):
    return lot(book(Data=DRIFT), f"parameters: {{drift: {{{entry}}}}}", "degradation: {method: none}")


EXAMPLES = [
    Example("rows-hidden", "info", "a filter", measured(book(Data=READOUTS, hide=[3])), says="r.xlsx, Data (3)"),
    Example(
        "rows-hidden",
        "blocker",
        "all the units hidden",
        measured(book(Data=READOUTS, hide=[2, 3, 4])),
        says="r.xlsx, Data (2–4)",
        mended=measured(book(Data=READOUTS)),
    ),
    Example(
        "sheet-hidden",
        "info",
        "an old copy",
        measured(book(Data=READOUTS, Old=[row[:3] for row in READOUTS], hide=["Old"])),
        says="r.xlsx (Old)",
    ),
    Example(
        "sheet-hidden",
        "blocker",
        "a failure on a hidden sheet",
        measured(book(Data=READOUTS, More=FAILED, hide=["More"])),
        says="sheets: [Data]",
        mended=measured(book(Data=READOUTS, More=FAILED, hide=["More"]), "sheets: [Data]"),
    ),
    Example(
        "formula-uncalculated",
        "blocker",
        "a reading that a formula gives",
        measured(book(Data=[*READOUTS, ["A4", 100.4, "=203/2", 102.5]])),
        says="line 5",
        mended=measured(book(Data=[*READOUTS, ["A4", 100.4, 101.5, 102.5]])),
    ),
    Example(
        "percent-limit",
        "blocker",
        "a limit written as a fraction",
        drift("fails: {above: 0.05}"),
        says='unit: "%"',
        mended=drift('unit: "%", fails: {above: 5}'),
        alone=False,
        why="It holds back the fail that the percentages give.",
    ),
    Example("percent-limit", "warning", "a limit that fails either way", drift("fails: {above: 0.015}")),
]
