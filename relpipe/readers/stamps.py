"""Cells to dates and times.

A column's cells differ in their digits and share a few shapes, such as `0/00/0000 00:00:00:000`. Each shape is
parsed once, into the places of its fields, and the digits of all its cells are then read with one product.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from relpipe.readers.table import DateOrder

DAY = 86_400_000_000
"""In microseconds, as every time here is."""
NO_TIME = np.iinfo(np.int64).min
"""The bits of NaT."""
Micros = NDArray[np.int64]

_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_MONTH_NAMES = "jan,feb fév,mar mär mrz,apr avr,may mai,jun juin,jul juil,aug aoû,sep,oct okt,nov,dec dez déc"
_MONTHS = {
    name: number
    for number, names in enumerate(
        _MONTH_NAMES.split(","),
        start=1,
    )
    for name in names.split()
}
_HALF = r"[ap]\.? ?m\.?|오전|오후|午前|午後|上午|下午"
_DATE = (
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?:(?P<a>0000|00?)(?P<mark>[-/._]|\. |[년年] ?)(?P<b>00?)(?:(?P=mark)|[월月] ?)(?P<c>0000|00?)[.일日]?"
    r"|(?P<compact>00000000)(?=[t _-]?00|$)"
    r"|(?P<d1>00?)\.?[- /]?(?P<m1>[^\W\d_]{3,9})\.?[- /,]{0,2}(?P<y1>0000|00)"
    r"|(?P<m2>[a-z]{3,9})\.?[- /]{1,2}(?P<d2>00?)(?:[-/]|,? )(?P<y2>0000)"
    r"|(?P<y3>0000)[- /](?P<m3>[a-z]{3,9})[- /](?P<d3>00?))"
    r"(?(compact)|(?!0))(?: ?\(\w{1,3}\))?"
)
_CLOCK = (
    rf"(?P<before>{_HALF})? ?(?P<hour>0{{1,6}}?)"
    r"(?:(?::|[시時] ?|(?(dated)[-._h]?|(?!)))(?P<minute>00|(?<=[: ])0)[분分]?)"
    r"(?:(?::| |(?(dated)[-._m]?|(?!)))(?P<second>00|(?<=[: ])0)[초秒s]?)?(?:[.,:](?P<fraction>0+))?"
    rf" ?(?P<after>{_HALF})?"
    r" ?(?P<zone>z|(?:utc|gmt)? ?(?P<sign>[+-])(?P<zh>00?):?(?P<zm>00)?|utc|gmt|[a-z]{1,3}[sde]t)?"
)
_STAMP = re.compile(rf"'?(?P<dated>{_DATE})?(?:(?(dated)(?:[t_:-]|,? +|,| - )?){_CLOCK})?", re.IGNORECASE)
_ASCTIME = re.compile(
    r"(?:[a-z]{3} )?(?P<dated>(?P<m2>[a-z]{3}) +(?P<d2>00?)) "
    r"(?P<hour>00):(?P<minute>00):(?P<second>00) (?P<y2>0000)",
    re.IGNORECASE,
)
_A, _B, _C, _HOUR, _MINUTE, _SECOND, _MICRO, _OFFSET = range(8)
_PLACES = {"ymd": (_A, _B, _C), "dmy": (_C, _B, _A), "mdy": (_C, _A, _B)}


@dataclass(frozen=True, slots=True)
class Shape:
    weights: NDArray[np.float64]
    """Byte by field: what each digit is worth."""
    month: int
    """A month written by name, or 0."""
    orders: tuple[DateOrder, ...]
    """The ways to read the date; none when there is only a clock."""
    dotted: bool
    clock: bool
    afternoon: bool | None
    zoned: bool
    hourless: bool
    """Minutes, seconds and tenths: what Excel leaves of a time with a fraction."""


def shape_of(cell: str) -> Shape | None:
    return _shape(cell.encode().translate(_ZEROS)) if len(cell) < 64 else None


@lru_cache(maxsize=4096)
def _shape(pattern: bytes) -> Shape | None:
    text = pattern.decode(errors="replace")
    spaced = re.sub(r"\s", " ", text)
    start, end = len(spaced) - len(spaced.lstrip()), len(spaced.rstrip())
    match = _STAMP.fullmatch(spaced, start, end) or _ASCTIME.fullmatch(spaced, start, end)
    found = {name: value for name, value in match.groupdict().items() if value} if match else {}
    if not match or not ("dated" in found or "hour" in found):
        return None
    weights = np.zeros((len(pattern), 8))

    def place(group: str, field: int, scale: float = 1.0, skip: int = 0, width: int | None = None) -> None:
        if group in found:
            first, width = len(text[: match.start(group)].encode()) + skip, width or len(found[group])
            weights[first : first + width, field] += scale * 10.0 ** np.arange(width - 1, -1, -1)

    orders, month = _date_orders(found)
    if "dated" in found and not orders:
        return None
    for groups, field in (("a y1 y2 y3", _A), ("b", _B), ("c d1 d2 d3", _C)):
        for group in groups.split():
            place(group, field)
    for skip, width, field in ((0, 4, _A), (4, 2, _B), (6, 2, _C)):
        place("compact", field, skip=skip, width=width)
    hourless = "fraction" in found and "second" not in found
    place("hour", _MINUTE if hourless else _HOUR)
    place("minute", _SECOND if hourless else _MINUTE)
    place("second", _SECOND)
    digits = min(len(found.get("fraction", "")), 9)
    # After a colon comes a count of milliseconds, which some programs do not pad.
    counted = 0 < digits < 3 and text[match.start("fraction") - 1] == ":"
    place("fraction", _MICRO, 1e3 if counted else 10.0 ** (6 - digits), width=digits)
    sign = -1.0 if found.get("sign") == "-" else 1.0
    place("zh", _OFFSET, 60 * sign)
    place("zm", _OFFSET, sign)
    half = (found.get("before") or found.get("after") or "").lower()
    return Shape(
        weights,
        month,
        orders,
        dotted=found.get("mark") == ".",
        clock="hour" in found,
        afternoon=half.startswith(("p", "오후", "午後", "下午")) if half else None,
        zoned="sign" in found or found.get("zone", "").lower() in ("z", "utc", "gmt"),
        hourless=hourless,
    )


def _date_orders(found: dict[str, str]) -> tuple[tuple[DateOrder, ...], int]:
    if name := (found.get("m1") or found.get("m2") or found.get("m3") or "").lower():
        month = _MONTHS.get(name[:4]) or _MONTHS.get(name[:3], 0)
        return ("ymd",) if month else (), month
    if "compact" in found:
        return ("ymd",), 0
    first, last = len(found.get("a", "")), len(found.get("c", ""))
    if first == 4 or found.get("mark", "").startswith(("년", "年")):
        return ("ymd",) if last < 4 else (), 0
    if last == 4:
        return ("dmy", "mdy"), 0
    orders: tuple[DateOrder, ...] = ("dmy", "mdy") if last == 2 else ()
    return (*orders, "ymd") if first == 2 else orders, 0


@dataclass(frozen=True, slots=True)
class Stamps:
    """A column's times. Each array has `NO_TIME` where a cell does not give that part."""

    date: Micros
    """Midnight, since 1970."""
    clock: Micros
    """Since midnight; may pass 24 hours when there is no date."""
    offset: Micros
    """Minutes ahead of UTC."""


def parse_stamps(cells: pa.Array, order: DateOrder | None = None) -> Stamps:
    """`order` is used only for the cells that can be read in more than one way."""
    date, clock, offset = np.full((3, len(cells)), NO_TIME)
    if cells.null_count == len(cells):
        return Stamps(date, clock, offset)
    _, offsets, data = cells.buffers()
    bounds = np.frombuffer(offsets, np.int32)[cells.offset : cells.offset + len(cells) + 1]
    raw, starts = data[int(bounds[0]) : int(bounds[-1])].to_pybytes(), bounds - bounds[0]
    buffers = [None, pa.py_buffer(starts), pa.py_buffer(raw.translate(_ZEROS))]
    patterns = pa.Array.from_buffers(pa.binary(), len(cells), buffers).dictionary_encode()
    codes = patterns.indices.to_numpy()
    present = cells.is_valid().to_numpy(zero_copy_only=False) if cells.null_count else True
    for code, pattern in enumerate(patterns.dictionary.to_pylist()):
        if len(pattern) < 64 and (shape := _shape(pattern)):
            rows = np.flatnonzero((codes == code) & present)
            digits = np.ndarray((len(raw) - len(pattern) + 1, len(pattern)), np.uint8, raw, strides=(1, 1))
            fields = np.rint((digits[starts[rows]] - 48) @ shape.weights).astype(np.int64).T
            date[rows], clock[rows] = _date_and_clock(fields, shape, order)
            if shape.zoned:
                offset[rows] = fields[_OFFSET]
    return Stamps(date, clock, offset)


def _date_and_clock(fields: Micros, shape: Shape, order: DateOrder | None) -> tuple[Micros, Micros]:
    hour = fields[_HOUR]
    valid = (fields[_MINUTE] < 60) & (fields[_SECOND] <= 60)
    if shape.afternoon is not None:
        hour = np.where(hour > 12, hour, hour % 12 + 12 * shape.afternoon)
    clock = ((hour * 60 + fields[_MINUTE]) * 60 + fields[_SECOND]) * 1_000_000 + fields[_MICRO]
    if not shape.orders:
        return np.full(len(hour), NO_TIME), np.where(valid, clock, NO_TIME)
    year, month, day = (fields[place] for place in _PLACES[order if order in shape.orders else shape.orders[0]])
    month = month + shape.month
    year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]").astype(np.int64) + day - 1
    valid &= (month >= 1) & (month <= 12) & (day >= 1) & (clock <= DAY) & (year >= 1899) & (year <= 2200)
    valid &= days < (months + 1).astype("datetime64[D]").astype(np.int64)
    return np.where(valid, days * DAY, NO_TIME), np.where(valid & shape.clock, clock, NO_TIME)


def parse_stamp(cell: str, order: DateOrder | None = None) -> int | None:
    """One date, with its time of day if it has one."""
    stamps = parse_stamps(pa.array([cell], pa.string()), order)
    return None if stamps.date[0] == NO_TIME else int(stamps.date[0] + max(stamps.clock[0], 0))
