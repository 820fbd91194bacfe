"""A chamber's files to one trace of each quantity that a leg depends on."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from relpipe.errors import InputError
from relpipe.findings import Finding
from relpipe.lot.exposure.lab_time import Stamps, instrument_of, joint_instants
from relpipe.lot.exposure.leg_schedule import UNITS, LegSchedule
from relpipe.lot.exposure.sensors import Sensor, choose_sensor
from relpipe.lot.tables.interpret import interpret
from relpipe.lot.tables.records import Readings
from relpipe.lot.tables.sources import unread_file
from relpipe.messages import Message
from relpipe.readers.table import Source, Table
from relpipe.stats.estimate import Floats
from relpipe.stats.exposure.frozen import frozen_stretch
from relpipe.stats.exposure.merging import clean_samples, merge
from relpipe.stats.exposure.timeline import HOUR, Samples

QUANTITIES = {"temperature": Message("temperature"), "humidity": Message("humidity")}
_SPARSE = 2 * HOUR


@dataclass(frozen=True, slots=True)
class ChamberLog:
    samples: Mapping[str, Samples]
    """Empty when the log cannot time the leg; a finding then says why."""
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[Message, ...] = ()


@dataclass(frozen=True, slots=True)
class _Sheet:
    file: str
    stamps: Stamps
    utc_offset_minutes: int | None
    sensors: Mapping[str, Sensor]
    columns: tuple[str, ...]


def read_chamber(course: LegSchedule, sources: Sequence[Source]) -> ChamberLog:
    if course.leg.chamber is None:
        return ChamberLog({})
    findings: list[Finding] = []
    sheets = [sheet for source in sources for sheet in _sheets(course, source, findings)]
    clocks = [(sheet.stamps, sheet.utc_offset_minutes, instrument_of(course.plan, sheet.file)) for sheet in sheets]
    timed = list(zip(sheets, joint_instants(course.lab, clocks), strict=True))
    samples: dict[str, Samples] = {}
    assumptions: list[Message] = []
    for quantity in course.controlled or UNITS:
        logs = [
            (sheet, log)
            for sheet, time in timed
            if quantity in sheet.sensors
            and (log := clean_samples(time, sheet.sensors[quantity].values, *course.window))
        ]
        if logs:
            samples[quantity] = _merged(course, quantity, logs, findings)
            assumptions += (note for sheet, _ in logs for note in _choices(course, sheet, quantity))
    samples = {quantity: log for quantity, log in samples.items() if log.time.size > 1}
    if not samples or (course.controlled and course.controlled[0] not in samples):
        blockers = (finding for finding in findings if finding.severity == "blocker")
        return ChamberLog({}, (*blockers, _missing(course, timed)))
    findings += _doubts(course, sheets, samples)
    return ChamberLog(samples, tuple(findings), tuple(dict.fromkeys(assumptions)))


def _sheets(course: LegSchedule, source: Source, findings: list[Finding]) -> list[_Sheet]:
    """A sheet of notes or alarms beside the log is passed over."""
    if source.error is not None:
        findings.append(unread_file(source.error))
        return []
    file, sheets, problems = f"{course.leg.chamber}/{source.file}", [], []
    for table in source.tables:
        try:
            sheets += _sheet(course, file, table)
        except InputError as error:
            problems.append(error)
    findings += [] if sheets else map(unread_file, problems[:1])
    if sheets and not any(sheet.sensors for sheet in sheets):
        text = Message("{file} has none of the chamber's sensors among its columns, so it is not used.", file=file)
        findings.append(Finding("file-unused", "warning", text))
    return sheets


def _sheet(course: LegSchedule, file: str, table: Table) -> list[_Sheet]:
    if not table.data.num_rows:
        return []
    record = interpret(table, file=file, columns={})
    if not isinstance(record, Readings) or record.timestamp is None:
        raise InputError(f"{file}: a chamber log needs the date and time on each row. Export it again with them.")
    sensors = {}
    for quantity in UNITS:
        wanted = course.sensors.get(quantity)
        if sensor := choose_sensor(record.channels, quantity, wanted=wanted, chamber=course.leg.chamber or ""):
            sensors[quantity] = sensor
    columns = tuple(channel.name for channel in record.channels)
    return (
        [_Sheet(file, record.timestamp, record.utc_offset_minutes, sensors, columns)] if record.lines.size else []
    )


def _merged(
    course: LegSchedule, quantity: str, logs: list[tuple[_Sheet, Samples]], findings: list[Finding]
) -> Samples:
    merged, conflicts = merge([log for _, log in logs], course.tolerances[quantity])
    for used, other in conflicts[:1]:
        text = Message(
            "{used} and {other} disagree on the {quantity} over the same hours, and the first was used. "
            "Retract the one that is wrong, or keep each chamber's logs in a folder of its own.",
            used=logs[used][0].file,
            other=logs[other][0].file,
            quantity=QUANTITIES[quantity],
        )
        findings.append(Finding("chamber-logs-conflict", "blocker", text))
    return merged


def _choices(course: LegSchedule, sheet: _Sheet, quantity: str) -> Iterator[Message]:
    sensor, chamber = sheet.sensors[quantity], course.leg.chamber
    if sensor.passed_over:
        yield Message(
            "The {quantity} of chamber {chamber} is read from {column}, not {others}. "
            "To use another, name it under the leg's sensors.",
            quantity=QUANTITIES[quantity],
            chamber=chamber,
            column=sensor.name,
            others=sensor.passed_over,
        )
    if sensor.guessed:
        yield Message(
            "{column}, the only measured column in the log of chamber {chamber}, is taken for its temperature.",
            column=sensor.name,
            chamber=chamber,
        )
    if offset := instrument_of(course.plan, sheet.file).clock_offset:
        yield Message(
            "The times in the log of chamber {chamber} are moved by {minutes:+.4g} min, for its clock's offset.",
            chamber=chamber,
            minutes=-offset / 60,
        )


def _missing(course: LegSchedule, timed: Sequence[tuple[_Sheet, Floats]]) -> Finding:
    quantity, chamber = (*course.controlled, "temperature")[0], course.leg.chamber
    times = [time for sheet, time in timed if quantity in sheet.sensors]
    if not timed:
        cause = Message("Chamber {chamber} has no readable log. Put one in inbox/{chamber}.", chamber=chamber)
    elif not times:
        cause = _no_column(course, [sheet for sheet, _ in timed], quantity)
    else:
        cause = Message(
            "The log of chamber {chamber} runs from {first} to {last}, and covers none of the leg. "
            "Add the log of the right days, or correct the leg's start and end.",
            chamber=chamber,
            first=course.lab.text(min(np.nanmin(time) for time in times)),
            last=course.lab.text(max(np.nanmax(time) for time in times)),
        )
    text = Message(
        "Nothing shows that leg {leg} received its stress, and the wall clock stands in. {cause}",
        leg=course.name,
        cause=cause,
    )
    return Finding("chamber-log-missing", "blocker", text)


def _no_column(course: LegSchedule, sheets: Sequence[_Sheet], quantity: str) -> Message:
    return Message(
        "No column in the log of chamber {chamber} was found for the measured {quantity}. It has {columns}. "
        "Name one of them under the leg's sensors, or add the sensor's own log.",
        chamber=course.leg.chamber,
        quantity=course.sensors.get(quantity) or QUANTITIES[quantity],
        columns=list(dict.fromkeys(column for sheet in sheets for column in sheet.columns)),
    )


def _doubts(course: LegSchedule, sheets: Sequence[_Sheet], samples: Mapping[str, Samples]) -> Iterator[Finding]:
    chamber = course.leg.chamber
    if "humidity" in course.controlled and "humidity" not in samples:
        text = Message(
            "Nothing shows that leg {leg} received its humidity: its age goes by temperature alone. {cause}",
            leg=course.name,
            cause=_no_column(course, sheets, "humidity"),
        )
        yield Finding("humidity-not-logged", "warning", text)
    if (interval := max(log.interval for log in samples.values())) > _SPARSE:
        text = Message(
            "The log of chamber {chamber} has a sample only every {hours} h. A shorter trip may have gone unseen.",
            chamber=chamber,
            hours=interval / HOUR,
        )
        yield Finding("chamber-log-sparse", "warning", text)
    for quantity, log in samples.items():
        if stretch := frozen_stretch(log.value):
            text = Message(
                "The {quantity} in the log of chamber {chamber} does not change at all from {first} to {last}. "
                "If the logger had frozen, nothing vouches for that time, yet it is counted as logged.",
                quantity=QUANTITIES[quantity],
                chamber=chamber,
                first=course.lab.text(log.time[stretch[0]]),
                last=course.lab.text(log.time[stretch[1]]),
            )
            yield Finding("chamber-log-frozen", "warning", text)
    if course.lab.zone is None and any(sheet.utc_offset_minutes == 0 for sheet in sheets):
        text = Message(
            "The log of chamber {chamber} is in UTC and the lab's zone is not known, so the plan's times are taken "
            "to be in UTC too. Set timezone in relpipe.yaml.",
            chamber=chamber,
        )
        yield Finding("timezone-missing", "warning", text)
