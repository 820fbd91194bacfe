"""Write the page that lists every lot. It reads only the summaries, and imports no numerical library."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

from relpipe.messages import Message
from relpipe.report.blocks import Text
from relpipe.report.charts.ranges import Range, Scale
from relpipe.report.digits import Shown, shown
from relpipe.report.folder import PAGE, RESULTS, replace_files
from relpipe.report.labels import VERDICTS
from relpipe.report.pages import render
from relpipe.report.summary import Summary, read_summary

if TYPE_CHECKING:
    from relpipe.plan.settings import Settings


@dataclass(frozen=True, slots=True)
class Entry:
    summary: Summary
    link: str | None
    remark: Text | None

    @property
    def b10(self) -> Shown:
        return shown(self.summary.b10, self.summary.b10_lower, self.summary.b10_upper)


@dataclass(frozen=True, slots=True)
class Comparison:
    """The B10 lives of one product's lots on one scale."""

    product: str
    time_unit: str
    scale: Scale
    rows: list[tuple[Entry, Range]]


def write_index(
    reports: Path,
    settings: "Settings",
    *,
    workspace: Path | None,
    lots: Collection[str],
    attention: Sequence[tuple[str, str]],
) -> None:
    """Write the index page into `reports`.

    `lots` are those that have a valid plan now. `attention` lists files, each with its problem.
    """
    planned = set(lots)
    names = planned | {page.parent.name for page in reports.glob(f"*/{PAGE}")}
    entries = [_entry(reports / name, planned=name in planned) for name in sorted(names)]
    counts = Counter(entry.summary.verdict for entry in entries)
    page = render(
        "index.html",
        settings,
        workspace,
        entries=entries,
        counts=[(verdict, counts[verdict]) for verdict in VERDICTS if counts[verdict]],
        comparisons=_comparisons(entries),
        attention=attention,
    )
    replace_files(reports, {PAGE: page.content}, obsolete=())


def _entry(folder: Path, *, planned: bool) -> Entry:
    summary = read_summary(folder)
    link = f"./{quote(folder.name, safe='', errors='surrogateescape')}/{PAGE}"
    if summary is not None and (summary.verdict is None or (planned and (folder / RESULTS).is_file())):
        return Entry(summary, link, summary.remark)
    bare = Summary(folder.name, title=summary.title if summary else None)
    if planned:
        return Entry(bare, None, Message("Not analysed yet."))
    return Entry(bare, link, Message("It has no valid plan now, so its last report no longer stands."))


def _comparisons(entries: Sequence[Entry]) -> list[Comparison]:
    groups = defaultdict(list)
    for entry in entries:
        summary = entry.summary
        if summary.product is not None and any(life is not None and life > 0 for life in _lives(summary)[:3]):
            groups[summary.product, summary.time_unit].append(entry)
    comparisons = []
    for (product, time_unit), members in sorted(groups.items()):
        if len(members) > 1:
            scale = Scale.spanning((life for entry in members for life in _lives(entry.summary)), margin=0.06)
            rows = [(entry, scale.range(*_lives(entry.summary))) for entry in members]
            comparisons.append(Comparison(product, time_unit, scale, rows))
    return comparisons


def _lives(summary: Summary) -> tuple[float | None, float | None, float | None, float | None]:
    return summary.b10, summary.b10_lower, summary.b10_upper, summary.b10_required
