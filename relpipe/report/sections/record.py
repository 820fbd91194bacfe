"""List what became of each unit, and the files that the lot was read from."""

from relpipe.lot.types.lot import InputFile, LotResult
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.report.blocks import Cell, Column, Row, Table, table
from relpipe.report.digits import number, recorded
from relpipe.report.labels import STATUSES
from relpipe.report.phrases import with_time_unit
from relpipe.report.sections.cells import moment

_UNITS_LISTED = 1000
_FILES_LISTED = 2000
_FILES_OF_A_UNIT = 3


def units(result: LotResult) -> list[Table | None]:
    """Build the section that lists the units by leg. A very large lot is cut short, keeping failures first."""
    listed = list(result.units)
    note = Message(
        "A projected time comes from the unit's fitted path and was not seen. A censored unit had not failed "
        "by its time."
    )
    if len(listed) > _UNITS_LISTED:
        listed = sorted(listed, key=lambda unit: (unit.status == "censored", unit.time))[:_UNITS_LISTED]
        note = Message(
            "{note} These are {listed:,} of {count:,} rows, those that ended earliest; units.csv has all.",
            note=note,
            listed=len(listed),
            count=len(result.units),
        )
    plan = result.plan
    places = {leg: place for place, leg in enumerate(result.legs)}
    listed.sort(key=lambda unit: places.get(unit.leg, 0))
    columns = [
        Column(Message("Unit")),
        Column(Message("Leg")),
        Column(Message("Status")),
        Column(with_time_unit(Message("Time"), plan), "number"),
        Column(with_time_unit(Message("Last seen good"), plan), "number"),
        Column(Message("Count"), "number"),
        Column(Message("Mode")),
        Column(Message("Note"), "prose"),
        Column(Message("File"), "file"),
    ]
    title = Message("Units: {count:,}", count=sum(unit.count for unit in result.units))
    counted = any(unit.count != 1 for unit in listed)
    sourced = len({unit.files for unit in listed}) > 1
    rows = (_unit(unit, counted=counted, sourced=sourced) for unit in listed)
    return [table(title, columns, rows, note=note, sortable=True)]


def _unit(unit: UnitResult, *, counted: bool, sourced: bool) -> Row:
    seen = unit.status != "projected" and unit.observed in (None, unit.time)
    time = Cell(recorded(unit.time, 5) if seen else number(unit.time), unit.time)
    if unit.time_upper is not None:
        time = Cell(
            Message("{lower} to {upper}", lower=recorded(unit.time, 5), upper=recorded(unit.time_upper, 5)),
            unit.time_upper,
        )
    more = len(unit.files) - _FILES_OF_A_UNIT
    return [
        unit.unit,
        unit.leg,
        Cell(STATUSES[unit.status], style=unit.status),
        time,
        None if unit.observed is None else Cell(recorded(unit.observed, 5), unit.observed),
        Cell(f"{unit.count:,}", unit.count) if counted else None,
        unit.mode,
        unit.note,
        Cell(", ".join(unit.files[:_FILES_OF_A_UNIT]), aside=f"+{more:,}" if more > 0 else None)
        if sourced
        else None,
    ]


def inputs(result: LotResult) -> Table | None:
    """Tabulate the input files with their checksums, or return None if there are none."""
    columns = [
        Column(Message("File"), "file"),
        Column(Message("Format")),
        Column(Message("Rows"), "number"),
        Column(Message("Skipped"), "number"),
        Column(Message("Last reading")),
        Column("SHA-256", "hash"),
    ]
    note = None
    if len(result.inputs) > _FILES_LISTED:
        note = Message(
            "These are the first {listed:,} of {count:,}; inputs.csv has all.",
            listed=_FILES_LISTED,
            count=len(result.inputs),
        )
    return table(Message("Input files"), columns, map(_input, result.inputs[:_FILES_LISTED]), note=note)


def _input(file: InputFile) -> Row:
    return [
        Cell(file.file, aside=Message("chamber log") if file.role == "chamber" else None),
        file.format or Cell(Message("Not read"), style="doubt"),
        f"{file.rows:,}",
        f"{file.skipped:,}" if file.skipped else None,
        moment(file.last_time),
        file.sha256,
    ]
