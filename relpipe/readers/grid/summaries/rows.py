"""Finds the rows of a typed table that are no units: totals, statistics, limits and details of a readout."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from relpipe.readers.detect.row_labels import is_label, may_be_unit
from relpipe.readers.detect.schema import Schema
from relpipe.readers.grid.assemble import Mask, as_mask, cell_codes, fill_merged_cells, filled_rows
from relpipe.readers.grid.summaries.evidence import MOST_ODD, find_summaries, is_summary, odd_names, side_of
from relpipe.readers.grid.summaries.limits import StatedLimits, final_columns, reading_fields
from relpipe.readers.parse.cells import Cells
from relpipe.readers.parse.failure_words import says_passed
from relpipe.readers.parse.headers import STATUS_MEANINGS, climate_quantity, key, limit_side, meaning, split_header
from relpipe.readers.parse.numbers import Floats

_MOST_READOUTS = 60
"""Odd rows are compared with the units at so many readouts and parameters."""


@dataclass(frozen=True, slots=True)
class OddRows:
    """What the names and the numbers of a chunk's rows show."""

    summaries: Mask
    """The rows of totals, statistics and limits."""
    details: Mask
    """Where rows have no time of their own, those that name no unit and hold no number: a date or a footer."""


def find_odd_rows(
    schema: Schema, cells: Cells, columns: dict[int, pa.Array], keep: Mask, limits: StatedLimits, *, across: bool
) -> OddRows:
    """Judge the rows to `keep`, and add the limits that they state to `limits`. `across` is as for `Converter`."""
    known, labels = _labelled_rows(schema, cells)
    fields, unit = reading_fields(schema), schema.field("unit")
    if not fields or schema.kind == "life" or not keep.any() or (unit is None and not known.any()):
        return OddRows(known, np.zeros(len(keep), bool))
    if unit is None:
        names = pc.if_else(known, labels, "1")
    else:
        # Under times across, a line with no name belongs to the unit above only as another parameter.
        merged = schema.kind == "readouts" and (not across or schema.field("channel"))
        names = fill_merged_cells(columns[unit.at], keep, cells.lines) if merged else columns[unit.at]
        names = pc.if_else(known, labels, names.fill_null("")) if known.any() or names.null_count else names
    encoded = names.dictionary_encode()
    codes, spelt = np.asarray(encoded.indices, np.int64), encoded.dictionary.to_pylist()
    read = keep & (filled_rows([columns[field.at] for field in fields], len(keep)) > 0)
    is_read = np.bincount(codes[read], minlength=len(spelt)) > 0
    odd = odd_names(spelt, is_read)
    if not odd.any():
        return OddRows(known, odd[codes])
    ambient = [bool(is_odd) and _is_ambient(name) for name, is_odd in zip(spelt, odd, strict=True)]
    summaries = known | np.array(ambient)[codes]
    if 0 < (odd & is_read).sum() <= MOST_ODD:
        summaries |= _by_numbers(schema, cells, columns, np.flatnonzero(read), _Names(spelt, codes, odd), limits)
    details = keep & ~summaries & (odd & ~is_read)[codes] & (across or schema.kind == "unknown")
    if details.any():
        details &= ~_worded_units(schema, cells, columns, _Names(spelt, codes, odd), read & ~summaries, details)
    return OddRows(summaries, details)


def judging_rows(schema: Schema, cells: Cells, details: Mask) -> Mask:
    """Find the `details` that give each readout's result, as `Judgement, OK, OK, NG` does under times across."""
    unit, lines = schema.field("unit"), []
    for at in np.flatnonzero(details).tolist():
        name = str(cells.columns[unit.at][at].as_py() or "") if unit else ""
        words = (str(cells.columns[field.at][at].as_py() or "") for field in reading_fields(schema))
        if meaning(name) in STATUS_MEANINGS or (name.isalpha() and name.istitle() and any(map(says_passed, words))):
            lines.append(cells.lines[at])
    return np.isin(cells.lines, lines)


@dataclass(frozen=True, slots=True)
class _Names:
    """The distinct names of a chunk, each row's number among them, and which of them are odd."""

    spelt: list[str]
    codes: np.ndarray
    odd: Mask


def _worded_units(
    schema: Schema, cells: Cells, columns: dict[int, pa.Array], names: _Names, read: Mask, unread: Mask
) -> Mask:
    """Find the units among the oddly named, `unread` rows. They stand between the `read` ones or beside them."""
    rows, fields = np.flatnonzero(read | unread), reading_fields(schema)
    channels, times = _readouts(schema, cells, columns, rows)
    readouts = cell_codes(pa.array(times * (channels.max() + 1) + channels))
    width, words = (int(readouts.max()) + 1) * len(fields), dict[tuple[int, str], list[str]]()
    for row, readout in zip(rows[unread[rows]].tolist(), readouts[unread[rows]].tolist(), strict=True):
        own = words.setdefault((int(cells.lines[row]), names.spelt[names.codes[row]]), [""] * width)
        for place, field in enumerate(fields, readout * len(fields)):
            own[place] = str(cells.columns[field.at][row].as_py() or "")
    regular, lines = cells.lines[read & ~names.odd[names.codes]], set(cells.lines[read].tolist())
    first, last = regular[[0, -1]] if len(regular) else (0, 0)
    for (line, name), own in words.items():
        among = bool(first < line < last)
        near = among or line - 1 in lines or line + 1 == first
        if (among and not is_label(name)) or (near and may_be_unit(name, own, among_units=among)):
            lines.add(line)
    return np.isin(cells.lines, list(lines))


def _labelled_rows(schema: Schema, cells: Cells) -> tuple[Mask, pa.Array]:
    """Find the rows that a well-known word calls a summary, and return them with their labels.

    A leg may be called `Max`, so a row that names its leg and its unit is no summary.
    """
    first, unit, leg = cells.columns[0], schema.field("unit"), schema.field("leg")
    found = _saying_summary(first)
    labels = first if found.any() else pa.nulls(len(found), pa.string())
    if unit is None:
        return found, labels
    names = cells.columns[unit.at]
    if leg and leg.at == 0:
        found &= as_mask(names.is_null())
    if unit.at == 0 or not (named := _saying_summary(names)).any():
        return found, labels
    return found | named, pc.if_else(named, names, labels)


def _saying_summary(column: pa.Array) -> Mask:
    words = column.unique().drop_null().to_pylist() if column.type == pa.string() else []
    if not (words := [word for word in words if word[0] > "9" and not word[-1].isdigit() and is_summary(word)]):
        return np.zeros(len(column), bool)
    return np.array(pc.is_in(column, pa.array(words)))


def _is_ambient(name: str) -> bool:
    """Tell whether a row gives the temperature or humidity at which a readout was taken."""
    label, unit = split_header(name)
    return is_label(label) and bool(climate_quantity(label, unit) or key(label) == "ambient")


def _by_numbers(
    schema: Schema,
    cells: Cells,
    columns: dict[int, pa.Array],
    rows: np.ndarray,
    names: _Names,
    limits: StatedLimits,
) -> Mask:
    """Find the summaries among the `rows` that have readings, and record the limits."""
    fields, codes = reading_fields(schema), names.codes[rows]
    readings = np.column_stack([columns[field.at].to_numpy(zero_copy_only=False)[rows] for field in fields])
    channels, times = _readouts(schema, cells, columns, rows)
    # A name that comes again at one readout is another unit or summary, as in the block of another leg.
    slots = (codes * (channels.max() + 1) + channels) * (times.max() + 2) + times + 1
    owners = cell_codes(pa.array(_occurrences(slots) * len(names.spelt) + codes))
    owner_names = codes[np.unique(owners, return_index=True)[1]]
    odd, spelt = names.odd[owner_names], [names.spelt[code] for code in owner_names]
    values, parameters = _matrix(owners, odd, channels, times, readings)
    found = find_summaries(spelt, odd, values, parameters)
    units = np.isin(owners, np.flatnonzero(~odd))
    for owner in (owner for owner, summary in found.items() if summary == "limit"):
        for place, field in enumerate(fields):
            for column, of_column in final_columns(schema, field, columns, rows):
                inside = np.isin(rows, of_column)
                stated, peers = readings[inside & (owners == owner), place], readings[inside & units, place]
                if side := limit_side(spelt[owner]) or side_of(stated[:1], peers[:, None][:, : len(stated)]):
                    limits.add(column, side, stated)
    summaries = np.zeros(len(cells.lines), bool)
    summaries[rows] = np.isin(owners, list(found))
    return summaries


def _readouts(
    schema: Schema, cells: Cells, columns: dict[int, pa.Array], rows: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Number each row's channel and its time. A row with no time, in a table that has times, gets -1."""
    channel, timing, zeros = schema.field("channel"), schema.timing, np.zeros(len(rows), np.int64)
    channels = cell_codes(columns[channel.at].take(rows)) if channel else zeros
    at = next((at for at in (timing.elapsed, timing.date, timing.clock) if at is not None), None)
    if at is None or schema.kind == "log":
        return channels, zeros
    times = columns.get(at, cells.columns[at]).take(rows)
    return channels, np.where(as_mask(times.is_valid()), cell_codes(times), -1)


def _occurrences(slots: np.ndarray) -> np.ndarray:
    """Count, for each item, the equal ones before it."""
    order = np.argsort(slots, kind="stable")
    counts = np.empty(len(slots), np.int64)
    counts[order] = np.arange(len(slots)) - np.searchsorted(slots[order], slots[order])
    return counts


def _matrix(
    owners: np.ndarray, odd: Mask, channels: np.ndarray, times: np.ndarray, readings: Floats
) -> tuple[Floats, np.ndarray]:
    """Arrange the readings as `find_summaries` takes them. A row with no time holds at every readout."""
    span, timed = times.max() + 1, times >= 0
    readouts, everywhere = channels * span + times, (odd[owners] & ~timed).any()
    used = np.unique(readouts[timed & (odd[owners] | everywhere)])
    used = used[np.unique(np.linspace(0, len(used) - 1, min(len(used), _MOST_READOUTS)).astype(int))]
    values = np.full((len(odd), len(used), readings.shape[1]), np.nan)
    inside = timed & np.isin(readouts, used)
    values[owners[inside], np.searchsorted(used, readouts[inside])] = readings[inside]
    for row in np.flatnonzero(odd[owners] & ~timed):
        values[owners[row], used // span == channels[row]] = readings[row]
    parameters = (used // max(span, 1))[:, None] * readings.shape[1] + np.arange(readings.shape[1])
    return values.reshape(len(odd), -1), parameters.ravel()
