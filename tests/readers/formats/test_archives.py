import gzip

import pytest

from relpipe.errors import InputError
from relpipe.readers import limits
from relpipe.readers.files import read_file
from tests.readers.samples import LOG, READINGS, zipped
from tests.readers.views import measured


def test_archives(saved, table):
    assert measured(table(gzip.compress(LOG.encode()))) == READINGS
    packed = zipped({"a/1.csv": LOG, "__MACOSX/._1.csv": "x", "2.csv.gz": gzip.compress(LOG.encode())})
    assert {table.part: measured(table) for table in read_file(saved(packed))} == {
        "a/1.csv": READINGS,
        "2.csv.gz": READINGS,
    }
    with pytest.raises(InputError, match=r"data\.csv: b\.csv: is empty"):
        table(zipped({"a.csv": LOG, "b.csv": ""}))
    with pytest.raises(InputError, match="not yet whole"):
        table(gzip.compress(LOG.encode())[:-9])


def test_a_gzip_stream_is_measured_as_it_unpacks(table, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        table(gzip.compress((LOG * 100).encode()))
