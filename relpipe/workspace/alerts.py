"""The webhook: one JSON POST for each changed verdict, new failure and log gone quiet.

Alerts are the difference between the lots' records and what was last told, so one that a kill or an outage
kept from going out is sent by a later pass.
"""

import time
from collections.abc import Iterable, Iterator
from copy import deepcopy
from typing import Any
from urllib.parse import quote

from relpipe.plan.settings import Settings
from relpipe.workspace.folders import Workspace, read_state, write_state
from relpipe.workspace.quiet_logs import is_quiet, quiet_message
from relpipe.workspace.report_records import LotRecord

_TIMEOUT = 5.0


def send_alerts(
    workspace: Workspace, settings: Settings, records: Iterable[LotRecord], reports_url: str | None
) -> str | None:
    """Returns what went wrong, if anything. With no webhook it still keeps count, so adding one brings no flood."""
    path = workspace.state / "told.json"
    before = read_state(path)
    sent = deepcopy(before)
    try:
        for record in records:
            known = sent.setdefault(record.lot, {})
            for topic, value, alert in _changes(record, known, settings.quiet_after):
                if alert and settings.webhook:
                    link = report_link(workspace, record.lot, reports_url)
                    if failure := _post(settings.webhook, {**alert, "lot": record.lot, "report": link}):
                        return f"the webhook was not told ({failure}). It will be tried again."
                known[topic] = value
    finally:
        if sent != before:
            write_state(path, sent)
    return None


def report_link(workspace: Workspace, lot: str, reports_url: str | None) -> str:
    if reports_url:
        return f"{reports_url}{quote(lot)}/index.html"
    return (workspace.reports / lot / "index.html").as_uri()


def _changes(record: LotRecord, known: dict[str, Any], limit: float) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    """Each topic that has changed, its new value, and the alert for it, which is empty if none is called for."""
    if record.state == "started":
        return
    lot, verdict, previous = record.lot, record.verdict or "withdrawn", known.get("verdict", "none")
    if verdict != previous:
        text = f"Lot {lot}: the verdict is now {verdict} (it was {previous})."
        yield "verdict", verdict, {"event": "verdict", "verdict": verdict, "previous": previous, "text": text}
    if record.state != "reported":
        return
    if (new := record.failures - known.get("failures", 0)) != 0:
        text = f"Lot {lot}: {new} more failed, {record.failures} of {record.units} units in all."
        alert = {"event": "failure", "new": new, "failures": record.failures, "text": text}
        yield "failures", record.failures, alert if new > 0 else {}
    for feed in record.feeds:
        if known.get(feed.name) != feed.content and is_quiet(feed, limit, time.time()):
            yield (
                feed.name,
                feed.content,
                {"event": "quiet", "log": feed.name, "text": f"Lot {lot}: {quiet_message(feed)}"},
            )


def _post(url: str, alert: dict[str, Any]) -> str | None:
    """The trouble is worded without the URL, which often holds a token."""
    import httpx

    try:
        reply = httpx.post(url, json=alert, timeout=_TIMEOUT)
    except (httpx.InvalidURL, httpx.UnsupportedProtocol):
        return "webhook: must be an http:// or https:// address"
    except httpx.HTTPError as error:
        return f"no answer: {type(error).__name__}"
    return None if reply.is_success else f"it answered {reply.status_code}"
