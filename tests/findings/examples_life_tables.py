"""Findings raised by life tables that can be read in two ways. All the data is simulated."""

from tests.findings.examples import Example
from tests.findings.survival_lots import csv, lot

TESTS = {"a.csv": csv("Description,Hours,Sample size,Failures", "THB,500,77,0", "HTOL,1000,77,0")}
REVERSED = {"a.csv": csv("Hours,Status", "1100,0", "1300,0", "2000,1", "2000,1", "2000,1")}

EXAMPLES = [
    Example(
        "samples-unclear",
        "blocker",
        "a label that changes between read points",
        lot(TESTS),
        says="columns: {leg: Description}",
        mended=lot(TESTS, "ignore: [Description]"),
    ),
    Example(
        "samples-unclear",
        "warning",
        "such a label, where the verdict holds either way",
        lot(TESTS, requirement="survive: 500"),
        says="holds 154",
    ),
    Example(
        "status-reversed",
        "blocker",
        "failures that stop together after the survivors",
        lot(REVERSED),
        says="columns: {censored: Status}",
        mended=lot(REVERSED, "columns: {censored: Status}"),
    ),
]
