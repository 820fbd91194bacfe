"""Parse the small languages inside a plan: ranges, durations, percentages, duties and dates."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetPydanticSchema,
    PlainSerializer,
    PlainValidator,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import core_schema

from relpipe.units import SECONDS, SHARES, TO_CELSIUS, base_unit, factor, tidy_unit, time_unit

_MOST_NAMES = 100_000
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def one_of(names: Iterable[str]) -> GetPydanticSchema:
    """Limit a text field to the names in a table, as `Literal` would if they were written out."""
    return GetPydanticSchema(lambda *_: core_schema.literal_schema(list(names)))


class Section(BaseModel):
    """A block of a plan or of the settings."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, value: Any) -> Any:
        """Treat a key with nothing after it as left out."""
        if not isinstance(value, dict):
            return {} if value is None else value
        return {key: item for key, item in value.items() if item is not None or key not in cls.model_fields}


@dataclass(frozen=True, slots=True)
class Limit:
    """A limit in the parameter's unit or, if `relative`, a fraction of the unit's reference reading."""

    value: float
    relative: bool
    in_ppm: bool = field(default=False, compare=False)
    """The fraction was written in parts per million, and not as a percentage."""

    def __str__(self) -> str:
        if self.in_ppm:
            return f"{self.value * SHARES['ppm']:.10g} ppm"
        return f"{self.value * 100:g}%" if self.relative else f"{self.value:g}"

    def as_level(self, unit: str | None) -> "Limit | None":
        """Return a percentage as a plain number in `unit`. It is None unless that unit is itself % or ppm."""
        whole = SHARES.get((base_unit(unit) or ("",))[0])
        return Limit(float(f"{self.value * whole:.12g}"), False) if whole and self.relative else None


class StatedCelsius(float):
    """A temperature in °C that the plan gave with its unit, so that it cannot be a slip for kelvin."""

    __slots__ = ()


def parse_temperature(value: Any) -> StatedCelsius | None:
    """Parse a temperature with its unit, such as `300 °C`, `398 K` or `257 °F`. Anything else gives None."""
    match = re.fullmatch(rf"\s*({_NUMBER})\s*(\D+)", str(value))
    scale, size = (base_unit(tidy_unit(match[2])) if match else None) or ("", 1.0)
    if match is None or scale not in TO_CELSIUS or size != 1 or not math.isfinite(float(match[1])):
        return None
    return StatedCelsius(round(float(match[1]) * TO_CELSIUS[scale][0] + TO_CELSIUS[scale][1], 9))


@dataclass(frozen=True, slots=True)
class Duty:
    """How much a part is used: `amount` of `unit` on each calendar day."""

    amount: float
    unit: str

    def per_year(self, time_unit: str) -> float | None:
        """Return the use in one year of service, in `time_unit`, or None if the two units do not convert."""
        ratio = factor(self.unit, time_unit)
        return None if ratio is None else self.amount * 365 * ratio

    def __str__(self) -> str:
        return f"{self.amount:g} {self.unit}/day"


def time_word(word: str) -> str:
    """Return the short name of a unit of time, such as `h` for `hours`. Any other label is kept."""
    unit, size = time_unit(word.strip()) or ("", 0)
    return unit if size == 1 else word.strip()


def parse_duty(value: Any) -> Duty:
    """Parse a duty such as `6 h/day`, or raise ValueError. A weekly or yearly one is spread over its days."""
    if isinstance(value, Duty):
        return value
    match = re.fullmatch(rf"\s*({_NUMBER})\s*([^/]+?)\s*(?:/|per )\s*(day|d|week|year)\s*", str(value))
    if not match or float(match[1]) <= 0:
        raise ValueError(f"{value!r} is not a duty. Write it like 6 h/day or 200 cycles/day")
    duty = Duty(float(match[1]) / {"week": 7, "year": 365}.get(match[3], 1), time_word(match[2]))
    if duty.amount * SECONDS.get(duty.unit, 0) > SECONDS["d"]:
        raise ValueError(f"{value!r} is more than a day holds. Give at most 24 h/day")
    return duty


def _names(value: Any) -> tuple[str, ...]:
    items = value if isinstance(value, list | tuple) else str(value).split(",")
    names = tuple(name for item in items for name in _expand(str(item).strip()))
    seen: set[str] = set()
    for name in names:
        if name in seen:
            raise ValueError(f"{name} is listed twice. List each once")
        seen.add(name)
    return names


def _expand(item: str) -> list[str]:
    """Expand a range such as `A01..A20` into its names. Any other item is one name."""
    if not re.search(r"\d\s*\.\.", item):
        return [item]
    match = re.fullmatch(r"(.*?)(\d+)\s*\.\.\s*(?:\1)?(\d+)", item)
    if not match or not 0 <= int(match[3]) - int(match[2]) < _MOST_NAMES:
        raise ValueError(f"{item!r} is not a range. Write it like A01..A20 or 101..120, low to high")
    return [f"{match[1]}{number:0{len(match[2])}d}" for number in range(int(match[2]), int(match[3]) + 1)]


def _seconds(value: Any) -> float:
    match = re.fullmatch(rf"\s*({_NUMBER})\s*([A-Za-z]+)\s*", str(value))
    if not match or time_word(match[2]) not in SECONDS:
        raise ValueError(f"{value!r} is not a duration. Write it with its unit, like 90s, 30min or 2h")
    return float(match[1]) * SECONDS[time_word(match[2])]


def parse_limit(value: Any) -> Limit:
    """Parse a number, a percentage or a number of ppm, or raise ValueError."""
    if isinstance(value, Limit):
        return value
    match = re.fullmatch(rf"\s*({_NUMBER})\s*(%|(?i:ppm))?\s*", str(value))
    if not match:
        raise ValueError(
            f"{value!r} is not a limit. Write a number in the parameter's unit, or like 70% or 500 ppm"
        )
    share = (match[2] or "").lower()
    return Limit(float(match[1]) / SHARES.get(share, 1), bool(share), in_ppm=share == "ppm")


def _moment(value: Any) -> datetime:
    if isinstance(value, datetime):
        return value
    text = re.sub(r" (\d):", r" 0\1:", str(value).strip())
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{value!r} is not a date and time. Write it like 2026-03-02 09:00") from None


def _fraction(value: Any) -> Any:
    return parse_limit(value).value if isinstance(value, str) and value.strip().endswith("%") else value


def _schema(*types: str) -> WithJsonSchema:
    return WithJsonSchema({"type": list(types)})


Names = Annotated[tuple[str, ...], PlainValidator(_names), _schema("string", "integer", "array")]
Patterns = Annotated[
    tuple[str, ...],
    BeforeValidator(lambda value: [value] if isinstance(value, str) else value),
    _schema("string", "array"),
]
Seconds = Annotated[float, PlainValidator(_seconds), _schema("string")]
LimitField = Annotated[Limit, PlainValidator(parse_limit), PlainSerializer(str), _schema("string", "number")]
DutyField = Annotated[Duty, PlainValidator(parse_duty), PlainSerializer(str), _schema("string")]
Moment = Annotated[datetime, PlainValidator(_moment), _schema("string")]
"""Wall time in the workspace's zone, unless it carries an offset."""
Positive = Annotated[float, Field(gt=0)]
Fraction = Annotated[float, Field(gt=0, lt=1), BeforeValidator(_fraction), _schema("number", "string")]
Confidence = Annotated[float, Field(ge=0.5, lt=1), BeforeValidator(_fraction), _schema("number", "string")]


@dataclass(frozen=True, slots=True)
class Range:
    """The numbers from `low` to `high`, both included."""

    low: float
    high: float

    def __str__(self) -> str:
        return f"[{self.low:g}, {self.high:g}]"


def _wanted_cell(value: Any) -> str | Range:
    """Parse what a cell must hold: a pair of numbers is a range, and one value is kept as text."""
    if isinstance(value, Range):
        return value
    if not isinstance(value, list | tuple | dict | None):
        return str(value)
    ends = [str(end) for end in value] if isinstance(value, list | tuple) else []
    if len(ends) != 2 or not all(re.fullmatch(_NUMBER, end) for end in ends) or float(ends[0]) > float(ends[1]):
        raise ValueError("give one value, or two numbers as [low, high]")
    return Range(float(ends[0]), float(ends[1]))


RowFilter = dict[
    str,
    Annotated[
        str | Range,
        PlainValidator(_wanted_cell),
        PlainSerializer(str),
        WithJsonSchema({"type": ["string", "number", "boolean", "array"]}),
    ],
]
