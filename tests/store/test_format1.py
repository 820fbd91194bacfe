"""format1/ is a workspace as the first release stored it. Every later release must open it."""

import shutil
from pathlib import Path

import pytest

from relpipe.lot.analysis import analyse_lot
from relpipe.lot.types.inputs import LotFiles
from relpipe.plan.load import load_plan, load_settings
from relpipe.report.summary import read_summary
from relpipe.workspace.audit import audit
from tests.report.reading import text_of
from tests.store.lab import Lab, values
from tests.workspace.lab import open_update, plain_pass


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


def test_its_signed_reports_are_kept_as_they_were(old):
    def files(folder):
        return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}

    folder, plan = old.workspace / "reports/L1", old.workspace / "configs/lots/L1.yaml"
    first, second = files(folder / "revisions/0001"), files(folder)
    plan.write_bytes(plan.read_bytes().replace(b"above: 110", b"above: 112"))
    assert plain_pass(old.workspace)[0] == ["L1"]
    assert [files(folder / "revisions" / number) for number in ("0001", "0002")] == [first, second]
    assert read_summary(folder).revision == 3
    assert "revisions/0001/index.html" in (folder / "index.html").read_text(encoding="utf-8")


def test_its_report_verifies_and_is_kept_by_the_next_run_though_nothing_else_changed(old):
    checked = audit(open_update(old.workspace))
    assert (checked.reports, checked.recomputed, checked.problems) == (1, 0, ())
    assert plain_pass(old.workspace)[0] == ["L1"]
    assert read_summary(old.workspace / "reports/L1/revisions/0002").release == "1.0.0"
    assert "The method changed" in text_of(old.workspace / "reports/L1/index.html")
