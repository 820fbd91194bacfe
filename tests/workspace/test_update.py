import shutil

import pytest

from relpipe.errors import InputError
from relpipe.workspace.audit import audit, differences
from relpipe.workspace.folders import Workspace
from relpipe.workspace.lot_job import report_lot
from tests.workspace.lab import first_life, make_lab, open_update, plain_pass, results, write, write_log, write_plan

CHAMBER = "timestamp,temperature\n2026-03-02 09:00,85\n2026-03-02 10:00,85\n"


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    root = make_lab(tmp_path_factory.mktemp("lab"), "A", "B")
    assert plain_pass(root)[0] == ["A", "B"]
    return root


@pytest.fixture
def lab(reported, tmp_path):
    return shutil.copytree(reported, tmp_path / "lab")


def due(root):
    update = open_update(root)
    return update.due_lots(update.read_status())


def test_a_second_pass_has_no_work(reported):
    assert first_life(reported, "A") == pytest.approx(250)
    update = open_update(reported)
    assert (update.has_files_to_store(), due(reported)) == (False, [])
    assert open_update(reported, everything=True).due_lots(update.read_status()) == ["A", "B"]


def test_new_readings_touch_only_their_lot(lab):
    write_log(lab, "B", range(200, 300), "later.csv")
    assert plain_pass(lab)[0] == ["B"]
    assert results(lab, "B")["legs"]["hot"]["failures"] == 1


@pytest.mark.parametrize(
    ("change", "lots"),
    [
        (lambda lab: write_plan(lab, "A", limit=0.4), ["A"]),
        (lambda lab: (lab / "reports/B/index.html").unlink(), ["B"]),
        (lambda lab: write(lab / ".relpipe/lots/B.json", "{"), ["B"]),
        (lambda lab: write(lab / "relpipe.yaml", "language: ko"), ["A", "B"]),
        (lambda lab: write(lab / "relpipe.yaml", "port: 9000"), []),
        (lambda lab: shutil.rmtree(lab / "inbox"), []),
    ],
    ids=["plan", "report", "record", "language", "port", "emptied inbox"],
)
def test_what_makes_a_lot_due(lab, change, lots):
    change(lab)
    assert due(lab) == lots


def test_a_new_release_makes_every_lot_due(lab, monkeypatch):
    monkeypatch.setattr("relpipe.workspace.status.VERSION", "99")
    assert due(lab) == ["A", "B"]


def test_a_chamber_log_touches_the_lots_that_name_it(lab):
    write_plan(lab, "A", extra="    chamber: oven\n    stress: {temperature: 85}\n")
    plain_pass(lab)
    write(lab / "inbox/oven/march.csv", CHAMBER)
    assert plain_pass(lab)[0] == ["A"]


def test_a_log_without_a_plan_waits_and_is_no_problem(lab):
    write_log(lab, "C")
    analysed, status = plain_pass(lab)
    assert (analysed, status.problems, [note.file for note in status.notes]) == ([], (), ["inbox/C"])


def test_an_unread_file_is_told_once_on_every_pass_until_it_is_fixed(lab):
    (lab / "inbox/A/bad.csv").write_bytes(bytes(range(256)) * 4)
    for expected in (["A"], []):
        analysed, status = plain_pass(lab)
        assert analysed == expected
        assert [problem.file for problem in status.problems] == ["inbox/A/bad.csv"]
    write_log(lab, "A", range(200, 210), "bad.csv")
    assert plain_pass(lab)[1].problems == ()


def test_a_row_that_only_the_analysis_refuses_stays_a_problem(lab):
    write(lab / "configs/lots/C.yaml", "lot: C")
    write(lab / "inbox/C/life.csv", "time,status\n100,failed\n-5,failed\n")
    plain_pass(lab)
    analysed, status = plain_pass(lab)
    assert analysed == []
    assert "life.csv" in str(status.problems[0])


@pytest.mark.parametrize("records_lost", [False, True])
def test_an_invalid_plan_withdraws_its_verdict_until_it_is_fixed(lab, records_lost):
    if records_lost:
        shutil.rmtree(lab / ".relpipe")
    write(lab / "configs/lots/A.yaml", "lot: A\nrequirment: {b10: 5}\n")
    for _ in range(2):
        status = plain_pass(lab)[1]
        assert "line 2" in status.problems[0].text
    assert not (lab / "reports/A/results.json").exists()
    assert "requirment" in (lab / "reports/A/index.html").read_text(encoding="utf-8")
    assert [(lot.verdict, lot.report) for lot in status.lots()] == [(None, "plan invalid"), ("pass", "current")]
    assert open_update(lab).warehouse.saved_results() == {"B"}
    write_plan(lab, "A")
    assert plain_pass(lab)[0] == ["A"]


def test_a_crash_withdraws_one_lot_spares_the_others_and_is_retried(lab):
    def crash_on_a(job):
        return 1 / 0 if job.plan.lot == "A" else report_lot(job)

    status = plain_pass(lab, crash_on_a, everything=True)[1]
    assert [lot.report for lot in status.lots()] == ["analysis failed", "current"]
    assert "ZeroDivisionError" in status.problems[0].text
    assert not (lab / "reports/A/results.json").exists()
    assert plain_pass(lab, retry_after=300)[0] == []
    analysed, status = plain_pass(lab)
    assert (analysed, status.problems) == (["A"], ())


def die_on_a(job):
    record = report_lot(job)
    if record.lot == "A":
        raise SystemExit
    return record


def test_a_plan_changed_back_after_a_kill_is_still_analysed(lab):
    write_plan(lab, "A", limit=0.4)
    with pytest.raises(SystemExit):
        plain_pass(lab, die_on_a)
    write_plan(lab, "A")
    plain_pass(lab)
    assert first_life(lab, "A") == pytest.approx(250)


def test_a_lot_that_keeps_killing_the_process_goes_last(lab):
    for lot in "AB":
        write_plan(lab, lot, limit=0.4)
    for _ in range(3):
        with pytest.raises(SystemExit):
            plain_pass(lab, die_on_a)
    assert due(lab) == ["A"]


def test_a_removed_plan_leaves_its_report_on_disk(lab):
    (lab / "configs/lots/A.yaml").unlink()
    status = plain_pass(lab)[1]
    assert [lot.lot for lot in status.lots()] == ["B"]
    assert first_life(lab, "A") == pytest.approx(250)


def test_another_folder_is_no_workspace(tmp_path):
    with pytest.raises(InputError, match="relpipe init"):
        Workspace.open(tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_verify_uses_the_plan_kept_with_the_report(lab):
    write_plan(lab, "A", limit=0.4)
    checked = audit(open_update(lab))
    assert (checked.reports, checked.problems) == (2, ())


def test_verify_finds_an_edited_number_and_a_missing_report(lab):
    path = lab / "reports/A/results.json"
    write(path, path.read_text(encoding="utf-8").replace(repr(results(lab, "A")["use"]["b10"]["lower"]), "999.0"))
    (lab / "reports/B/results.json").unlink()
    edited, missing = audit(open_update(lab)).problems
    assert "use/b10/lower is 999.0" in edited.text
    assert missing.file == "reports/B"


def test_verify_tells_when_the_archive_has_moved_on(lab):
    write_log(lab, "A", range(200, 210), "later.csv")
    update = open_update(lab)
    update.warehouse.ingest(update.settings.read_options)
    [problem] = audit(update).problems
    assert "out of date" in problem.text


def test_differences_allow_rounding_and_nothing_else():
    fresh = {"a": [1.0, None], "b": "pass"}
    assert list(differences({"a": [1 + 1e-9, None], "b": "pass"}, fresh)) == []
    assert len(list(differences({"a": [1.0001, 0.0], "c": 1}, fresh))) == 4
    assert list(differences({"a": [1.0], "b": "pass"}, fresh)) == ["a has 1 entries, not 2"]


def test_the_index_is_written_only_when_it_would_differ(lab):
    page = lab / "reports/index.html"
    plain_pass(lab)
    written = page.stat().st_mtime_ns
    plain_pass(lab)
    assert page.stat().st_mtime_ns == written

    write(lab / "inbox/loose.csv", CHAMBER)
    plain_pass(lab)
    assert "loose.csv" in page.read_text(encoding="utf-8")
    page.write_text("spoilt")
    plain_pass(lab)
    assert "loose.csv" in page.read_text(encoding="utf-8")
