"""Which logs a running lot is waiting on, and which of them have gone quiet."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

from relpipe.lot.tables.names import matches_file
from relpipe.workspace.folders import digest
from relpipe.workspace.report_records import Feed

if TYPE_CHECKING:
    from relpipe.lot.types.inputs import LotFiles
    from relpipe.lot.types.lot import LotResult


def running_feeds(result: "LotResult", files: "LotFiles", zone: str | None, now: float) -> Iterator[Feed]:
    """A leg runs until its `end`, or until it has earned its `duration`. Typed sheets are never waited on."""
    for name, leg in result.plan.legs.items():
        if name in result.legs and (result.legs[name].exposure.progress or 0) >= 1:
            continue
        end = _epoch_seconds(leg.end, zone) if leg.end else None
        pauses = tuple((_epoch_seconds(pause.start, zone), _epoch_seconds(pause.end, zone)) for pause in leg.pauses)
        own = [source for source in files.sources if not leg.logs or matches_file(source.file, leg.logs)]
        chamber = files.chambers.get(leg.chamber or "", ())
        for label, sources in ((f"leg {name}", own), (f"chamber {leg.chamber} of leg {name}", chamber)):
            if logs := [source.sha256 for source in sources if any(t.kind == "log" for t in source.tables)]:
                yield Feed(label, digest(sorted(logs)), now, end, pauses)


def keep_change_times(feeds: Iterable[Feed], earlier: Iterable[Feed]) -> tuple[Feed, ...]:
    """A feed whose logs are as they were keeps the time of its last change."""
    changed = {(feed.name, feed.content): feed.changed for feed in earlier}
    return tuple(replace(feed, changed=changed.get((feed.name, feed.content), feed.changed)) for feed in feeds)


def is_quiet(feed: Feed, limit: float, now: float) -> bool:
    """Silence counts from the last change, or from the end of a planned pause."""
    if feed.end is not None and now >= feed.end:
        return False
    return now - max([feed.changed, *(end for start, end in feed.pauses if start <= now)]) > limit


def quiet_message(feed: Feed) -> str:
    since = datetime.fromtimestamp(feed.changed)
    return (
        f"no new readings for {feed.name} since {since:%Y-%m-%d %H:%M}. "
        "Check the logger, or give the leg an end: if it has finished."
    )


def _epoch_seconds(moment: datetime, zone: str | None) -> float:
    return (moment.replace(tzinfo=ZoneInfo(zone)) if zone and not moment.tzinfo else moment).timestamp()
