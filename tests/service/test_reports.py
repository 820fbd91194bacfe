import http.client

import pytest

from relpipe.errors import RelpipeError
from relpipe.service.reports import serving_reports
from tests.workspace.lab import write


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    root = tmp_path_factory.mktemp("lab")
    write(root / "configs/plan.yaml", "private")
    write(root / "reports/index.html", "all lots")
    write(root / "reports/로트 1/index.html", "one lot")
    write(root / "reports/로트 1/results.json", "{}")
    write(root / "reports/로트 1/.half.partial", "private")
    write(root / "reports/bare/units.csv", "a")
    with serving_reports(root / "reports", "127.0.0.1", 0) as running:
        yield running


def ask(server, path, method="GET", **headers):
    connection = http.client.HTTPConnection(*server.server_address)
    connection.request(method, path, headers=headers)
    reply = connection.getresponse()
    body = reply.read().decode()
    connection.close()
    return reply.status, body, reply.headers


LOT = "/%EB%A1%9C%ED%8A%B8%201"


def test_pages_and_data_are_served_with_their_types(server):
    assert ask(server, "/")[:2] == (200, "all lots")
    assert ask(server, f"{LOT}/?x=1")[:2] == (200, "one lot")
    assert ask(server, f"{LOT}/results.json")[2]["Content-Type"] == "application/json"
    status, body, headers = ask(server, "/", "HEAD")
    assert (status, body, headers["Content-Length"]) == (200, "", "8")


def test_a_folder_gets_its_slash_so_that_relative_links_work(server):
    status, _, headers = ask(server, LOT)
    assert (status, headers["Location"]) == (302, f"{LOT}/")


@pytest.mark.parametrize(
    "path",
    [
        "/../configs/plan.yaml",
        "/%2e%2e/configs/plan.yaml",
        "/..%5cconfigs%5cplan.yaml",
        f"{LOT}/.half.partial",
        "/bare/",
        "/index.html%00",
        "/" + "x" * 5000,
    ],
    ids=lambda path: path[:30],
)
def test_nothing_else_is_served(server, path):
    assert ask(server, path)[0] == 404


def test_links_out_of_reports_are_not_followed(server):
    try:
        (server.reports / "out").symlink_to(server.reports.parent / "configs", target_is_directory=True)
        (server.reports / "linked").mkdir()
        (server.reports / "linked/index.html").symlink_to(server.reports.parent / "configs/plan.yaml")
    except OSError:
        pytest.skip("this account may not make links")
    assert ask(server, "/out/plan.yaml")[0] == ask(server, "/linked/")[0] == 404


def test_it_is_read_only(server):
    assert ask(server, "/index.html", "PUT")[0] == ask(server, "/index.html", "DELETE")[0] == 501


@pytest.mark.parametrize(
    ("host", "status"),
    [("localhost:1", 200), ("[::1]:1", 200), ("lab.example", 403), ("127.0.0.1.example", 403), ("[", 403)],
)
def test_on_loopback_only_loopback_names_are_answered(server, host, status):
    assert ask(server, "/", Host=host)[0] == status


def test_a_busy_port_is_explained(server):
    with pytest.raises(RelpipeError, match="--port"), serving_reports(server.reports, *server.server_address):
        pass
