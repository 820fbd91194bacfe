"""Findings on rows that are missing or are no units, and on a file's own limits. All the data is simulated."""

from tests.findings.examples import Example
from tests.findings.survival_lots import lot, survivors

EXAMPLES = [
    Example(
        "file-incomplete",
        "blocker",
        "a life table that ends in zero bytes",
        lot({"life.csv": survivors() + "\0" * 12}),
        says="a run of zero bytes",
        mended=lot({"life.csv": survivors()}),
    ),
]
