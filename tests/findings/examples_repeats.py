"""Lots in which a unit has several readings at one age."""

from tests.findings.examples import Example, Lot

PLAN = "lot: L\nparameters: {R: {fails: {above: 110}}}\ndegradation: {method: none}\n"
NONE_MAY_FAIL = PLAN + "requirement: {survive: 1000, failures: 0}\n"
ONE_MAY_FAIL = PLAN + "requirement: {survive: 1000, failures: 1}\n"
SHEET = {"r.csv": "Unit,Hours,R\nA,0,100\nB,0,101\nA,1000,102\nB,1000,103\n"}
RETESTED = SHEET | {"retest.csv": "Unit,Hours,R\nA,1000,104\n"}
BATCHES = {
    "r.csv": "Batch,Unit,Hours,R\nP,1,0,100\nP,2,0,101\nQ,1,0,99\nQ,2,0,98\n"
    "P,1,1000,112\nP,2,1000,102\nQ,1,1000,113\nQ,2,1000,99\n"
}

EXAMPLES = [
    Example(
        "readings-repeated",
        "warning",
        "a retest in a second file",
        Lot(NONE_MAY_FAIL, RETESTED),
        says="102 (r.csv, line 4, R), 104 (retest.csv, line 2, R)",
        mended=Lot(NONE_MAY_FAIL + "repeats: last", RETESTED),
    ),
    Example(
        "readings-repeated",
        "blocker",
        "one failed unit, or two of one name",
        Lot(ONE_MAY_FAIL, BATCHES),
        says="columns: {leg: Batch}",
        mended=Lot(ONE_MAY_FAIL + "repeats: worst", BATCHES),
    ),
]
