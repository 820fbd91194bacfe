import time
from dataclasses import replace

import pytest

from relpipe.plan.settings import Settings
from relpipe.workspace.alerts import send_alerts
from relpipe.workspace.folders import Workspace
from relpipe.workspace.quiet_logs import is_quiet
from relpipe.workspace.report_records import Feed, LotRecord
from tests.workspace.lab import make_lab, plain_pass, write, write_log, write_plan

PASSING = LotRecord("L 1", "L1.yaml", "key", "reported", 0.0, verdict="pass", units=10, failures=1)


@pytest.fixture
def tell(hook, tmp_path):
    """Sends a record's alerts, after PASSING was noted with no webhook set."""
    send_alerts(Workspace(tmp_path), Settings(), [PASSING], None)
    return lambda record: send_alerts(Workspace(tmp_path), Settings(webhook=hook.url), [record], "http://lab/")


def test_only_changes_are_told_and_only_once(hook, tell):
    tell(PASSING)
    assert hook.heard == []
    for _ in range(2):
        tell(replace(PASSING, verdict="fail", failures=3))
    verdict, failure = hook.heard
    assert (verdict["previous"], verdict["verdict"]) == ("pass", "fail")
    assert (failure["event"], failure["new"], failure["report"]) == ("failure", 2, "http://lab/L%201/index.html")


def test_a_withdrawn_report_is_told_and_its_return_brings_no_old_failures(hook, tell):
    tell(LotRecord("L 1", "L1.yaml", "key", "failed", 0.0))
    tell(PASSING)
    assert [alert["verdict"] for alert in hook.heard] == ["withdrawn", "pass"]


def test_an_undelivered_alert_goes_out_later(hook, tell):
    hook.status = 500
    trouble = tell(replace(PASSING, verdict="fail"))
    assert "500" in trouble
    assert "token" not in trouble
    hook.status = 200
    assert tell(replace(PASSING, verdict="fail")) is None
    assert len(hook.heard) == 1


def test_each_silence_is_told_once(hook, tell):
    for content, age in (("a", 10), ("a", 90_000), ("a", 95_000), ("b", 10), ("b", 90_000)):
        tell(replace(PASSING, feeds=(Feed("leg hot", content, time.time() - age),)))
    assert [alert["event"] for alert in hook.heard] == ["quiet", "quiet"]


def test_a_leg_is_not_quiet_in_a_pause_or_after_its_end():
    feed = Feed("leg", "a", changed=0, end=1000, pauses=((50, 500),))
    assert [is_quiet(feed, 100, now) for now in (400, 590, 610, 1001)] == [False, False, True, False]


def test_silence_survives_a_new_analysis_and_ends_with_new_readings(hook, tmp_path, monkeypatch):
    lab = make_lab(tmp_path, "A")
    write(lab / "relpipe.yaml", f"webhook: {hook.url}\nquiet_after: 1h")
    assert plain_pass(lab)[1].notes == ()
    later = time.time() + 7200
    monkeypatch.setattr(time, "time", lambda: later)
    write_plan(lab, "A", b10=21)
    assert "no new readings for leg hot" in plain_pass(lab)[1].notes[0].text
    write_log(lab, "A", range(260))
    assert plain_pass(lab)[1].notes == ()
    assert [alert["event"] for alert in hook.heard] == ["verdict", "quiet", "failure"]
