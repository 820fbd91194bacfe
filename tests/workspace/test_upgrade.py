"""release_1_0_0/ is a workspace that 1.0.0 made. Its one simulated lot passed a B10 life of 500 h by far."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

from relpipe.cli.pipeline import app
from relpipe.lot import analysis
from relpipe.report.folder import kept_numbers
from relpipe.stats.estimate import Estimate
from relpipe.version import VERSION
from relpipe.workspace.audit import audit
from tests.report.reading import text_of
from tests.workspace.lab import open_update, plain_pass, results, write

METHOD_CHANGED = f"The method changed, from that of relpipe 1.0.0 to that of {VERSION}."


@pytest.fixture
def old(tmp_path):
    return shutil.copytree(Path(__file__).with_name("release_1_0_0"), tmp_path / "old")


@pytest.fixture
def stricter_method(monkeypatch):
    """Makes this release answer inconclusive, with a lower bound of 400 h."""
    analyse = analysis.analyse_lot

    def stricter(*arguments):
        result = analyse(*arguments)
        verdict = replace(result.judgement, outcome="inconclusive", estimate=Estimate(1200.0, 400.0, 1500.0))
        return replace(result, judgement=verdict)

    monkeypatch.setattr(analysis, "analyse_lot", stricter)


def relpipe(root, *words):
    return CliRunner().invoke(app, [*words, "-w", str(root)], catch_exceptions=False)


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def edit(path, change):
    content = json.loads(path.read_bytes())
    change(content)
    write(path, json.dumps(content))


def test_verify_accepts_an_earlier_report_and_says_that_it_did_not_recompute_it(old, stricter_method):
    printed = relpipe(old, "verify")
    assert printed.exit_code == 0
    assert "relpipe 1.0.0, so it was not recomputed" in printed.stdout
    answer = json.loads(relpipe(old, "verify", "--json").stdout)
    assert (answer["reports"], answer["recomputed"], answer["problems"]) == (1, 0, [])
    assert [note["file"] for note in answer["notes"]] == ["reports/L1/results.json"]


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        (lambda report: report["inputs"][0].update(sha256="0" * 64), "other files"),
        (lambda report: report["inputs"].clear(), "other files"),
        (lambda report: report.pop("inputs"), "cannot be checked"),
        (lambda report: report.update(verdict="fail"), "verdict is 'fail', not 'pass'"),
        (lambda report: report["use"]["b10"].update(lower=999.0), "b10/lower is 999.0"),
    ],
    ids=["hash", "file", "inputs", "verdict", "bound"],
)
def test_verify_finds_an_earlier_report_edited(old, change, problem):
    edit(old / "reports/L1/results.json", change)
    checked = audit(open_update(old))
    assert problem in checked.problems[0].text
    assert checked.notes == ()


def test_verify_finds_the_raw_copy_of_an_earlier_report_edited(old):
    [copy] = (old / "warehouse/raw").glob("*/*.csv")
    copy.chmod(0o644)
    copy.write_bytes(copy.read_bytes().replace(b"U01", b"U99"))
    assert relpipe(old, "verify").exit_code == 1


def test_verify_finds_that_the_archive_has_moved_on_from_an_earlier_report(old):
    write(old / "inbox/L1/more.csv", "unit,time,status\nU21,90,failed\n")
    update = open_update(old)
    update.warehouse.ingest(update.settings.read_options)
    assert "other files" in audit(update).problems[0].text


@pytest.mark.parametrize("witness", ["index.html", "summary.json", "L1.json"])
@pytest.mark.parametrize("change", [lambda report: report.pop("release"), lambda report: report.update(release=9)])
def test_a_current_report_cannot_pose_as_another_release(old, witness, change):
    plain_pass(old)
    edit(old / "reports/L1/results.json", change)
    for path in (old / "reports/L1/index.html", old / "reports/L1/summary.json", old / ".relpipe/lots/L1.json"):
        if path.name != witness:
            path.unlink()
    assert f"says that {VERSION} made it" in audit(open_update(old)).problems[0].text


@pytest.mark.parametrize("watching", [False, True])
def test_the_next_run_keeps_the_report_and_says_that_the_verdict_stands(old, watching):
    folder = old / "reports/L1"
    issued = files(folder)
    assert "Release 1.0.0 made 1 report" in relpipe(old, "status").stdout
    assert plain_pass(old, watching=watching)[0] == ["L1"]
    assert files(folder / "revisions/0001") == issued
    assert results(old, "L1")["release"] == VERSION
    page = text_of(folder / "index.html")
    for sentence in (METHOD_CHANGED, "The verdict did not change: Pass.", "The files and the plan are the same."):
        assert sentence in page
    assert "1.0.0" not in relpipe(old, "status").stdout + text_of(old / "reports/index.html")
    checked = audit(open_update(old))
    assert (checked.recomputed, checked.problems, checked.notes) == (1, (), ())


def test_a_verdict_that_moves_is_put_down_to_the_method_everywhere(old, stricter_method, hook):
    write(old / "relpipe.yaml", f"webhook: {hook.url}")
    for everything in (False, True):  # a nightly run must not erase what the first run said
        plain_pass(old, everything=everything)
        page = text_of(old / "reports/L1/index.html")
        assert "Under relpipe 1.0.0 the verdict was Pass." in page
        assert "Verdict: Pass → Inconclusive. The lower bound on B10 life: 894 h → 400 h." in page
        assert "was Pass under relpipe 1.0.0" in text_of(old / "reports/index.html")
        [note] = json.loads(relpipe(old, "status", "--json").stdout)["notes"]
        assert f"was pass under relpipe 1.0.0, and is inconclusive under {VERSION}" in note["text"]
    [alert] = hook.heard
    assert (alert["previous"], alert["previous_release"], alert["release"]) == ("pass", "1.0.0", VERSION)


def test_a_later_change_is_not_put_down_to_the_method(old, hook):
    write(old / "relpipe.yaml", f"webhook: {hook.url}")
    issued, plan = files(old / "reports/L1"), old / "configs/lots/L1.yaml"
    plain_pass(old)
    write(plan, plan.read_text(encoding="utf-8").replace("b10: 500", "b10: 9000"))
    plain_pass(old)
    assert "method changed" not in text_of(old / "reports/L1/index.html")
    assert [(alert["verdict"], "release" in alert) for alert in hook.heard] == [("fail", False)]
    assert files(old / "reports/L1/revisions/0001") == issued


def test_the_change_is_told_after_a_withdrawal_and_with_no_records(old):
    plan = old / "configs/lots/L1.yaml"
    valid, issued = plan.read_text(encoding="utf-8"), files(old / "reports/L1")
    shutil.rmtree(old / ".relpipe")
    for text in (valid + "mistake: 1\n", valid):
        write(plan, text)
        plain_pass(old)
    assert kept_numbers(old / "reports/L1") == [1]
    assert files(old / "reports/L1/revisions/0001") == issued
    assert METHOD_CHANGED in text_of(old / "reports/L1/index.html")


def test_a_report_that_lost_its_summary_is_kept_with_its_plan(old):
    (old / "reports/L1/summary.json").unlink()
    plain_pass(old)
    assert {"index.html", "results.json", "plan.yaml"} <= set(files(old / "reports/L1/revisions/0001"))
    assert METHOD_CHANGED in text_of(old / "reports/L1/index.html")
