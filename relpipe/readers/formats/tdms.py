"""Reads NI TDMS files with npTDMS. Each group is a table; channels with different time bases make several."""

import io
import logging
from collections.abc import Iterator
from dataclasses import replace
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relpipe.errors import InputError
from relpipe.readers import limits
from relpipe.readers.formats.stream import InputStream
from relpipe.readers.grid.assemble import RowFilter, as_mask, assemble, channel_column, filled_rows, readings
from relpipe.readers.grid.notes import column_notes, merge_notes
from relpipe.readers.grid.row_times import micros
from relpipe.readers.parse.cells import require_width
from relpipe.readers.parse.headers import is_setpoint, meaning, split_header, stated_time_unit
from relpipe.readers.parse.numbers import Floats, with_overloads
from relpipe.readers.parse.timestamps import DAY, NO_TIME, Micros
from relpipe.readers.table import Column, DroppedColumn, DropReason, Note, Role, Table
from relpipe.units import time_unit

_LEAD_IN = 28
_CENTURIES = 73_000 * DAY
"""A time further than this from 1970 is damage."""
_BIG_ENDIAN = 1 << 6
_TIME_BASE = ("wf_start_time", "wf_start_offset", "wf_increment")


class _Prefix(io.RawIOBase):
    """The first `size` bytes of a stream, which hides a half-written last segment from npTDMS."""

    def __init__(self, stream: IO[bytes], size: int) -> None:
        self._stream, self._size = stream, size
        stream.seek(0)

    def readinto(self, buffer: Any) -> int:
        """Fill the buffer, stopping at the end of the prefix."""
        view = memoryview(buffer).cast("B")
        data = self._stream.read(max(min(len(view), self._size - self.tell()), 0))
        view[: len(data)] = data
        return len(data)

    def seek(self, offset: int, whence: int = 0) -> int:
        """Move to an offset, taking the end of the prefix as the end of the stream."""
        return (
            self._stream.seek(self._size + offset) if whence == io.SEEK_END else self._stream.seek(offset, whence)
        )

    def tell(self) -> int:
        """Return the position in the stream."""
        return self._stream.tell()


def read_tdms(origin: InputStream) -> Iterator[Table]:
    """Yield the tables in the file's whole segments, in chunks.

    Raise InputError if it is damaged or has no numbers.
    """
    from nptdms import TdmsFile
    from nptdms.log import log_manager

    log_manager.set_level(logging.CRITICAL)
    with origin.open() as stream:
        size, whole = _whole_segments(stream)
        if not whole:
            raise InputError(
                "its first TDMS segment is not yet whole. It will be read once the writer has finished it."
            )
        found = False
        try:
            with TdmsFile.open(_Prefix(stream, whole)) as file:
                for group in file.groups():
                    for table in _group_tables(group, whole):
                        found = True
                        yield replace(table, unfinished=whole < size)
        except InputError:
            raise
        except Exception as error:  # npTDMS raises plain Exception, and much else, on damage.
            raise InputError(f"is a damaged TDMS file ({error}). Copy it again.") from None
    if not found:
        raise InputError("is a TDMS file with no numeric channel.")


def _whole_segments(stream: IO[bytes]) -> tuple[int, int]:
    """Return the file's size, and where its last whole segment ends, in bytes."""
    size, end = stream.seek(0, io.SEEK_END), 0
    while True:
        stream.seek(end)
        lead = stream.read(_LEAD_IN)
        if len(lead) < _LEAD_IN or not lead.startswith(b"TDSm"):
            return size, end
        length = int.from_bytes(lead[12:20], "big" if lead[4] & _BIG_ENDIAN else "little")
        if end + _LEAD_IN + length > size:
            return size, end
        end += _LEAD_IN + length


def _group_tables(group: Any, size: int) -> Iterator[Table]:
    """Yield the chunks of a group, with a table for each time base. No channel can have more than `size` values."""
    channels = [channel for channel in group.channels() if len(channel) and channel.dtype.kind in "fiubM"]
    require_width(len(channels))
    if any(len(channel) > size for channel in channels):
        raise InputError("is a damaged TDMS file: a channel claims more values than the file has bytes.")
    times = [channel for channel in channels if channel.dtype.kind == "M"]
    times += [
        channel for channel in channels if meaning(channel.name) in ("time", "timestamp") and channel.name != "T"
    ]
    bases: dict[tuple[Any, ...], list[Any]] = {}
    for channel in channels:
        if not any(channel is time for time in times) and meaning(channel.name) != "index":
            base = () if times else tuple(map(channel.properties.get, _TIME_BASE))
            bases.setdefault(base, []).append(channel)
    kept = {channel.name for members in bases.values() for channel in members}
    reasons: dict[str, DropReason] = {channel.name: "counter" for channel in channels}
    reasons |= {time.name: "time" for time in times}
    others = [channel for channel in group.channels() if channel.name not in kept]
    dropped = tuple(DroppedColumn(other.name, reasons.get(other.name, "instrument")) for other in others)
    notes = merge_notes(note for other in others if other.dtype.kind == "O" for note in _text_notes(other, size))
    for members in bases.values():
        length, step = max(map(len, members)), max(limits.CHUNK_CELLS // len(members), 1)
        for first in range(0, length, step):
            rows = np.arange(first, min(first + step, length))
            yield replace(
                _chunk(group.name, members, times[0] if times else None, rows), dropped=dropped, notes=notes
            )
            notes = ()


def _text_notes(channel: Any, size: int) -> Iterator[Note]:
    """Yield the texts of a channel of strings, which has no time base of its own."""
    step = limits.CHUNK_CELLS // 8
    for first in range(0, min(len(channel), size), step):
        cells = pa.array(channel.read_data(first, step), pa.string())
        rows = np.flatnonzero(as_mask(pc.not_equal(cells, "")))
        yield from column_notes(np.arange(len(cells)) + first + 1, cells, rows, channel.name)


def _chunk(part: str, channels: list[Any], time: Any, rows: np.ndarray) -> Table:
    stamps, elapsed, unit, why = _times(channels[0].properties, time, rows)
    timed = stamps is not None or elapsed is not None
    values = [readings(with_overloads(_values(channel, rows))) for channel in channels]
    sieve = RowFilter(rows + 1, np.ones(len(rows), bool))
    if stamps is not None:
        sieve.drop((stamps == NO_TIME) | (np.abs(stamps) > _CENTURIES), "no time that can be read")
    if elapsed is not None:
        sieve.drop(~np.isfinite(elapsed), "no time that can be read")
    sieve.drop(filled_rows(values, len(rows)) == 0, "no reading")
    return Table(
        format="tdms",
        kind="log" if timed else "unknown",
        columns=tuple(_column(channel, timed) for channel in channels),
        data=assemble(rows + 1, stamps, elapsed, None, values).filter(sieve.keep),
        part=part,
        elapsed_unit=unit,
        utc_offset_minutes=None if stamps is None else 0,
        skipped=tuple(sieve.skipped),
        reasons=(f"An NI TDMS file. {why}",),
    )


def _times(properties: Any, time: Any, rows: np.ndarray) -> tuple[Micros | None, Floats | None, str | None, str]:
    """Return the rows' timestamps, or their elapsed times and unit, and a sentence that says where they come from.

    They come from the channel `time` if there is one, and otherwise from the waveform's `properties`.
    """
    if time is not None:
        why = f"Time comes from the channel {time.name!r}."
        if time.dtype.kind == "M":
            stamps = np.full(len(rows), NO_TIME)
            given = time[int(rows[0]) : int(rows[-1]) + 1].astype("datetime64[us]").astype(np.int64)
            stamps[: len(given)] = given
            return stamps, None, None, why
        values = _values(time, rows)
        if 3e9 < time[0] < 4.5e9:
            return micros(values * 1e6, -24107 * DAY), None, None, why
        unit, scale = time_unit(time.properties.get("unit_string") or stated_time_unit(time.name)) or ("s", 1.0)
        return None, values * scale, unit, why
    if "wf_increment" not in properties:
        return None, None, None, "Its channels carry no time."
    seconds = properties.get("wf_start_offset", 0.0) + rows * float(properties["wf_increment"])
    start = properties.get("wf_start_time")
    # A waveform with relative time starts at LabVIEW's zero, in 1904.
    if not isinstance(start, np.datetime64) or start < np.datetime64("1971"):
        return None, seconds, "s", "Time is the waveform's increment times the row."
    zero = int(start.astype("datetime64[us]").astype(np.int64))
    return micros(seconds * 1e6, zero), None, None, "Time is the waveform's start, in UTC, plus its increments."


def _values(channel: Any, rows: np.ndarray) -> Floats:
    """Return a channel's values in these rows, with NaN past its end."""
    values = np.full(len(rows), np.nan)
    if rows[0] < len(channel):
        given = channel.read_data(int(rows[0]), len(rows))
        values[: len(given)] = given
    return values


def _column(channel: Any, timed: bool) -> Column:
    role: Role = "number" if not timed else "setpoint" if is_setpoint(split_header(channel.name)[0]) else "measured"
    return channel_column(channel.name, str(channel.properties.get("unit_string", "")), role)
