"""format1_typed/ is the warehouse that 1.0.0 made of a readout sheet with a FAIL and a life table of dates."""

import json
import shutil
from pathlib import Path

import pytest

from relpipe.lot.tables.interpret import interpret
from relpipe.readers import files
from relpipe.store import index
from relpipe.store.layout import Layout
from tests.store.lab import Lab

pytestmark = pytest.mark.usefixtures("no_catalog_file")


@pytest.fixture
def old(tmp_path):
    return Lab(shutil.copytree(Path(__file__).with_name("format1_typed"), tmp_path / "old"))


def index_bytes(lab):
    (path,) = lab.stored("index/*")
    return path.read_bytes()


@pytest.mark.parametrize("upgraded", [False, True])
def test_typed_words_and_date_orders_come_back_from_the_index(old, monkeypatch, upgraded):
    if upgraded:
        assert old.ingest().changed
    monkeypatch.setattr(files, "stream_file", lambda *_, **__: pytest.fail("a file was read again"))
    sources = old.warehouse.sources("L1", as_read_then=not upgraded)
    life, sheet = (interpret(each.tables[0], file=each.file, columns={}) for each in sources)
    assert life.time.tolist() == [32, 47, 58]  # from 1 February to 5 and 20 March, and from 2 February to 1 April
    assert sheet.channels[0].words == {1: "FAIL", 3: "100.6*"}
    assert not sheet.remarks


def test_the_index_is_written_back_byte_for_byte(old):
    old.ingest()
    before = index_bytes(old)
    folder = index.load_all(Layout(old.warehouse.root))["L1"]
    folder.path.unlink()
    folder.commit([])
    assert index_bytes(old) == before


def test_the_same_files_are_stored_as_they_were(old):
    def columns():
        entries = map(json.loads, index_bytes(old).splitlines()[1:])
        return [json.dumps(entry["editions"][0]["tables"][0]["columns"]) for entry in entries]

    before, sources, parts = columns(), old.warehouse.sources("L1"), old.parts()
    old.ingest(rebuild=True)
    assert not set(parts) & set(old.parts())
    assert columns() == before
    assert old.warehouse.sources("L1") == sources
