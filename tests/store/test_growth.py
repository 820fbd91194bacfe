"""A growing log costs in proportion to its final size. The work is counted in rows and bytes, not timed."""

import hashlib
from datetime import timedelta

import pytest

from relpipe.readers import files
from relpipe.readers.parse import text
from relpipe.store.raw import archive
from tests.store.lab import log, values

pytestmark = pytest.mark.usefixtures("no_catalog_file")

WHOLE = log(range(6000), step=timedelta(minutes=1)).encode()
ENDS = [*range(len(WHOLE) // 40 + 7, len(WHOLE), len(WHOLE) // 40), len(WHOLE)]


@pytest.fixture(autouse=True)
def small_logs_count_as_large(monkeypatch):
    monkeypatch.setattr(text, "FIRST_BLOCK", 4096)
    monkeypatch.setattr(archive, "LARGE", 0)
    monkeypatch.setattr(archive, "_BLOCK", 1600)


def counting(monkeypatch, module, name, size):
    original, sizes = getattr(module, name), []

    def counted(*arguments, **options):
        for item in original(*arguments, **options):
            sizes.append(size(item))
            yield item

    monkeypatch.setattr(module, name, counted)
    return sizes


@pytest.mark.parametrize(
    "ends", [ENDS, [WHOLE.index(b"\n", end - 1) for end in ENDS[:-1]] + ENDS[-1:]], ids=["anywhere", "open line"]
)
def test_forty_versions_cost_about_as_much_as_one(lab, monkeypatch, ends):
    rows = counting(monkeypatch, files, "stream_file", lambda run: run.data.num_rows)
    hashed = counting(monkeypatch, archive, "_blocks", len)
    lab.drop("L1/a.csv", *(WHOLE[:end] for end in ends))
    assert sum(rows) < 1.2 * 6000 and sum(hashed) < 1.2 * len(WHOLE)
    assert sum(copy.stat().st_size for copy in lab.copies()) < 1.1 * len(WHOLE)
    assert len(lab.parts()) <= 6
    (source,) = lab.warehouse.sources("L1")
    assert source.sha256 == hashlib.sha256(WHOLE).hexdigest()
    assert source.tables[0].data == files.read_file(lab.workspace / "inbox/L1/a.csv")[0].data
    verified = lab.warehouse.verify()
    assert (verified.copies, verified.problems) == (len(ends), ())


@pytest.mark.parametrize("how", ["an hour passes", "another process looks"])
def test_an_edit_deep_in_a_growing_log_is_found(lab, monkeypatch, how):
    lab.drop("L1/a.csv", WHOLE[: ENDS[20]], WHOLE[: ENDS[21]], WHOLE.replace(b",350.101,", b",999.999,"))
    if how == "an hour passes":
        monkeypatch.setattr(archive, "TRUST_SECONDS", 0)
    else:
        archive._hashed.clear()
    lab.ingest()
    assert lab.column() == [999.999 if row == 1000 else cell for row, cell in enumerate(values(range(6000)))]
    assert not lab.warehouse.pending(lab.options) and not lab.warehouse.verify().problems


def test_copies_of_one_file_may_grow_apart(lab):
    for rows in (3, 5):
        lab.put("L1/a.csv", log(range(rows)))
        lab.drop("L2/a.csv", log(range(rows)))
    lab.put("L1/a.csv", log(range(8)))
    lab.drop("L2/a.csv", log([*range(5), 20]))
    assert lab.column(from_raw=True) == values(range(8))
    assert lab.column(folder="L2", from_raw=True) == values([*range(5), 20])


def test_rows_stay_when_a_log_grows_unreadable(lab, monkeypatch):
    stream_file = files.stream_file

    def fussy(path, *arguments, **options):
        if path.read_bytes().endswith(b"!"):
            raise ValueError("a bad ending")
        return stream_file(path, *arguments, **options)

    monkeypatch.setattr(files, "stream_file", fussy)
    lab.drop("L1/a.csv", log(range(3)), log(range(5)), log(range(7)) + "!")
    lab.stored("index/*")[0].unlink()
    lab.ingest()
    assert lab.column() == values(range(5)) and "a bad ending" in lab.errors()[0]


def test_replaced_versions_give_up_their_tables(lab):
    lab.drop("L1/a.csv", *(log(range(9), base=base) for base in range(100, 900, 100)))
    assert len(lab.parts()) == 2
