import shutil

import pytest

from relpipe.errors import InputError
from tests.store.lab import JUNK, log, values

pytestmark = pytest.mark.usefixtures("no_catalog_file")


def test_a_withdrawn_file_stays_so_until_it_is_restored(lab):
    lab.put("L1/a.csv", log(range(3)))
    lab.drop("L1/stray.csv", log(range(10, 13)))
    fingerprint = lab.warehouse.fingerprints()["L1"]
    assert len(lab.retract("inbox/L1/stray.csv", reason="another lot's")) == 1
    assert lab.warehouse.fingerprints()["L1"] != fingerprint and lab.count() == 6
    assert lab.retract("inbox/L1/stray.csv") == ()
    grown = log(range(10, 15))
    lab.drop("L1/stray.csv", grown, log(range(10, 12)), grown)
    shutil.rmtree(lab.warehouse.root / "index")
    lab.ingest(rebuild=True)
    assert lab.column() == values(range(3))
    shutil.rmtree(lab.workspace / "inbox")
    lab.retract("inbox/L1/stray.csv", undo=True)
    assert lab.column() == values([0, 1, 2, 10, 11, 12, 13, 14]) and lab.count() == 16
    assert "another lot's" in lab.stored("raw/ledger/*")[0].read_text(encoding="utf-8")


def test_the_right_file_under_the_same_name_counts(lab):
    lab.drop("L1/a.csv", log(range(9), base=500))
    lab.retract("a.csv")
    lab.drop("L1/a.csv", log(range(3)))
    assert lab.column() == values(range(3))


def test_a_file_can_be_withdrawn_before_any_run(lab):
    lab.put("L1/b.csv", log(range(3)))
    lab.retract(lab.put("L1/a.csv", JUNK))
    assert lab.ingest().stored == ("inbox/L1/b.csv",)
    assert not lab.warehouse.attention() and not lab.errors()


def test_withdrawing_one_version_brings_back_what_it_replaced(lab):
    lab.drop("L1/a.csv", log(range(9)), log(range(9), base=200), log(range(9), base=300))
    for version, base in ((3, 200), (2, 100)):
        lab.retract("L1/a.csv", version=lab.sql(f"select sha256 from files where version = {version}")[0][0][:8])
        assert lab.column() == values(range(9), base)
    with pytest.raises(InputError, match="does not pick one version"):
        lab.retract("L1/a.csv", version="zz")


def test_withdrawing_the_earlier_versions_trims_a_log(lab):
    lab.drop("L1/a.csv", log(range(9)), log(range(4)))
    lab.retract("L1/a.csv", earlier=True)
    assert lab.column() == values(range(4))


def test_a_folder_is_withdrawn_whole_and_a_doubtful_name_is_refused(lab):
    for path in ("L1/old/a.csv", "L1/old/b.csv", "L1/older/a.csv"):
        lab.drop(path, log(range(3)))
    with pytest.raises(InputError, match="may be any of"):
        lab.retract("a.csv")
    with pytest.raises(InputError, match=r"Did you mean inbox/L1/old/b\.csv"):
        lab.retract("inbox/L1/old/b.cvs")
    assert [event.file for event in lab.retract("inbox/L1/old")] == ["old/a.csv", "old/b.csv"]
