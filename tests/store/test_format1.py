"""format1/ is a workspace as the first release stored it. Every later release must open it."""

import shutil
from pathlib import Path

import pytest

from relpipe.lot.analysis import analyse_lot
from relpipe.lot.inputs import LotFiles
from relpipe.plan.load import load_plan, load_settings
from tests.store.lab import Lab, values


@pytest.fixture
def old(tmp_path):
    return Lab(shutil.copytree(Path(__file__).with_name("format1"), tmp_path / "old"))


@pytest.mark.parametrize("rebuilt", [False, True])
def test_it_holds_what_was_stored(old, rebuilt):
    if rebuilt:
        for derived in ("index", "tables"):
            shutil.rmtree(old.warehouse.root / derived)
        old.ingest(rebuild=True)
    assert old.column() == values(range(12)) and old.count() == 24
    assert old.sql("select file, version, status, rows from files order by all") == [
        ("life.csv", 1, "replaced", 0),
        ("life.csv", 2, "read", 3),
        ("notes.csv", 1, "unread", 0),
        ("scan.csv", 1, "partly replaced", 6),
        ("scan.csv", 2, "read", 6),
        ("stray.csv", 1, "retracted", 0),
    ]
    assert old.sql("select lot, verdict, unit from results join units using (lot)") == [("L1", "none", "A01")]
    verified = old.warehouse.verify()
    assert (verified.copies, verified.problems) == (7, ())


def test_its_lot_is_analysed(old):
    old.ingest()
    plan = load_plan(old.workspace / "configs/lots/L1.yaml")
    result = analyse_lot(plan, LotFiles(old.warehouse.sources("L1")), load_settings(old.workspace))
    crossings = [(110 - start) / 0.25 for start in (100.101, 100.102)]
    assert [unit["time"] for unit in result.to_dict()["units"]] == pytest.approx(crossings)
