"""release_1_0_0_workbook/ is a workspace that 1.0.0 made, whose inbox was then emptied.

Its simulated workbook shows drifts of 8% against a limit of 5%. 1.0.0 read them as 0.08, and passed the lot.
"""

import os
import shutil
from pathlib import Path

import pytest

from relpipe.workspace.audit import audit
from tests.report.reading import text_of
from tests.store.faults import DONE, faulty_ingests
from tests.store.lab import Lab
from tests.workspace.lab import open_update, plain_pass, results

FIXTURE = Path(__file__).with_name("release_1_0_0_workbook")


@pytest.fixture
def old(tmp_path):
    return Lab(shutil.copytree(FIXTURE, tmp_path / "old"))


def stored_format(lab):
    return (lab.warehouse.root / "raw/format.txt").read_text(encoding="utf-8").split()[-1]


def greatest_drift(lab):
    return max(lab.warehouse.sources("L1")[0].tables[0].data["c2"].to_pylist())


def test_looking_changes_nothing_and_shows_the_new_reading(old):
    assert greatest_drift(old) == 8.3
    assert audit(open_update(old.workspace)).problems == ()
    assert open_update(old.workspace).read_status().stale == ("L1",)
    assert stored_format(old) == "1"


def test_a_query_reads_the_files_again_first(old):
    assert old.sql("select count(*), max(value), any_value(value_unit) from readings") == [(9, 8.3, "%")]
    assert stored_format(old) == "2"


def test_the_next_run_reads_the_files_again_and_says_so(old):
    assert results(old.workspace, "L1")["verdict"] == "pass"
    assert plain_pass(old.workspace)[0] == ["L1"]
    assert (results(old.workspace, "L1")["verdict"], results(old.workspace, "L1")["format"]) == ("fail", 1)
    page = old.workspace / "reports/L1/index.html"
    for sentence in ("read again by newer readers", "Verdict: Pass → Fail.", "L1/drift.xlsx 9 → 15"):
        assert sentence in text_of(page)
    assert audit(open_update(old.workspace)).problems == ()
    plan = old.workspace / "configs/lots/L1.yaml"
    plan.write_bytes(plan.read_bytes().replace(b"above: 5", b"above: 9"))
    plain_pass(old.workspace)
    assert "read again" not in text_of(page)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_an_upgrade_may_be_killed(old):
    index = next(old.warehouse.root.glob("index/L1-*.jsonl"))
    first = index.read_bytes()
    with faulty_ingests(old.workspace) as attempt:
        for step in range(1, 200, 2):
            shutil.rmtree(old.warehouse.root)
            shutil.copytree(FIXTURE / "warehouse", old.warehouse.root)
            ended = attempt("kill", step)
            assert stored_format(old) == "2" or b'"percentages"' not in index.read_bytes()
            assert greatest_drift(old) == 8.3
            old.ingest()
            assert (greatest_drift(old), old.warehouse.verify().problems) == (8.3, ())
            if ended == DONE:
                break
    assert (ended, step > 10, index.read_bytes() != first) == (DONE, True, True)
