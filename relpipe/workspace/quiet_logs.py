"""Find the logs that a running lot is waiting on, and tell which of them have gone quiet.

Times are in seconds since the epoch.
"""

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
    """Yield a feed for the logs of each running leg, and another for those of its chamber.

    A leg that has reached its `duration` has none, and a feed stops counting at its leg's `end`. Readout sheets and
    life tables are never waited on. `zone` is that of the plan's times; None means this computer's.
    """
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
    """Return `feeds`, giving each whose logs are unchanged the time of change that it had in `earlier`."""
    changed = {(feed.name, feed.content): feed.changed for feed in earlier}
    return tuple(replace(feed, changed=changed.get((feed.name, feed.content), feed.changed)) for feed in feeds)


def is_quiet(feed: Feed, limit: float, now: float) -> bool:
    """Tell whether more than `limit` seconds have passed since the feed's last change or planned pause.

    A feed is never quiet during a planned pause or after its leg's end.
    """
    if feed.end is not None and now >= feed.end:
        return False
    return now - max([feed.changed, *(end for start, end in feed.pauses if start <= now)]) > limit


def quiet_message(feed: Feed) -> str:
    """Say since when a feed has been quiet, in this computer's time, and what to do about it."""
    since = datetime.fromtimestamp(feed.changed)
    return (
        f"no new readings for {feed.name} since {since:%Y-%m-%d %H:%M}. "
        "Check the logger, or give the leg an end: if it has finished."
    )


def _epoch_seconds(moment: datetime, zone: str | None) -> float:
    return (moment.replace(tzinfo=ZoneInfo(zone)) if zone and not moment.tzinfo else moment).timestamp()
