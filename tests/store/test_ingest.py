import hashlib
import json
import multiprocessing
import os
import pickle
import sys
import unicodedata
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

from relpipe.readers import files
from relpipe.readers.table import ReadOptions
from relpipe.store import ingest
from relpipe.store.intake import store_batch
from relpipe.store.raw import archive
from tests.store.lab import JUNK, Lab, log, values

pytestmark = pytest.mark.usefixtures("no_catalog_file")

AMBIGUOUS = "Timestamp,101 (OHM)\n03/04/2026 09:00,1.5\n03/04/2026 10:00,2.5\n"


def test_a_file_is_archived_under_its_hash_and_recorded_in_plain_text(lab):
    content = log(range(5)).encode()
    sha256 = hashlib.sha256(content).hexdigest()
    ingested = lab.drop("L1/dmm/a.csv", content)
    assert (ingested.stored, ingested.changed) == (("inbox/L1/dmm/a.csv",), {"L1"})
    assert [(copy.stem, copy.read_bytes()) for copy in lab.copies()] == [(sha256, content)]
    line = json.loads(lab.stored("raw/ledger/*")[0].read_text(encoding="utf-8"))
    assert (line["event"], line["folder"], line["file"], line["sha256"]) == ("arrived", "L1", "dmm/a.csv", sha256)
    (source,) = lab.warehouse.sources("L1")
    assert (source.file, source.sha256) == ("dmm/a.csv", sha256)
    assert source.tables == files.read_file(lab.workspace / "inbox/L1/dmm/a.csv")


def test_the_same_bytes_change_nothing(lab):
    lab.drop("L1/a.csv", log(range(5)))
    ledger, parts = lab.stored("raw/ledger/*")[0].read_bytes(), lab.parts()
    assert not lab.warehouse.pending(lab.options)
    ingested = lab.drop("L1/a.csv", log(range(5)))
    assert not ingested.stored and not ingested.changed
    assert (lab.stored("raw/ledger/*")[0].read_bytes(), lab.parts()) == (ledger, parts)
    lab.ingest(run=lambda batches: pytest.fail("there is nothing to run"))


def test_a_correction_of_equal_size_and_date_is_noticed(lab):
    file = lab.put("L1/a.csv", log(range(5)))
    os.utime(file, (1e9, 1e9))
    lab.ingest()
    lab.put("L1/a.csv", log(range(5), base=200))
    os.utime(file, (1e9, 1e9))
    lab.ingest()
    assert lab.column() == values(range(5), 200)


def test_only_the_touched_folder_changes(lab):
    lab.put("L1/a.csv", log(range(5)))
    lab.drop("oven/a.csv", log(range(5)))
    assert len(lab.copies()) == 1
    before = lab.warehouse.fingerprints()
    assert lab.drop("oven/a.csv", log(range(6))).changed == {"oven"}
    assert (
        lab.warehouse.fingerprints()["L1"] == before["L1"]
        and lab.warehouse.fingerprints()["oven"] != before["oven"]
    )
    assert tuple(lab.warehouse.fingerprints()) == ("L1", "oven")
    assert lab.column(from_raw=True) == values(range(5))


def test_batches_run_in_other_processes_in_any_order(lab, monkeypatch):
    monkeypatch.setattr(ingest, "BATCH_FILES", 2)
    for number in range(5):
        lab.put(f"L1/{number}.csv", log(range(number * 3, number * 3 + 3)))
    told = []
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool, lab.warehouse.writing():
        lab.ingest(
            run=lambda batches: pool.map(store_batch, batches[::-1]), progress=lambda *step: told.append(step)
        )
        assert len(pool.submit(lab.warehouse.sources, "L1").result()) == 5
    assert told == [(0, 5), (1, 5), (3, 5), (5, 5)]
    assert lab.column() == values(range(15))


def test_a_batch_may_be_tried_twice(lab):
    lab.drop("L1/a.csv", log(range(3)), log(range(5)))
    lab.put("L1/a.csv", log(range(9)))
    lab.ingest(run=lambda batches: [store_batch(pickle.loads(pickle.dumps(batches[0]))) for _ in range(2)][1:])
    assert lab.column() == values(range(9)) and len(lab.parts()) == 1
    assert not lab.warehouse.verify().problems


def test_a_file_that_is_not_ready_waits(lab):
    lab.put("L1/a.csv", log(range(3)))
    lab.put("L1/b.csv", log(range(3, 6)))
    assert lab.ingest(ready=lambda path: path.name == "a.csv").stored == ("inbox/L1/a.csv",)
    asked = []
    assert not lab.warehouse.pending(lab.options, lambda path: asked.append(path.name))
    assert asked == ["b.csv"] and not lab.warehouse.attention()
    assert lab.ingest().stored == ("inbox/L1/b.csv",)


def test_an_unread_file_stays_a_problem_until_it_is_replaced(lab):
    lab.put("L1/good.csv", log(range(3)))
    lab.drop("L1/bad.csv", JUNK)
    (lab.workspace / "inbox/L1/bad.csv").unlink()
    lab.ingest()
    ((file, problem),) = lab.warehouse.attention()
    assert file == "inbox/L1/bad.csv" and 'relpipe retract "inbox/L1/bad.csv"' in problem
    assert lab.errors() == [problem] and lab.column() == values(range(3))
    assert not lab.warehouse.pending(lab.options)
    lab.drop("L1/bad.csv", log(range(3, 5)))
    assert not lab.warehouse.attention() and not lab.errors()


def test_new_options_read_files_again_without_the_inbox(lab):
    lab.drop("L1/a.csv", AMBIGUOUS)
    assert "date_order" in lab.errors()[0]
    (lab.workspace / "inbox/L1/a.csv").unlink()
    for order, month in (("dmy", 4), ("mdy", 3)):
        lab.options = ReadOptions(date_order=order)
        assert lab.ingest().changed == {"L1"}
        assert [time.month for time in lab.column("timestamp", from_raw=True)] == [month] * 2
        assert lab.sql("select distinct month(timestamp) from readings") == [(month,)]


def test_a_reader_that_crashes_stops_nothing_and_a_newer_one_tries_again(lab, monkeypatch):
    stream_file = files.stream_file

    def faulty(path, options, *, name, resume):
        yield from stream_file(path, options, name=name, resume=resume)
        if name == "a.csv":
            raise KeyError("column")

    monkeypatch.setattr(files, "stream_file", faulty)
    lab.put("L1/a.csv", log(range(3)))
    lab.drop("L1/b.csv", log(range(3, 6)))
    assert "KeyError" in lab.errors()[0] and lab.column() == values(range(3, 6))
    monkeypatch.setattr(files, "stream_file", stream_file)
    monkeypatch.setattr(files, "READER_VERSION", files.READER_VERSION + 1)
    lab.ingest()
    assert not lab.errors() and lab.column() == values(range(6))


def test_an_empty_file_needs_attention_only_while_it_is_there_and_new(lab):
    lab.drop("L1/a.csv", log(range(3)), "")
    assert not lab.warehouse.attention() and lab.column() == values(range(3))
    lab.drop("L2/b.csv", "")
    assert "empty" in lab.errors("L2")[0] and not lab.warehouse.pending(lab.options)
    (lab.workspace / "inbox/L2/b.csv").unlink()
    assert lab.ingest().changed == {"L2"}
    assert not lab.warehouse.attention() and tuple(lab.warehouse.fingerprints()) == ("L1",)


def test_a_locked_file_loses_nothing_and_is_tried_again(lab, monkeypatch):
    lab.drop("L1/a.csv", log(range(3)))
    file, opener = lab.put("L1/a.csv", log(range(6))).resolve(), Path.open

    def locked(path, *arguments, **options):
        if path == file:
            raise PermissionError(13, "The file is being used by another process")
        return opener(path, *arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", locked)
        lab.ingest()
    assert "another process" in lab.errors()[0] and lab.column() == values(range(3))
    lab.ingest()
    assert not lab.errors() and lab.column() == values(range(6))


@pytest.mark.parametrize(
    ("meanwhile", "first"),
    [(log(range(400)), values(range(300))), (log(range(300), base=300), values(range(300), 300))],
    ids=["appended to", "rewritten"],
)
def test_a_file_that_changes_while_it_is_copied_is_never_stored_torn(lab, monkeypatch, meanwhile, first):
    blocks, changes = archive._blocks, [meanwhile]

    def interrupted(*arguments):
        for block in blocks(*arguments):
            yield block
            if changes:
                lab.put("L1/a.csv", changes.pop())

    monkeypatch.setattr(archive, "_BLOCK", 1000)
    monkeypatch.setattr(archive, "_blocks", interrupted)
    lab.drop("L1/a.csv", log(range(300)))
    assert lab.column() == first
    lab.ingest()
    assert lab.warehouse.sources("L1")[0].sha256 == hashlib.sha256(meanwhile.encode()).hexdigest()


def test_loose_files_need_attention_and_office_litter_does_not(lab):
    lab.put("L1/~$book.xlsx", JUNK)
    lab.drop("loose.csv", log(range(3)))
    assert [file for file, _ in lab.warehouse.attention()] == ["inbox/loose.csv"]
    assert tuple(lab.warehouse.fingerprints()) == ()


def test_names_stay_text(tmp_path):
    lab = Lab(tmp_path / "연구소 [a] o'k {root} x=1")
    names = ["로트 1", "it's; drop view files--", "[a-z]", "a=b%20", "empty"]
    if os.name == "posix":
        names += ['*?"\\x', "CON", "L1", "l1"]
    for number, name in enumerate(names):
        lab.put(f"{name}/{name}.csv", log(range(number + 2)))
    lab.ingest()
    counted = lab.sql("select folder, file, count(*) from readings group by all order by 3")
    assert counted == [(name, f"{name}.csv", 2 * number + 4) for number, name in enumerate(names)]


def test_hangul_from_a_mac_is_the_same_name(lab):
    lab.drop(unicodedata.normalize("NFD", "로트/기록.csv"), log(range(3)))
    assert [source.file for source in lab.warehouse.sources("로트")] == ["기록.csv"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux file names")
def test_links_pipes_and_names_that_are_not_unicode(lab, tmp_path):
    lab.put("L1/" + os.fsdecode("기록.csv".encode("cp949")), log(range(3)))
    (tmp_path / "share").mkdir()
    (tmp_path / "share/b.csv").write_text(log(range(3, 6)))
    (lab.workspace / "inbox/L1/share").symlink_to(tmp_path / "share")
    (lab.workspace / "inbox/L1/loop").symlink_to(lab.workspace / "inbox")
    os.mkfifo(lab.workspace / "inbox/L1/pipe.csv")
    assert len(lab.ingest().stored) == 2 and lab.count() == 12
