"""Each file's readings of each unit, in the plan's units of measure and on a known clock."""

from collections.abc import Sequence
from dataclasses import dataclass

from relpipe.errors import InputError
from relpipe.lot.exposure.instants import instants
from relpipe.lot.findings import Finding
from relpipe.lot.measures import conversion
from relpipe.lot.opening import Origin, unread
from relpipe.lot.pieces import Mapper, Piece
from relpipe.lot.recorded import to_plan_time
from relpipe.messages import Message
from relpipe.plan.legs import Leg
from relpipe.plan.plan import Plan
from relpipe.readers.records import Readings
from relpipe.stats.estimate import Floats


@dataclass(frozen=True, slots=True)
class Run:
    """One file's readings of one parameter of one unit."""

    leg: str
    unit: str
    parameter: str
    origin: Origin
    stamped: bool
    """Whether `time` is seconds since the epoch; otherwise it is already an age in the plan's unit."""
    time: Floats
    value: Floats


class RunReader:
    def __init__(self, plan: Plan, mapper: Mapper, zone: str | None) -> None:
        self._plan, self._mapper, self._zone = plan, mapper, zone
        self.logged_units: dict[str, str] = {}
        """The unit that each parameter was first logged in."""

    def read(self, tables: Sequence[tuple[Origin, Readings]], findings: list[Finding]) -> list[Run]:
        runs = []
        for origin, table in tables:
            try:
                own = self._runs(origin, table)
            except InputError as error:
                findings.append(unread(error))
                continue
            if not own and table.lines.size:
                findings.append(self._unused(origin, table))
            runs += own
        return runs

    def _runs(self, origin: Origin, table: Readings) -> list[Run]:
        times: dict[bool, Floats] = {}
        runs = []
        for piece in self._mapper.pieces(origin, table):
            stamped = self._by_timestamp(table, self._plan.legs.get(piece.leg, Leg()))
            if stamped not in times:
                times[stamped] = self._times(origin, table, stamped)
            time = times[stamped] if isinstance(piece.rows, slice) else times[stamped][piece.rows]
            runs.append(
                Run(piece.leg, piece.unit, piece.parameter, origin, stamped, time, self._values(origin, piece))
            )
        return runs

    def _by_timestamp(self, table: Readings, leg: Leg) -> bool:
        """With both kinds of time, a sheet's own hours stand unless a chamber log can do better."""
        if table.timestamp is None or table.elapsed is None:
            return table.timestamp is not None
        if table.elapsed_unit == "cycles":
            return False
        return table.units is None or leg.chamber is not None

    def _times(self, origin: Origin, table: Readings, stamped: bool) -> Floats:
        if stamped and table.timestamp is not None:
            offset = table.utc_offset_minutes
            return instants(
                table.timestamp, file=origin.file, utc_offset_minutes=offset, plan=self._plan, zone=self._zone
            )
        assert table.elapsed is not None
        return table.elapsed * to_plan_time(self._plan, origin.file, table.elapsed_unit)

    def _values(self, origin: Origin, piece: Piece) -> Floats:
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

    def _unused(self, origin: Origin, table: Readings) -> Finding:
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
