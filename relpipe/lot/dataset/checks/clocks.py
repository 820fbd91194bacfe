"""Check that the times of a lot's readings run on: no clock falls back or jumps, and no elapsed time restarts.

The rules are in `stats.exposure.clock_breaks`. Where the readings show that a log ran on across a break, its later
rows are moved to follow the earlier ones. Any other break holds back the verdict.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from relpipe.findings import Finding
from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.exposure.lab_time import LabTime
from relpipe.lot.exposure.leg_schedule import LegSchedule
from relpipe.lot.types.inputs import LotFiles, OtherReading
from relpipe.messages import Message
from relpipe.plan.legs import Leg
from relpipe.plan.plan import Plan
from relpipe.readers.table import Source, Table
from relpipe.stats.degradation.suspect_readings import MOST_READOUTS
from relpipe.stats.estimate import Floats
from relpipe.stats.exposure.clock_breaks import Evidence, find_breaks, implausible_gap, reversed_order
from relpipe.stats.exposure.timeline import DAY

_FEWEST_ROWS = 6
_OLDEST_READOUT = 3 * 365 * DAY
_FEWEST_LOGGED = 20
"""A table that reads a unit this often, and at least twice a day, is a continuous log."""

_Record = Sequence[FileReadings]
"""The parts of one series, in the order in which they were written."""


@dataclass(frozen=True, slots=True)
class _Row:
    part: FileReadings
    index: int

    @property
    def time(self) -> str:
        """The row's date and time as written, or its age in the plan's unit."""
        if not self.part.stamped:
            return f"{self.part.time[self.index]:,.6g}"
        return str(self.part.origin.table.data["timestamp"].to_numpy()[self.part.rows][self.index])[:16].replace(
            "T", " "
        )


def check_breaks(
    plan: Plan, files: LotFiles, readings: Sequence[FileReadings]
) -> tuple[dict[int, Floats], list[Finding | OtherReading]]:
    """Return what to add to the time of each row, by the `id` of its table's origin, and the doubts."""
    shifts: dict[int, Floats] = {}
    doubts: dict[tuple[int, Evidence], list[Finding | OtherReading]] = {}
    for records in _records_by_times(readings):
        parts = records[0]
        for last, first, evidence in _find_and_shift(records, shifts):
            key = id(parts[0].origin), evidence
            if key not in doubts and not (evidence == "none" and _left_to_repeats(plan, last, first)):
                later = parts[next(at for at, part in enumerate(parts) if part is first.part) + 1 :]
                doubts[key] = list(_break_doubts(plan, _without(files, later, first), last, first, evidence))
    return shifts, [doubt for own in doubts.values() for doubt in own]


def _find_and_shift(records: Sequence[_Record], shifts: dict[int, Floats]) -> list[tuple[_Row, _Row, Evidence]]:
    """Return the rows on either side of each break in records that share their times, and enter their `shifts`.

    Where the order of the files is only a guess, nothing but the readings' drift counts as a break.
    """
    parts = records[0]
    orders = [_written_order(part.time) for part in parts]
    time = np.concatenate([part.time[order] for part, order in zip(parts, orders, strict=True)])
    if time.size < _FEWEST_ROWS or (np.diff(time) >= 0).all():
        return []
    values = [np.concatenate([p.value[order] for p, order in zip(one, orders, strict=True)]) for one in records]
    breaks, shift = find_breaks(time, np.column_stack(values), dated=parts[0].stamped)
    if not _order_is_known(parts) and any(found.evidence != "drift" for found in breaks):
        return []
    owners, indices = np.repeat(np.arange(len(parts)), [order.size for order in orders]), np.concatenate(orders)
    for at, part in enumerate(parts if shift.any() else ()):
        own = shifts.setdefault(id(part.origin), np.zeros(len(part.origin.table.data)))
        for record in records:
            own[np.arange(own.size)[record[at].rows][orders[at]]] = shift[owners == at]

    def row(at: int) -> _Row:
        return _Row(parts[owners[at]], indices[at])

    return [(row(found.row - 1), row(found.row), found.evidence) for found in breaks]


def _left_to_repeats(plan: Plan, last: _Row, first: _Row) -> bool:
    """Tell whether the plan expects repeated times, or two dated files overlap, which their merging judges."""
    two_logs = first.part.stamped and first.part is not last.part and first.part.time.max() >= last.part.time.min()
    expected = plan.repeats is not None or _starts_named_block(last, first)
    return two_logs or (expected and first.part.time[first.index] >= np.nanmin(last.part.time))


def _starts_named_block(last: _Row, first: _Row) -> bool:
    """Tell whether a sheet's readouts begin again under another label or file name, which is no mere count."""
    part = first.part
    if isinstance(part.rows, slice) or np.unique(part.time).size > MOST_READOUTS:
        return False
    if part is not last.part:
        return not _are_counted([last.part, part])
    table = part.origin.table
    for at in range(len(table.columns)):
        *before, start, following = table.data[f"c{at}"].take(part.rows[: first.index + 2]).to_pylist()
        counts = isinstance(start, float) and before[0] == start - 1
        if len(set(before)) == 1 and before[0] != start == following and not counts:
            return True
    return False


def _written_order(time: Floats) -> np.ndarray:
    """Return the indices of the rows that have a time, reversed if the table has its newest row first."""
    rows = np.flatnonzero(np.isfinite(time))
    steps = np.diff(time[rows])
    return rows[::-1] if np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0) else rows


def _records_by_times(readings: Sequence[FileReadings]) -> list[list[_Record]]:
    """Group the series that share their tables and times, as the channels of a scanner do."""
    series: dict[tuple[object, ...], list[FileReadings]] = {}
    columns: Counter[tuple[object, ...]] = Counter()
    for part in readings:
        if part.time.size > 1:
            # A second column of one parameter is a series of its own.
            own = (part.leg, part.unit, part.parameter, part.stamped)
            columns[*own, id(part.origin)] += 1
            series.setdefault((*own, columns[*own, id(part.origin)]), []).append(part)
    groups: dict[tuple[object, ...], list[_Record]] = {}
    for parts in series.values():
        for record in _written_records(parts):
            key = tuple(
                (id(p.origin), id(p.time) if isinstance(p.rows, slice) else p.time.tobytes()) for p in record
            )
            groups.setdefault(key, []).append(record)
    return list(groups.values())


def _written_records(parts: list[FileReadings]) -> list[_Record]:
    """Put a series' parts in the order of their names.

    Dated ones in no known order stay apart, and are also tried as if their clock had fallen back.
    """
    if len(parts) == 1:
        return [parts]
    if _order_is_known(parts):
        return [sorted(parts, key=lambda part: [w.zfill(20) if w.isdecimal() else w for w in _name_words(part)])]
    order = reversed_order(*np.array([(part.time.min(), part.time.max()) for part in parts]).T)
    return [*([part] for part in parts), *([[parts[at] for at in order]] if order else [])]


def _name_words(part: FileReadings) -> list[str]:
    return re.split(r"(\d+)", part.origin.place)


def _order_is_known(parts: _Record) -> bool:
    """Tell whether the parts have elapsed times, or names that differ only in a number that counts them."""
    return not parts[0].stamped or _are_counted(parts)


def _are_counted(parts: _Record) -> bool:
    names = [_name_words(part) for part in parts]
    if len(set(map(len, names))) > 1:
        return False
    differing = [words for words in zip(*names, strict=True) if len(set(words)) > 1]
    if len(differing) != 1 or not all(word.isdecimal() for word in differing[0]):
        return not differing
    numbers = [int(word) for word in differing[0]]
    return max(numbers) - min(numbers) < 2 * len(numbers)


def _without(files: LotFiles, parts: Sequence[FileReadings], first: _Row | None = None) -> LotFiles:
    """Return the files less the rows of these parts' tables, and less those written from the row `first` on."""
    dropped = {(part.origin.file, part.origin.part) for part in parts}

    def earlier(source: Source, table: Table) -> Table:
        if (source.file, table.part) in dropped:
            return replace(table, data=table.data.slice(0, 0))
        if first is None or (source.file, table.part) != (first.part.origin.file, first.part.origin.part):
            return table
        compare = pc.less if _written_order(first.part.time)[0] <= first.index else pc.greater
        return replace(table, data=table.data.filter(compare(table.data["line"], first.part.line(first.index))))

    return files.with_tables(earlier)


def _break_doubts(
    plan: Plan, earlier: LotFiles, last: _Row, first: _Row, evidence: Evidence
) -> Iterator[Finding | OtherReading]:
    """Report a break. Unless the drift shows how little time it took, a fail must hold on the `earlier` rows."""
    unit = "" if first.part.stamped else f" {plan.time_unit}"
    seen = Message(
        "{place}, line {line}: the time goes back from {last} to {first}.",
        place=first.part.origin.place,
        line=first.part.line(first.index),
        last=last.time + unit,
        first=first.time + unit,
    )
    text = Message(
        "{seen} The ages from there on are not known. Correct those times, so that they run on from the start of "
        "the test. If the rows are of other units or another test, give those their own names or leg.",
        seen=seen,
    )
    question = Finding("clock-broken", "blocker", text)
    if evidence != "drift":
        yield OtherReading(plan, earlier, question, verdicts=("fail",))
    if evidence == "none":
        yield question
        return
    text = Message(
        "{seen} The readings carry on, so the clock is taken to have started over, and no time is counted for "
        "the break. Correct the times if the test ran on meanwhile.",
        seen=seen,
    )
    yield Finding("clock-broken", "warning", text)


def check_gaps(
    plan: Plan, files: LotFiles, readings: Sequence[FileReadings], zone: str | None
) -> Iterator[Finding | OtherReading]:
    """Hold back the verdict if a leg's dated readings, with its start, have a gap that no test would have."""
    legs: dict[str, dict[int, FileReadings]] = {}
    for part in readings:
        if part.stamped and part.time.size:
            legs.setdefault(part.leg, {}).setdefault(id(part.time), part)
    for name, by_times in legs.items():
        parts = list(by_times.values())
        instants = np.unique(np.concatenate([part.time for part in parts]))
        schedule = LegSchedule(plan, name, plan.legs.get(name, Leg()), LabTime.of(plan, zone), instants, None)
        instants = np.union1d(instants, schedule.window[:1])
        after = implausible_gap(instants, logged=all(map(_is_log, parts)))
        if after is None or _is_planned(schedule, instants, after):
            continue
        text = Message(
            "Leg {leg} has no reading for {days:,.0f} days between {before} and {after}, as when a clock is reset "
            "or a year mistyped. Correct the dates or, if a whole file is off, give its clock_offset under "
            "instruments. If the test did last that long, give the leg its start and end.",
            leg=name,
            days=(instants[after] - instants[after - 1]) / DAY,
            before=_moment(schedule, parts, instants[after - 1]),
            after=_moment(schedule, parts, instants[after]),
        )
        question = Finding("clock-broken", "blocker", text)
        yield question
        yield OtherReading(plan, _without(files, parts), question, verdicts=("fail",))


def _is_log(part: FileReadings) -> bool:
    return part.time.size >= _FEWEST_LOGGED and bool(0 < np.median(np.abs(np.diff(part.time))) <= DAY / 2)


def _is_planned(schedule: LegSchedule, instants: Floats, after: int) -> bool:
    """Tell whether the plan allows for the gap before `after`, by its dates or by the length of its test.

    One readout before the leg's start, as at incoming inspection, may be up to three years old.
    """
    start, end = schedule.window
    if start <= instants[after - 1] and instants[after] <= end < np.inf:
        return True
    if any(first - DAY <= instants[after - 1] and instants[after] <= last + DAY for first, last in schedule.pauses):
        return True
    if instants[after - 1] < start < instants[-1] and instants[after - 1] - instants[0] < DAY:
        return bool(start - instants[0] < _OLDEST_READOUT)
    requirement = schedule.plan.requirement
    length = schedule.stated_duration or (requirement.survive if requirement else None) or 0.0
    return bool(instants[-1] - instants[0] <= 1.1 * length * (schedule.unit_seconds or 0.0))


def _moment(schedule: LegSchedule, parts: Sequence[FileReadings], instant: float) -> Message:
    """Quote the row that was read at an instant, or else the leg's start."""
    for part in parts:
        if (found := np.flatnonzero(part.time == instant)).size:
            time, line = _Row(part, int(found[0])).time, part.line(int(found[0]))
            return Message("{time} ({place}, line {line})", time=time, place=part.origin.place, line=line)
    return Message("its start on {time}", time=schedule.lab.text(instant))
