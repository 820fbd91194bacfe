"""Define the part of a plan that says how the test was run."""

from datetime import datetime
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import (
    AfterValidator,
    Field,
    ValidatorFunctionWrapHandler,
    WithJsonSchema,
    WrapValidator,
    model_validator,
)

from relpipe.plan.fields import Moment, Names, Patterns, Positive, Seconds, Section, parse_temperature
from relpipe.stats.laws import ZERO_CELSIUS


def in_order(first: datetime | None, second: datetime | None) -> bool:
    """Return whether both times are given and the first is no later, as they are written."""
    return first is not None and second is not None and first.replace(tzinfo=None) <= second.replace(tzinfo=None)


def _possible(stress: dict[str, float]) -> dict[str, float]:
    if stress.get("temperature", 0) <= -ZERO_CELSIUS:
        raise ValueError(f"a temperature of {stress['temperature']:g} is below absolute zero. Give it in °C")
    if not 0 <= stress.get("humidity", 0) <= 100:
        raise ValueError(f"a humidity of {stress['humidity']:g} is impossible. Give %RH from 0 to 100")
    return stress


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"there is no time zone {name!r}. Write one like Asia/Seoul or UTC") from None
    return name


def _folder_name(name: str) -> str:
    if not name.strip() or name != name.strip() or name.startswith(".") or set(name) & set("/\\\0"):
        raise ValueError(f"{name!r} cannot name a folder. Leave out slashes, outer spaces and a leading dot")
    return name


def _with_temperature_unit(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    stated = parse_temperature(value.get("temperature")) if isinstance(value, dict) else None
    return validate(value) if stated is None else validate(value | {"temperature": 0}) | {"temperature": stated}


Stress = Annotated[
    dict[str, float],
    WrapValidator(_with_temperature_unit),
    AfterValidator(_possible),
    WithJsonSchema(
        {
            "type": "object",
            "properties": {"temperature": {"type": ["number", "string"]}},
            "additionalProperties": {"type": "number"},
        }
    ),
]
Zone = Annotated[str, AfterValidator(_known_zone)]
FolderName = Annotated[str, Field(max_length=80), AfterValidator(_folder_name)]


class Cycle(Section):
    low: float
    """The cold extreme, °C."""
    high: float
    """The hot extreme, °C."""
    dwell: Seconds
    """How long each extreme must be held."""
    transfer: Seconds | None = None
    """The planned time from one extreme to the other."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if not -ZERO_CELSIUS < self.low < self.high:
            raise ValueError("low must be below high, and above absolute zero. Give both in °C")
        if self.dwell < 0:
            raise ValueError("dwell cannot be negative")
        return self


class Pause(Section):
    start: Moment
    end: Moment

    @model_validator(mode="before")
    @classmethod
    def _from_pair(cls, value: Any) -> Any:
        is_pair = isinstance(value, list) and len(value) == 2
        return {"start": value[0], "end": value[1]} if is_pair else value

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if in_order(self.end, self.start):
            raise ValueError("the pause ends before it starts. Swap or correct the two times")
        return self


class Tolerance(Section):
    temperature: Positive = 2.0
    """± °C."""
    humidity: Positive = 5.0
    """± %RH."""


class Step(Section):
    stress: Stress
    """Laid over the leg's own stress during this step."""
    duration: Positive | None = None
    """In the plan's time unit. The last step may leave it out."""


class Leg(Section):
    stress: Stress = {}
    """temperature in °C, humidity in %RH; other names are free."""
    cycle: Cycle | None = None
    """A thermal cycle. It implies the stresses swing, peak (°C), dwell and transfer (minutes)."""
    steps: tuple[Step, ...] = ()
    """The steps of a step-stress leg, in order."""
    chamber: FolderName | None = None
    """The inbox folder that holds this leg's chamber log."""
    sensors: dict[Literal["temperature", "humidity"], str] = {}
    """The chamber log's column for temperature or humidity, where it has several."""
    tolerance: Tolerance = Tolerance()
    start: Moment | None = None
    end: Moment | None = None
    pauses: tuple[Pause, ...] = ()
    duration: Positive | None = None
    """The exposure that the leg is meant to earn, in the plan's time unit."""
    logs: Patterns = ()
    """Which files in the lot's folder belong to this leg, such as 85C*.csv."""
    units: Names = ()
    """The units in this leg, such as A01..A20."""
    channels: dict[str, Names] = {}
    """For each parameter, the channels that read the units, in the units' order."""

    @property
    def conditions(self) -> dict[str, float]:
        """The stated stresses, with those that a cycle implies."""
        if self.cycle is None:
            return dict(self.stress)
        cycle = self.cycle
        implied = {"swing": cycle.high - cycle.low, "peak": cycle.high, "dwell": cycle.dwell / 60}
        if cycle.transfer is not None:
            implied["transfer"] = cycle.transfer / 60
        return implied | self.stress

    @property
    def levels(self) -> list[dict[str, float]]:
        """The conditions of each step, or of the leg if it has none."""
        return [self.conditions | step.stress for step in self.steps] or [self.conditions]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if in_order(self.end, self.start):
            raise ValueError("end is not after start. Correct one of them")
        for parameter, channels in self.channels.items():
            if len(channels) != len(self.units):
                raise ValueError(
                    f"channels lists {len(channels)} for {parameter}, but units lists {len(self.units)}. "
                    "Give one channel for each unit"
                )
        if any(step.duration is None for step in self.steps[:-1]):
            raise ValueError("every step but the last needs a duration")
        return self


class Instrument(Section):
    """What is wrong or different about one instrument's clock."""

    clock_offset: Seconds = 0.0
    """How far its clock runs ahead of true time, such as 3min; negative when behind."""
    timezone: Zone | None = None
    """Its clock's zone, when not the workspace's."""
