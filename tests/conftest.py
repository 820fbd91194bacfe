import os
from pathlib import Path

import pytest
from hypothesis import settings

from relpipe.lot.tables.interpret import interpret
from relpipe.readers.files import read_file
from relpipe.readers.parse import text
from relpipe.readers.table import ReadOptions

# Importing prefect starts its analytics, so they go off before any test module loads.
os.environ["DO_NOT_TRACK"] = "1"
os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"] = "false"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real instrument files and published data sets, kept beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the shared folder of outside files is not beside this checkout")
    return folder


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
