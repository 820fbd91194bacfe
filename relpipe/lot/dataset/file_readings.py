"""Each file's readings of each unit, in the plan's units of measure and on a known clock."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from relpipe.errors import InputError
from relpipe.findings import Finding
from relpipe.lot.dataset.cell_notes import (
    CellNote,
    cell_findings,
    cell_notes,
    counted,
    nameless_remarks,
    references,
    unplaced,
)
from relpipe.lot.dataset.channel_map import ChannelMap, UnitChannel
from relpipe.lot.dataset.recorded_units import to_plan_time
from relpipe.lot.degradation.study import prepare_study
from relpipe.lot.exposure.lab_time import instants
from relpipe.lot.tables.names import name_key
from relpipe.lot.tables.records import Readings
from relpipe.lot.tables.sources import TableOrigin, unread_file
from relpipe.lot.types.inputs import LegStress, Series
from relpipe.messages import Message
from relpipe.plan.legs import Leg
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Floats
from relpipe.units import conversion


@dataclass(frozen=True, slots=True)
class FileReadings:
    """One file's readings of one parameter of one unit."""

    leg: str
    unit: str
    parameter: str
    origin: TableOrigin
    stamped: bool
    """Whether `time` is seconds since the epoch; otherwise it is already an age in the plan's unit."""
    time: Floats
    value: Floats
    marks: tuple[CellNote, ...] = ()


class ReadingsCollector:
    def __init__(self, plan: Plan, mapper: ChannelMap, zone: str | None) -> None:
        self._plan, self._mapper, self._zone = plan, mapper, zone
        self.logged_units: dict[str, str] = {}
        """The unit that each parameter was first logged in."""

    def read(self, tables: Sequence[tuple[TableOrigin, Readings]], findings: list[Finding]) -> list[FileReadings]:
        runs = []
        for origin, table in tables:
            try:
                own = self._runs(origin, table, findings)
            except InputError as error:
                findings.append(unread_file(error))
                continue
            if not own and table.lines.size:
                findings.append(self._unused(origin, table))
            runs += own
        findings += references(self._plan, [run.unit for run in runs])
        for leg, unit in dict.fromkeys((run.leg, run.unit) for run in runs if run.marks):
            places = [at for at, run in enumerate(runs) if (run.leg, run.unit) == (leg, unit)]
            for at, run in zip(places, _as_marked(self._plan, [runs[at] for at in places], findings), strict=True):
                runs[at] = run
        return runs

    def _runs(self, origin: TableOrigin, table: Readings, findings: list[Finding]) -> list[FileReadings]:
        times: dict[bool, Floats] = {}
        runs = []
        pieces = self._mapper.pieces(origin, table)
        shared = table.units is None and len({piece.unit for piece in pieces}) > 1
        place = ", ".join(filter(None, (origin.file, origin.part)))
        if shared:
            findings += nameless_remarks(table, {piece.unit for piece in pieces}, place)
        for piece in pieces:
            stamped = self._by_timestamp(table, self._plan.legs.get(piece.leg, Leg()))
            if stamped not in times:
                times[stamped] = self._times(origin, table, stamped)
            time = times[stamped] if isinstance(piece.rows, slice) else times[stamped][piece.rows]
            value, marks = (
                self._values(origin, piece),
                cell_notes(table, piece, times[stamped], place, shared=shared),
            )
            runs.append(FileReadings(piece.leg, piece.unit, piece.parameter, origin, stamped, time, value, marks))
        return runs

    def _by_timestamp(self, table: Readings, leg: Leg) -> bool:
        """With both kinds of time, a sheet's own hours stand unless a chamber log can do better."""
        if table.timestamp is None or table.elapsed is None:
            return table.timestamp is not None
        if table.elapsed_unit == "cycles":
            return False
        return table.units is None or leg.chamber is not None

    def _times(self, origin: TableOrigin, table: Readings, stamped: bool) -> Floats:
        if stamped and table.timestamp is not None:
            offset = table.utc_offset_minutes
            return instants(
                table.timestamp, file=origin.file, utc_offset_minutes=offset, plan=self._plan, zone=self._zone
            )
        assert table.elapsed is not None
        return table.elapsed * to_plan_time(self._plan, origin.file, table.elapsed_unit)

    def _values(self, origin: TableOrigin, piece: UnitChannel) -> Floats:
        parameter, logged = self._plan.parameters[piece.parameter], piece.channel.unit
        values = piece.channel.values[piece.rows]
        factor, offset = parameter.scale or 1.0, 0.0
        if logged:
            first = self.logged_units.setdefault(piece.parameter, logged)
            place = f"{origin.file}, column {piece.channel.name}"
            try:
                if parameter.scale is None:
                    factor, offset = conversion(logged, parameter.unit or first)
                elif conversion(logged, first) != (1, 0):
                    raise InputError(f"it is in {logged} but earlier readings are in {first}, under one scale")
            except InputError as error:
                raise InputError(
                    f"{place}: {error}. Check the channels and the unit of {piece.parameter} in the plan; "
                    "a reading across a shunt needs scale."
                ) from None
        return values if (factor, offset) == (1, 0) else values * factor + offset

    def _unused(self, origin: TableOrigin, table: Readings) -> Finding:
        names = [channel.name for channel in table.channels]
        if not self._plan.parameters:
            text = Message(
                "{file} is stored, but the plan lists no parameters to analyse. Its channels are {channels}.",
                file=origin.file,
                channels=names,
            )
        else:
            text = Message(
                "{file} is not used: the plan gives none of its columns ({channels}) to a parameter. "
                "Name them under channels or columns in the plan.",
                file=" ".join(filter(None, (origin.file, origin.part))),
                channels=names,
            )
        return Finding("file-unused", "warning", text)


def _as_marked(plan: Plan, runs: list[FileReadings], findings: list[Finding]) -> list[FileReadings]:
    """One unit's runs, in overload from the readout at which a sheet says that it had failed."""
    leg, unit = runs[0].leg, runs[0].unit
    cuts = [e.after for e in plan.exclude if name_key(e.unit) == name_key(unit) and e.leg in (None, leg)]
    if None in cuts:
        return runs
    end = min((cut for cut in cuts if cut is not None), default=np.inf)
    marks = sorted(
        ((mark, run) for run in runs for mark in run.marks if run.stamped or mark.time <= end),
        key=lambda pair: pair[0].time,
    )
    findings += cell_findings(unit, [mark for mark, _ in marks])
    said = [(mark, run) for mark, run in marks if mark.sense in ("failed", "result", "remark")]
    if not said:
        return runs
    start = min(run.time.min() for run in runs)
    # A result on a unit's first row may be that of its whole test.
    timed = [(m, run) for m, run in said if m.sense == "failed" or (m.sense == "result" and m.time > start)]
    seen = _failed_by(plan, runs)
    if not timed:
        findings += [unplaced(unit, said[0][0])] if seen == np.inf and not cuts else []
        return runs
    mark, source = timed[0]
    if seen < mark.time or (seen == mark.time and mark.sense == "result"):
        return runs
    own = mark.sense == "failed" and plan.parameters[source.parameter].fails is not None
    broken = [
        replace(run, value=np.where(run.time >= mark.time, np.inf, run.value))
        if run.stamped == source.stamped and (run.parameter == source.parameter or not own)
        else run
        for run in runs
    ]
    findings.append(counted(unit, mark) if _failed_by(plan, broken) < np.inf else unplaced(unit, mark))
    return broken


def _failed_by(plan: Plan, runs: list[FileReadings]) -> float:
    """When one unit's own readings first meet a failure criterion; infinite if they never do."""
    series = []
    for name, stamped in dict.fromkeys((run.parameter, run.stamped) for run in runs):
        own = [run for run in runs if (run.parameter, run.stamped) == (name, stamped)]
        time, value = np.concatenate([run.time for run in own]), np.concatenate([run.value for run in own])
        order = np.lexsort((np.isnan(value), time))
        time, first = np.unique(time[order], return_index=True)
        series.append(Series("", "", name, time, value[order][first], np.zeros(time.size, bool)))
    study = prepare_study(plan, {"": LegStress({})}, series, ())
    ends = (track.failed_by for measured in study.parameters.values() for track in measured.tracks)
    return min((end for end in ends if end is not None), default=np.inf)
