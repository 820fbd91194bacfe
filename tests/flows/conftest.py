import pytest

from tests.flows.processes import lab_server


@pytest.fixture(scope="session")
def api(tmp_path_factory):
    with lab_server(tmp_path_factory.mktemp("prefect")) as url:
        yield url
