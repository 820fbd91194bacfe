import pytest

from relpipe.readers import text
from relpipe.readers.files import read_file
from relpipe.readers.interpret import interpret
from relpipe.readers.table import ReadOptions


@pytest.fixture
def saved(tmp_path):
    """Writes text or bytes to a file."""

    def save(content, name="data.csv", saved_as="utf-8"):
        path = tmp_path / name
        path.write_bytes(content.encode(saved_as) if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def table(saved):
    """The one table of a file with this content."""

    def read(content, saved_as="utf-8", **options):
        (only,) = read_file(saved(content, saved_as=saved_as), ReadOptions(**options))
        return only

    return read


@pytest.fixture
def record(table):
    """That table, interpreted."""

    def read(content, columns=None, **options):
        return interpret(table(content, **options), file="data.csv", columns=columns or {})

    return read


@pytest.fixture
def small_blocks(monkeypatch):
    """Makes a file of a few kilobytes go the way of a large one."""
    monkeypatch.setattr(text, "FIRST_BLOCK", 2048)
    monkeypatch.setattr(text, "BLOCK", 8192)
