"""`relpipe run` with real Prefect servers: its own, a lab's, and under Dask."""

import json
import os
import re
import shutil
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import httpx
import pytest

from relpipe.flows.runtime.telemetry import SWITCHES
from relpipe.workspace.folders import Workspace
from tests.flows.processes import Child, call, command, relpipe, until
from tests.workspace.lab import first_life, make_lab, plain_pass, results, write, write_plan


def task_runs(lab):
    [database] = lab.glob(".relpipe/prefect/*.db")
    with closing(sqlite3.connect(database)) as connection:
        return connection.execute("select name, state_type from task_run order by name").fetchall()


def test_run_starts_its_own_server_and_mends_a_broken_database(tmp_path):
    lab = make_lab(tmp_path / "a lab #1 (50%?)", "A")
    write(lab / "configs/lots/B.yaml", "lot: B\nlegz: {}")
    ran = relpipe("run", "-w", lab)
    assert (ran.code, ran.err.count("\n")) == (1, 1)
    assert ran.err.startswith("configs/lots/B.yaml, line 2")
    assert task_runs(lab) == [("report A", "COMPLETED"), ("store 1 file", "COMPLETED")]

    for database in lab.glob(".relpipe/prefect/*.db*"):
        database.write_bytes(b"cut short")
    (lab / "configs/lots/B.yaml").unlink()
    write_plan(lab, "A", limit=0.4)
    assert relpipe("run", "-w", lab).code == 0
    assert first_life(lab, "A") == pytest.approx(300)


def test_a_run_with_nothing_to_do_loads_neither_prefect_nor_the_analysis(tmp_path):
    plain_pass(make_lab(tmp_path, "A"))
    words = [sys.executable, "-X", "importtime", "-m", "relpipe", "run", "--json", "-w", tmp_path]
    ran = subprocess.run(words, capture_output=True, text=True, check=True)
    assert json.loads(ran.stdout)["lots"] == [
        {"lot": "A", "verdict": "pass", "units": 4, "failures": 0, "report": "current"}
    ]
    assert not {"prefect", "scipy", "jinja2"} & {line.split()[-1] for line in ran.stderr.splitlines()}


def test_telemetry_is_off_before_any_flow_module_loads():
    code = "import json, os, relpipe.flows; print(json.dumps(dict(os.environ)))"
    environment = {**os.environ, **dict.fromkeys(SWITCHES, "on")}
    seen = json.loads(subprocess.check_output([sys.executable, "-c", code], env=environment))
    assert SWITCHES.items() <= seen.items()


def test_prefect_is_imported_only_by_the_package_that_switches_its_telemetry_off():
    root = Path(__file__).parents[2]
    importers = {
        folder
        for folder in ("relpipe", "flows")
        for path in (root / folder).rglob("*.py")
        if re.search(rb"^\s*(from|import) prefect", path.read_bytes(), re.MULTILINE)
    }
    assert importers == {"flows"}


def run_with_a_flaky_disk(tell, lab):
    from relpipe.flows import pipeline

    real, errors = pipeline.report_lot, {"A": [OSError("share away")], "B": [ValueError("bug")] * 9}

    def flaky(job):
        if errors[job.plan.lot]:
            raise errors[job.plan.lot].pop()
        return real(job)

    pipeline.report_lot = flaky
    return command(tell, "run", "-w", lab)


def test_on_the_lab_s_server_a_disk_error_is_retried_and_a_crash_is_not(tmp_path, api):
    lab = make_lab(tmp_path, "A", "B")
    ran = call(run_with_a_flaky_disk, lab, api=api)
    assert (ran.code, ran.err.count("\n")) == (1, 1)
    assert list(lab.glob(".relpipe/prefect/*.db")) == []

    def ended():
        ours = {"flow_runs": {"tags": {"all_": [Workspace(lab).label]}}}
        runs = httpx.post(f"{api}/task_runs/filter", json=ours, trust_env=False).json()
        states = {run["name"]: (run["state_type"], run["run_count"]) for run in runs if run["end_time"]}
        return states if len(states) == 3 else None

    states = until(ended)
    assert (states["report A"], states["report B"]) == (("COMPLETED", 2), ("FAILED", 1))


def test_a_lab_s_server_that_is_down_is_explained(tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        ran = relpipe("run", "-w", make_lab(tmp_path, "A"), api=f"http://127.0.0.1:{deaf.getsockname()[1]}/api")
    assert ran.code == 2
    assert "PREFECT_API_URL" in ran.err


def run_noting_processes(tell, lab):
    from relpipe.workspace import update

    real, writers = update.write_record, set()

    def noting(workspace, record):
        import psutil

        writers.update(child.pid for child in psutil.Process().children())
        real(workspace, record)

    update.write_record = noting
    return command(tell, "run", "-w", lab), writers


def lab_cluster(tell):
    import multiprocessing

    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp", **options) as cluster:
        tell(cluster.scheduler_address)
        multiprocessing.parent_process().join()


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    pytest.importorskip("distributed")
    root = tmp_path_factory.mktemp("dask")
    fresh = make_lab(root / "fresh", "A", "B", "C")
    write_plan(fresh, "B", limit=0.7, b10=500)
    plain_pass(shutil.copytree(fresh, root / "local"))
    return root


def assert_same_as_local(lab, local):
    for lot in "ABC":
        assert results(lab, lot) == results(local / "local", lot)


def test_a_local_cluster_of_processes_gives_the_same_results(local, api):
    lab = shutil.copytree(local / "fresh", local / "workers")
    write(lab / "relpipe.yaml", "dask: {workers: 2}")
    ran, children = call(run_noting_processes, lab, api=api)
    assert (ran.code, ran.err) == (0, "")
    assert len(children) >= 2
    assert_same_as_local(lab, local)


def test_a_scheduler_s_address_gives_the_same_results(local, api):
    lab = shutil.copytree(local / "fresh", local / "address")
    with Child(lab_cluster) as cluster:
        write(lab / "relpipe.yaml", f"dask: {{address: '{cluster.hear()}'}}")
        ran = relpipe("run", "-w", lab, api=api)
    assert (ran.code, ran.err) == (0, "")
    assert_same_as_local(lab, local)
