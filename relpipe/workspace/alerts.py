"""Send the webhook one JSON POST for each changed verdict, new failure and log that has gone quiet.

An alert is a difference between a lot's record and what .relpipe/told.json says was last sent. One that a kill or
an outage kept from going out is therefore sent by a later update.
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
    """Send the alerts that are due, and return what went wrong, or None.

    Sending stops at the first failure. With no webhook the changes are still recorded, so that adding one later
    does not bring a flood of old alerts.
    """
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
    """Return the address of a lot's report: under `reports_url` if it is served, or else a file: URL."""
    if reports_url:
        return f"{reports_url}{quote(lot)}/index.html"
    return (workspace.reports / lot / "index.html").as_uri()


def _changes(record: LotRecord, known: dict[str, Any], limit: float) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    """Yield each topic that differs from `known`, with its new value and its alert.

    A topic is the verdict, the number of failures or a feed. The alert is empty when the number of failures has
    fallen. `limit` is the seconds after which a feed counts as quiet.
    """
    if record.state == "started":
        return
    lot, verdict, previous = record.lot, record.verdict or "withdrawn", known.get("verdict", "none")
    if verdict != previous:
        text = f"Lot {lot}: the verdict is now {verdict} (it was {previous})."
        alert: dict[str, Any] = {"event": "verdict", "verdict": verdict, "previous": previous, "text": text}
        if previous == record.previous_verdict:
            alert |= {"release": record.release, "previous_release": record.previous_release}
            alert["text"] += f" The method changed, from relpipe {record.previous_release} to {record.release}."
        yield "verdict", verdict, alert
    if record.state != "reported":
        return
    if (new := record.failures - known.get("failures", 0)) != 0:
        text = f"Lot {lot}: {new} more failed, {record.failures} of {record.units} units in all."
        alert = {"event": "failure", "new": new, "failures": record.failures, "text": text}
        yield "failures", record.failures, alert if new > 0 else {}
    for feed in record.feeds:
        if known.get(feed.name) != feed.content and is_quiet(feed, limit, time.time()):
            text = f"Lot {lot}: {quiet_message(feed)}"
            yield feed.name, feed.content, {"event": "quiet", "log": feed.name, "text": text}


def _post(url: str, alert: dict[str, Any]) -> str | None:
    """Post one alert, and return what went wrong, or None. The text leaves out the URL, which may hold a token."""
    import httpx

    try:
        reply = httpx.post(url, json=alert, timeout=_TIMEOUT)
    except (httpx.InvalidURL, httpx.UnsupportedProtocol):
        return "webhook: must be an http:// or https:// address"
    except httpx.HTTPError as error:
        return f"no answer: {type(error).__name__}"
    return None if reply.is_success else f"it answered {reply.status_code}"
