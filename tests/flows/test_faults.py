"""Real processes and a real Prefect server. After each fault, the next run must leave everything whole."""

import json
import shutil
import signal

import duckdb
import pytest

from tests.flows.faults import LOTS, half_written, kills, prepare, wrong_readings
from tests.flows.processes import Child, call, command, relpipe
from tests.workspace.lab import first_life, plain_pass


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    return prepare(tmp_path_factory.mktemp("faults"))


@pytest.fixture
def lab(prepared, tmp_path):
    return shutil.copytree(prepared, tmp_path / "lab")


def assert_whole(lab):
    assert (wrong_readings(lab), half_written(lab)) == (None, [])
    for lot in LOTS:
        assert first_life(lab, lot) == pytest.approx(250, abs=1)


def test_kills_in_ingest_and_reporting(tmp_path, api):
    assert [kill.faults for kill in kills(tmp_path, 4, seed=9, api=api)] == [[]] * 4


def test_two_runs_at_once_do_the_work_once(lab, api):
    words = ("run", "--json", "-w", lab)
    with Child(command, *words, api=api) as one, Child(command, *words, api=api) as other:
        runs = [one.hear(), other.hear()]
    assert [run.code for run in runs] == [0, 0]
    assert sorted(json.loads(run.out)["analysed"] for run in runs) == [[], list(LOTS)]
    assert_whole(lab)


def run_with_little_space(tell, limit, lab):
    import resource

    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
    return command(tell, "run", "-w", lab)


@pytest.mark.skipif(not hasattr(signal, "SIGXFSZ"), reason="needs a limit on the size of files")
@pytest.mark.parametrize("limit", [3_000, 40_000], ids=["in ingest", "in reporting"])
def test_a_failed_write(lab, api, limit):
    failed = call(run_with_little_space, limit, lab, api=api)
    assert failed.code in (1, 2)
    assert "File too large" in failed.err
    assert "Traceback" not in failed.err
    assert half_written(lab) == []
    assert relpipe("run", "-w", lab, api=api).code == 0
    assert_whole(lab)


def test_a_corrupt_parquet_file(lab, api):
    plain_pass(lab)
    path = max(lab.glob("warehouse/**/*.parquet"), key=lambda path: path.stat().st_size)
    path.write_bytes(path.read_bytes()[:200])
    assert relpipe("run", "-w", lab, api=api).code == 0
    assert relpipe("verify", "-w", lab).code == 0
    assert_whole(lab)


def test_a_user_s_open_connection(lab, api):
    with duckdb.connect(str(lab / "warehouse/relpipe.duckdb")):
        assert relpipe("run", "-w", lab, api=api).code == 0
    assert_whole(lab)
