import gzip

import pytest

from relpipe.errors import InputError
from relpipe.readers.files import is_ignored
from tests.readers.samples import LOG, workbook, zipped


@pytest.mark.parametrize(
    "name",
    ["~$data.xlsx", ".~lock.data.ods#", "L1/.git/x.csv", "a.csv.part", "Thumbs.db", "a.tdms_index", "rig.JPG"],
)
def test_names_that_are_no_logs(name):
    assert is_ignored(name)
    assert not is_ignored("L1/dat00001.csv")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (lambda: b"x" * (3 << 20), "line longer than"),
        (lambda: (LOG * 20000).encode() + b"7" * (10 << 20), "line longer than"),
        (lambda: ("time" + ",v" * 6000 + "\n0" + ",1" * 6000 + "\n").encode(), "columns"),
        (lambda: ("time" + ",v" * 999 + "\n0" + ",1" * 999 + "\n" * 500_000).encode(), "nearly empty"),
        (lambda: zipped({"a.csv": bytes(40 << 20)}), "unpacks to more"),
        (lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(LOG.encode())))), "within archives"),
        (lambda: workbook(lambda book: book.add_worksheet().write_column("XFD1048575", [1, 2])), "stray cell"),
        (lambda: bytes(range(256)) * 8, "is not text"),
        (lambda: b"<html><table>", "web page"),
        (lambda: b"Nothing was measured today.\n", "no table"),
    ],
)
def test_refusals_say_why(table, content, said):
    with pytest.raises(InputError, match=f"^data.csv: .*{said}"):
        table(content())
