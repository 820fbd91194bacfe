import itertools
import os
import shutil
import threading
from pathlib import Path

import pytest

from relpipe.errors import RelpipeError
from relpipe.store.warehouse import Warehouse, WarehouseBusy
from tests.store.faults import DONE, KILLED, faulty_ingests
from tests.store.lab import Lab, log, values

forks = pytest.mark.skipif(not hasattr(os, "fork"), reason="the faulty processes are forks")
BEFORE = {"corrected.csv": values(range(20, 25), 900), "growing.csv": values(range(5))}
AFTER = {"corrected.csv": values(range(20, 25)), "growing.csv": values(range(9)), "new.csv": values(range(30, 34))}


def by_file(lab):
    sources = lab.warehouse.sources("L1")
    return {s.file: s.tables[0].data["c0"].to_pylist() for s in sources if s.tables}


@pytest.fixture
def restore(lab, tmp_path):
    """Puts back a warehouse for which one file has grown, one was corrected and one is new."""
    lab.put("L1/corrected.csv", log(range(20, 25), base=900))
    lab.drop("L1/growing.csv", log(range(3)), log(range(5)))
    lab.put("L1/growing.csv", log(range(9)))
    lab.put("L1/corrected.csv", log(range(20, 25)))
    lab.put("L1/new.csv", log(range(30, 34)))
    saved = shutil.copytree(lab.warehouse.root, tmp_path / "saved")

    def again():
        shutil.rmtree(lab.warehouse.root)
        shutil.copytree(saved, lab.warehouse.root)

    return again


def assert_recovers(lab):
    lab.ingest()
    assert by_file(lab) == AFTER and len(lab.column()) == 18
    verified = lab.warehouse.verify()
    assert (verified.copies, verified.problems) == (6, ())
    assert verified.tables == len(lab.parts()) and not lab.stored("scratch/*") and not lab.warehouse.attention()


@forks
def test_a_kill_at_any_step_leaves_the_old_state_or_the_new(lab, restore):
    with faulty_ingests(lab.workspace) as attempt:
        for step in itertools.count(1):
            restore()
            ended = attempt("kill", step)
            assert by_file(lab) in (BEFORE, AFTER), step
            assert_recovers(lab)
            if ended != KILLED:
                break
    assert ended == DONE and step > 20


@forks
def test_a_failed_write_loses_nothing(lab, restore):
    with faulty_ingests(lab.workspace) as attempt:
        for limit in (100, 300, 700, 1200, 1500, 3000):
            restore()
            assert attempt("limit", limit) != DONE or lab.warehouse.attention()
            assert by_file(lab)["growing.csv"] in (BEFORE["growing.csv"], AFTER["growing.csv"])
            assert_recovers(lab)


@forks
def test_a_file_too_large_for_the_disk_stops_no_other(lab):
    lab.ingest()
    lab.put("L1/large.csv", log(range(3000)))
    lab.put("L1/small.csv", log(range(3)))
    with faulty_ingests(lab.workspace) as attempt:
        assert attempt("limit", 20_000) == DONE
    assert lab.column() == values(range(3)) and "could not be copied" in lab.errors()[0]
    lab.ingest()
    assert len(lab.column()) == 3003 and not lab.errors()


def test_two_writers_take_turns(lab):
    lab.put("L1/a.csv", log(range(3)))
    other, waiting = Lab(lab.workspace), threading.Event()

    def second():
        with other.warehouse.writing(on_wait=waiting.set):
            other.ingest()

    thread = threading.Thread(target=second)
    with lab.warehouse.writing():
        with pytest.raises(WarehouseBusy), other.warehouse.writing(timeout=0):
            pass
        thread.start()
        assert waiting.wait(30)
        lab.ingest()
        assert Lab(lab.workspace).count() == 6
    thread.join()
    assert lab.warehouse.verify().copies == 1


def rot(path):
    """Change one byte, leaving the size and the time stamp as they were."""
    status, content = path.stat(), bytearray(path.read_bytes())
    content[len(content) // 3] ^= 1
    path.write_bytes(content)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


HARM = {"deleted": Path.unlink, "cut": lambda path: path.write_bytes(path.read_bytes()[:40]), "rotten": rot}


@pytest.mark.parametrize("harm", HARM)
@pytest.mark.parametrize("part", ["tables/*/*", "index/*"])
def test_derived_files_heal_from_the_raw_copies(lab, part, harm):
    lab.drop("L1/a.csv", log(range(6)), log(range(3, 9)))
    shutil.rmtree(lab.workspace / "inbox")
    fingerprints = lab.warehouse.fingerprints()
    HARM[harm](lab.stored(part)[0])
    assert bool(lab.warehouse.verify().problems) == (part != "index/*")
    assert lab.column() == values(range(9))
    lab.ingest()
    assert lab.warehouse.fingerprints() == fingerprints
    assert not lab.warehouse.verify().problems and lab.count() == 18


@pytest.mark.parametrize("harm", HARM)
@pytest.mark.parametrize("part", ["tables/*/*", "index/*"])
def test_a_query_is_never_answered_short_or_wrong(lab, part, harm):
    lab.drop("L1/a.csv", log(range(6)))
    HARM[harm](lab.stored(part)[0])
    assert lab.sql("select value from readings where label = '101' order by line") == [
        (v,) for v in values(range(6))
    ]


@pytest.mark.parametrize("harm", HARM)
def test_a_damaged_raw_copy_is_reported_and_mended_from_the_inbox(lab, harm):
    lab.drop("L1/a.csv", log(range(6)))
    HARM[harm](lab.copies()[0])
    (lab.workspace / "inbox/L1/a.csv").unlink()
    assert [file for file, _ in lab.warehouse.verify().problems] == ["inbox/L1/a.csv"]
    lab.ingest(rebuild=True)
    assert "raw copy" in lab.errors()[0] and lab.column() == values(range(6))
    lab.put("L1/a.csv", log(range(6)))
    lab.ingest(rebuild=True)
    assert not lab.errors() and not lab.warehouse.verify().problems


def test_a_ledger_line_cut_short_is_dropped_and_a_damaged_one_reported(lab):
    lab.drop("L1/a.csv", log(range(3)))
    (ledger,) = lab.stored("raw/ledger/*")
    ledger.write_bytes(ledger.read_bytes() + b'{"at": "20')
    assert not lab.warehouse.pending(lab.options)
    lab.drop("L1/b.csv", log(range(3, 6)))
    assert not lab.warehouse.verify().problems
    ledger.write_bytes(b"?" + ledger.read_bytes()[1:])
    assert "Line 1 is damaged" in lab.warehouse.verify().problems[0][1]
    (lab.workspace / "inbox/L1/a.csv").unlink()
    lab.ingest(rebuild=True)
    assert lab.column() == values(range(6))


def test_a_deleted_ledger_is_reported_and_filled_in(lab):
    lab.drop("L1/a.csv", log(range(3)), log(range(3, 6)))
    lab.drop("L1/b.csv", log(range(9)))
    lab.retract("b.csv")
    shutil.rmtree(lab.workspace / "inbox")
    lab.stored("raw/ledger/*")[0].unlink()
    assert "shorter" in lab.warehouse.verify().problems[0][1]
    lab.ingest()
    lab.stored("index/*")[0].unlink()
    assert lab.column() == values(range(6))


def test_a_newer_format_is_refused(lab):
    lab.drop("L1/a.csv", log(range(3)))
    (lab.warehouse.root / "raw/format.txt").write_text("relpipe warehouse format 3\n")
    for use in (lambda: Warehouse(lab.workspace), lab.ingest):
        with pytest.raises(RelpipeError, match=r"format 3.*Upgrade relpipe"):
            use()
