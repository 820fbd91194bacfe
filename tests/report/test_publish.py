import json
import os
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from relpipe.errors import InputError
from relpipe.findings import Finding
from relpipe.lot.types.lot import InputFile
from relpipe.lot.types.verdict import Verdict
from relpipe.messages import Message
from relpipe.plan.settings import Settings
from relpipe.report import folder as stored
from relpipe.report.publish import publish, withdraw
from relpipe.report.summary import read_summary
from relpipe.stats.estimate import Estimate
from tests.report.lots import PLAN, empty, lot
from tests.report.reading import text_of

SETTINGS = Settings()


def snapshot(folder):
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.rglob("*") if path.is_file()}


def test_the_same_results_touch_no_file(tmp_path):
    first = publish(lot(), tmp_path, SETTINGS)
    before = snapshot(tmp_path)
    second = publish(lot(), tmp_path, SETTINGS)
    assert (first.changed, first.revision) == (True, 1)
    assert (second.changed, second.revision) == (False, 1)
    assert snapshot(tmp_path) == before
    assert json.loads((tmp_path / "results.json").read_bytes()) == lot().to_dict()
    assert (tmp_path / "plan.yaml").read_text() == PLAN


def test_changed_results_keep_the_issued_report_and_say_what_changed(tmp_path):
    publish(lot(), tmp_path, SETTINGS)
    issued = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    later = lot(PLAN + "# retested\n", units=12, file="more.csv", judgement=Verdict("inconclusive"), findings=())
    published = publish(later, tmp_path, SETTINGS)
    assert published.revision == 2
    assert {path.name: path.read_bytes() for path in (tmp_path / "revisions" / "0001").iterdir()} == issued
    page = text_of(tmp_path / "index.html")
    for change in (
        "Pass → Inconclusive",
        "Units: 8 → 12",
        "New files: more.csv",
        "cleared: excursion",
        "was edited",
    ):
        assert change in page
    before = snapshot(tmp_path)
    publish(later, tmp_path, SETTINGS)
    assert snapshot(tmp_path) == before


def test_a_new_language_rewrites_the_page_but_adds_no_revision(tmp_path):
    publish(lot(), tmp_path, SETTINGS)
    assert not publish(lot(), tmp_path, Settings(language="ko")).changed
    assert "합격" in text_of(tmp_path / "index.html")
    assert not (tmp_path / "revisions").exists()


def test_a_table_that_is_no_longer_produced_goes(tmp_path):
    publish(lot(), tmp_path, SETTINGS)
    (tmp_path / "notes.txt").write_text("mine")
    publish(empty(), tmp_path, SETTINGS)
    assert not (tmp_path / "units.csv").exists()
    assert (tmp_path / "notes.txt").exists() and (tmp_path / "revisions" / "0001" / "units.csv").exists()


class Killed(BaseException):
    pass


def test_stopping_at_any_rename_leaves_no_mismatch_and_the_next_pass_heals(tmp_path, monkeypatch):
    old, new, rename = lot(units=3), lot(units=4), os.replace
    for survived in range(100):
        folder, allowed = tmp_path / str(survived), iter(range(survived))
        publish(old, folder, SETTINGS)

        def dying(source, target, allowed=allowed):
            if next(allowed, None) is None:
                raise Killed
            rename(source, target)

        with monkeypatch.context() as patch:
            patch.setattr(os, "replace", dying)
            try:
                publish(new, folder, SETTINGS)
                break
            except Killed:
                pass
        if (folder / "results.json").exists():
            count = len(json.loads((folder / "results.json").read_bytes())["units"])
            assert len((folder / "units.csv").read_bytes().splitlines()) == count + 1
            assert ("U03" in text_of(folder / "index.html")) == (count == 4)
        healed = publish(new, folder, SETTINGS)
        assert healed.revision == 2
        assert stored.kept_numbers(folder) == [1]
    assert 10 < survived < 99


def test_damaged_results_are_replaced_and_their_page_is_kept(tmp_path):
    publish(empty(), tmp_path, SETTINGS)
    for number, damage in enumerate(("{", "[]", '{"verdict": 7}'), 1):
        issued = (tmp_path / "index.html").read_bytes()
        (tmp_path / "results.json").write_text(damage)
        assert publish(empty(), tmp_path, SETTINGS).revision == number + 1
        assert json.loads((tmp_path / "results.json").read_bytes()) == empty().to_dict()
        assert (tmp_path / stored.revision_path(number) / "index.html").read_bytes() == issued


START = datetime(2026, 3, 2)
SIGNED = Settings(lab={"sign_off": ["Approved by"]})


def logged(rows, name="log.csv", plan="lot: L1\n", more=()):
    file = InputFile(name, f"{rows:064}", "lot", "csv", rows, 0, START + timedelta(minutes=rows))
    return replace(empty(plan), inputs=(file, *more))


@pytest.fixture
def watch(tmp_path, monkeypatch):
    def watch(result, hour, watching=True):
        monkeypatch.setattr("relpipe.report.publish._now", lambda _: str(START + timedelta(hours=hour))[:16])
        publish(result, tmp_path, SIGNED, watching=watching)
        summary = read_summary(tmp_path)
        return summary.revision, summary.interim

    return watch


def test_a_growing_log_adds_a_revision_every_six_hours_and_every_page_fit_to_sign_is_kept(tmp_path, watch):
    signable = []
    for hour in range(0, 16, 2):
        result = logged(10 + hour)
        assert watch(result, hour) == (1 + hour // 6, hour % 6 > 0)
        assert json.loads((tmp_path / "results.json").read_bytes()) == result.to_dict()
        text = text_of(tmp_path / "index.html")
        assert ("not for signing" in text) != ("Approved by" in text)
        if "Approved by" in text:
            signable.append((tmp_path / "index.html").read_bytes())
    assert [page.read_bytes() for page in sorted(tmp_path.glob("revisions/*/index.html"))] == signable
    assert "Since revision 3" in text
    before = snapshot(tmp_path)
    watch(result, 15)
    assert snapshot(tmp_path) == before
    assert watch(result, 15, watching=False) == (4, False)
    assert stored.kept_numbers(tmp_path) == [1, 2, 3]


@pytest.mark.parametrize(
    ("result", "interim"),
    [
        (logged(10, more=logged(20, "next.csv").inputs), True),
        (logged(10, more=logged(5, "forgotten.csv").inputs), False),
        (logged(9), False),
        (logged(20, "other.csv"), False),
        (logged(20, plan="lot: L1\n# edited\n"), False),
        (replace(logged(20), judgement=Verdict("fail")), False),
        (replace(logged(20), findings=(Finding("file-unread", "blocker", Message("Unread.")),)), False),
        (replace(logged(20), legs=lot().legs), False),
    ],
)
def test_anything_but_growth_is_a_revision_at_once(watch, result, interim):
    watch(logged(10), 0)
    assert watch(result, 1) == ((1, True) if interim else (2, False))


def test_a_withdrawn_report_is_kept_and_can_come_back(tmp_path):
    publish(lot(), tmp_path, SETTINGS)
    withdraw(tmp_path, SETTINGS, "line 3: <no such key>")
    before = snapshot(tmp_path)
    withdraw(tmp_path, SETTINGS, "line 3: <no such key>")
    assert snapshot(tmp_path) == before
    assert {path.name for path in tmp_path.iterdir()} == {"index.html", "summary.json", "revisions"}
    assert "line 3: <no such key>" in text_of(tmp_path / "index.html")
    assert publish(lot(), tmp_path, SETTINGS).revision == 1
    assert publish(lot(units=9), tmp_path, SETTINGS).revision == 2


def test_a_users_own_files_in_the_output_folder_are_left_alone(tmp_path):
    for name in ("units.csv", "plan.yaml"):
        (tmp_path / name).write_text("mine")
    for result in (lot(), lot(units=9), empty()):
        published = publish(result, tmp_path, SETTINGS, keep_revisions=False)
        assert ["units.csv" in problem for problem in published.problems] == [True] * bool(result.units)
    assert [(tmp_path / name).read_text() for name in ("units.csv", "plan.yaml")] == ["mine", "mine"]
    assert not (tmp_path / "revisions").exists()


def test_a_folder_that_cannot_be_written_is_an_input_error(tmp_path):
    (tmp_path / "out").write_text("a file")
    with pytest.raises(InputError, match="cannot be written"):
        publish(lot(), tmp_path / "out", SETTINGS)


def backdate(folder):
    """Makes the report look like one of 1.0.0, which named no release."""
    for name in ("results.json", "summary.json"):
        content = json.loads((folder / name).read_bytes())
        del content["release"]
        (folder / name).write_text(json.dumps(content))


def test_a_log_that_grew_across_an_upgrade_gives_a_revision_at_once(tmp_path, watch):
    watch(logged(10), 0)
    backdate(tmp_path)
    assert watch(logged(20), 1) == (2, False)
    assert "a difference may not come from the method" in text_of(tmp_path / "index.html")
    assert watch(logged(30), 2) == (2, True)
    assert read_summary(tmp_path / "revisions/0001").release == "1.0.0"


def test_an_interim_update_still_tells_the_index_of_a_moved_verdict(tmp_path, watch):
    watch(replace(logged(10), judgement=Verdict("pass")), 0)
    backdate(tmp_path)
    watch(logged(10), 1)
    assert watch(logged(20), 2) == (2, True)
    assert read_summary(tmp_path).previous_verdict == "pass"


@pytest.mark.parametrize(
    ("requirement", "old", "new", "told"),
    [
        ("{b10: 500}", (700, 900), (700, 990), "lower bound on B10 life did not change: 700 h (0.31 years)."),
        ("{b10: 500}", (700, 900), (None, None), "lower bound on B10 life: 700 h (0.31 years) → not determined."),
        ("{fit: 50}", (10, 40), (10, 70), "upper bound on the failure rate: 40.0 FIT → 70.0 FIT."),
        ("{reliability: 0.9, at: 9}", (0.95, 0.99), (0.8, 0.99), ": 95.00% → 80.0%."),
        ("{survive: 500}", (None, None), (None, None), "The verdict did not change: Pass. The files"),
    ],
)
def test_an_upgrade_tells_of_the_bound_that_the_requirement_turns_on(tmp_path, requirement, old, new, told):
    plan = PLAN.replace("{b10: 8760}", requirement)
    publish(lot(plan, judgement=Verdict("pass", estimate=Estimate(None, *old))), tmp_path, SETTINGS)
    backdate(tmp_path)
    publish(lot(plan, judgement=Verdict("pass", estimate=Estimate(None, *new))), tmp_path, SETTINGS)
    assert told in text_of(tmp_path / "index.html")


def test_bounds_on_different_quantities_are_not_compared(tmp_path):
    publish(lot(), tmp_path, SETTINGS)
    backdate(tmp_path)
    publish(lot(PLAN.replace("b10:", "b1:")), tmp_path, SETTINGS)
    page = text_of(tmp_path / "index.html")
    assert "The method changed" in page
    assert "lower bound on B1" not in page


def test_damaged_results_are_not_taken_for_an_earlier_release(tmp_path):
    publish(lot(), tmp_path, SETTINGS)
    (tmp_path / "results.json").write_text("{")
    (tmp_path / "summary.json").unlink()
    publish(lot(), tmp_path, SETTINGS)
    assert "The method changed" not in text_of(tmp_path / "index.html")
