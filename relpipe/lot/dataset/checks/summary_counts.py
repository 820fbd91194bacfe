"""Count once the units that one table names and another only counts, as a summary beside the readings does."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, field, replace

from relpipe.findings import Finding
from relpipe.lot.dataset.legs import ONLY_LEG
from relpipe.lot.dataset.recorded_units import RecordedRows
from relpipe.lot.types.inputs import LotFiles, OtherReading, Series
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan


@dataclass(frozen=True, slots=True)
class Summary:
    """Nameless rows that count the very units whose readings are in `legs`."""

    places: list[str]
    legs: Set[str]
    rows: Sequence[UnitResult]


@dataclass(slots=True)
class CountedOnce:
    """The life tables' units that are left, the summaries that were taken out, and the doubts."""

    recorded: list[UnitResult]
    summaries: list[Summary] = field(default_factory=list)
    doubts: list[Finding | OtherReading] = field(default_factory=list)

    @property
    def emptied_legs(self) -> set[str]:
        """The legs that only a summary's own label made."""
        own = {row.leg for one in self.summaries for row in one.rows if row.leg not in one.legs}
        return own - {row.leg for row in self.recorded}


def count_once(
    plan: Plan,
    files: LotFiles,
    recorded: Sequence[UnitResult],
    tables: Sequence[RecordedRows],
    series: tuple[Sequence[Series], Sequence[Series]],
) -> CountedOnce:
    """Take out nameless rows that count as many units as have readings. `series` are before and after exclusions.

    Where the numbers differ, some may still be the same units, so a pass must hold without those survivors.
    """
    place = {key: one.origin.place for one in tables if one.table.units is None for key in one.units}
    nameless = [row for row in recorded if (row.leg, row.unit) in place]
    found, overlapping = CountedOnce(list(recorded)), replace(files, counts_overlap=True)
    if not nameless:
        return found
    read, kept = ({(one.leg, one.unit) for one in each} for each in series)
    named = kept | {(row.leg, row.unit) for row in recorded if row.status != "failed"} - place.keys()
    for legs in _comparable_legs(plan, {row.leg for row in nameless}, {leg for leg, _ in named}):
        rows = [row for row in nameless if row.leg in legs]
        places, total = list(dict.fromkeys(place[row.leg, row.unit] for row in rows)), sum(r.count for r in rows)
        *with_readings, size = (sum(leg in legs for leg, _ in keys) for keys in (read, kept, named))
        if total in with_readings:
            found.summaries.append(Summary(places, legs & {leg for leg, _ in named}, rows))
            found.doubts.append(_same_units(places, total))
            left = []
        elif files.counts_overlap:
            left = list(_without_survivors(rows, size))
        else:
            found.doubts.append(OtherReading(plan, overlapping, _question(places, total, size), ("pass",), True))
            continue
        taken = set(map(id, rows))
        found.recorded = [row for row in found.recorded if id(row) not in taken] + left
    return found


def _comparable_legs(plan: Plan, counted: set[str], named: set[str]) -> list[set[str]]:
    """Return the sets of legs in which units may be both counted and named. A table with no legs may be of any."""
    if named and not plan.legs and {ONLY_LEG} in (counted, named):
        return [counted | named]
    return [{leg} for leg in sorted(counted & named)]


def _without_survivors(rows: Sequence[UnitResult], number: int) -> Iterator[UnitResult]:
    """Return the rows less so many of their survivors, the oldest first."""
    for row in sorted(rows, key=lambda row: -row.time):
        fewer = 0 if row.status == "failed" else min(number, row.count)
        number -= fewer
        if fewer < row.count:
            yield replace(row, count=row.count - fewer)


def _same_units(places: list[str], total: int) -> Finding:
    text = Message(
        "The {total:,} units that {places} counts are taken to be those that have readings, and are counted once. "
        "If they are other units, give them a leg of their own in the plan.",
        total=total,
        places=places,
    )
    return Finding("read-points", "warning", text)


def _question(places: list[str], total: int, named: int) -> Finding:
    text = Message(
        "{places} counts {total:,} units without naming them, and other tables name {named:,}, so some may be "
        "counted twice. If it is a summary, retract it or leave it out with the plan's sheets. If they are other "
        "units, name them in a unit column.",
        places=places,
        total=total,
        named=named,
    )
    return Finding("samples-unclear", "blocker", text)


def check_summaries(plan: Plan, summaries: Sequence[Summary], units: Sequence[UnitResult]) -> Iterator[Finding]:
    """Block a pass if a summary counts more failures by some age than the named units can have had."""
    for summary in summaries:
        failed = [one for one in units if one.leg in summary.legs and one.status == "failed"]
        for age in sorted({row.latest_age for row in summary.rows if row.status == "failed"}):
            told = sum(row.count for row in summary.rows if row.failed_by <= age)
            seen = sum(one.count for one in failed if one.time < age or one.latest_age <= age)
            if told > seen:
                text = Message(
                    "{places} counts {told:,} failed by {age:,.6g} {unit}, but the units' own rows show {seen:,}. "
                    "Record which units failed in a life table, or correct the count.",
                    places=summary.places,
                    told=told,
                    age=age,
                    unit=plan.time_unit,
                    seen=seen,
                )
                yield Finding("records-conflict", "blocker", text)
                break
