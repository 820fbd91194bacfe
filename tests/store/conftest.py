import pytest

from relpipe.store.views import catalog
from tests.store.lab import Lab


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path / "lab")


@pytest.fixture
def no_catalog_file(monkeypatch):
    """Writing relpipe.duckdb is most of the cost of a new workspace, and `query` does not use it."""
    monkeypatch.setattr(catalog, "_renewed_in_place", lambda layout, definitions: True)
