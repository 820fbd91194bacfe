"""Define the part of a plan that says how the data are to be analysed."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from relpipe.plan.fields import (
    Confidence,
    Fraction,
    Limit,
    LimitField,
    Positive,
    RowFilter,
    Section,
    one_of,
    parse_limit,
)
from relpipe.stats.degradation.methods import METHODS, Method
from relpipe.stats.stated_laws import LAW_NAMES, NORRIS_LANDZBERG, coefficient_names

MethodName = Annotated[str, one_of(METHODS)]
PathName = Literal["auto", "linear", "exponential", "power", "logarithmic", "sqrt"]
DistributionName = Literal["auto", "weibull", "lognormal", "exponential", "loglogistic", "normal"]
LawName = Annotated[str, one_of(LAW_NAMES)]


def _fails_at_once(side: str, limit: Limit | None) -> bool:
    """Tell whether a limit on this side cannot be a share of the reference reading."""
    if limit is None or not limit.relative:
        return False
    return not 0 < limit.value < 1 if side == "below" else limit.value <= 1


class Criterion(Section):
    below: LimitField | None = None
    above: LimitField | None = None
    drift: LimitField | None = None
    """A change either way from the reference reading."""
    reference: Literal["first", "max"] = "first"
    """The reading of each unit that a percentage or drift is taken from."""
    persist: Annotated[int, Field(ge=1)] = 1
    """How many readings in a row must be past the limit."""

    @model_validator(mode="after")
    def _has_limit(self) -> Self:
        below, above, drift = self.below, self.above, self.drift
        if not (below or above or drift):
            raise ValueError("say when a unit fails: give below, above or drift")
        if drift and drift.value <= 0:
            raise ValueError("drift must be above zero; it applies either way")
        if below and above and below.relative == above.relative and below.value >= above.value:
            raise ValueError("every reading would fail. Make below smaller than above")
        if _fails_at_once("below", below) or _fails_at_once("above", above):
            raise ValueError(
                "a percentage is of the unit's reference reading, not a change from it: "
                "a rise of 10% is above: 110%, and a fall of 30% is below: 70%. "
                "If the readings are themselves in % or ppm, give the parameter that unit"
            )
        return self


class Degradation(Section):
    method: MethodName = "pseudo"
    path: PathName = "auto"
    horizon: Positive | None = None
    """The latest time to project a failure to. Default: 3 × the leg's median, at most 100 × its last readout."""
    rate: Literal["normal", "lognormal"] = "normal"
    """How rates vary between units, for the mixed method."""

    @property
    def definition(self) -> Method:
        return METHODS[self.method]


class Parameter(Section):
    unit: str | None = None
    """The unit of the limits. Logged units are converted to it."""
    scale: float | None = None
    """What to multiply the readings by, such as 1/R for a shunt. The product is taken to be in `unit`."""
    fails: Criterion | None = None
    """Left out, the parameter is plotted but fails no unit."""
    degradation: Degradation | None = None
    """Overrides the plan's own degradation block, key by key."""
    where: RowFilter = {}
    """The rows to use for this parameter. It overrides the plan's own `where`, header by header."""

    @model_validator(mode="before")
    @classmethod
    def _levels_in_own_unit(cls, value: Any) -> Any:
        """Take `above: 5%` as a level where the parameter is itself in % or ppm, since it can be nothing else."""
        if not isinstance(value, dict) or not isinstance(fails := value.get("fails"), dict):
            return value
        try:
            limits = {side: parse_limit(fails[side]) for side in ("below", "above") if fails.get(side) is not None}
        except ValueError:
            return value
        if not any(_fails_at_once(side, limit) for side, limit in limits.items()):
            return value
        levels = {side: limit.as_level(str(value.get("unit"))) or limit for side, limit in limits.items()}
        return value | {"fails": fails | levels}


class Life(Section):
    distribution: DistributionName = "auto"
    bounds: Literal["auto", "wald", "likelihood", "calibrated"] = "auto"
    confidence: Confidence = 0.95
    """Of the two-sided bounds on every estimate."""
    shape: Positive | None = None
    """An assumed Weibull shape."""

    @model_validator(mode="after")
    def _shape_is_weibull(self) -> Self:
        if self.shape is not None and self.distribution not in ("auto", "weibull"):
            raise ValueError("shape is a Weibull shape. Set distribution: weibull, or leave shape out")
        return self


class Law(Section):
    """A law's name alone has its coefficient estimated from the legs."""

    law: LawName
    ea: Positive | None = None
    """An assumed activation energy, eV."""
    exponent: float | None = None
    coefficient: float | None = None
    degrees: Positive | None = None
    """The rise in °C that halves life."""
    frequency_exponent: float | None = None
    """For norris-landzberg: cycles to failure grow as the cycling frequency to this power."""
    table: dict[float, Positive] | None = None
    """A maker's table of stress to life, from which the coefficient is derived and then assumed."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        return {"law": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _own_coefficient(self) -> Self:
        allowed = {*coefficient_names(self.law), *([] if self.law == NORRIS_LANDZBERG else ["table"])}
        given = self.stated.keys() - {"law"}
        if given - allowed:
            raise ValueError(f"the {self.law} law takes {' or '.join(sorted(allowed))}, not {min(given - allowed)}")
        if self.table is not None and (len(given) > 1 or len(self.table) < 2):
            raise ValueError("give either the coefficient, or a table with two or more levels")
        return self

    @property
    def stated(self) -> dict[str, Any]:
        return {key: value for key, value in self if value is not None}


_QUALIFIERS = ("b", "at", "failures", "confidence")
"""The fields of a requirement that only qualify its target. Each other field is a kind of requirement."""


class Requirement(Section):
    """One of bN (such as b10 or b0.1), mean, fit, reliability with at, or survive."""

    model_config = ConfigDict(json_schema_extra={"patternProperties": {r"^[bB][\d.]+$": {"type": "number"}}})

    b: SkipJsonSchema[Annotated[float, Field(gt=0, lt=100)] | None] = None
    """The N of bN. Neither this nor `life` is a key of the plan."""
    life: SkipJsonSchema[Positive | None] = None
    mean: Positive | None = None
    """The least mean life."""
    fit: Positive | None = None
    """The most failures per 10⁹ hours, or per 10⁹ cycles; with `at`, averaged up to that age."""
    reliability: Fraction | None = None
    """The least share that survives to `at`."""
    at: Positive | None = None
    survive: Positive | None = None
    """The time on test that the units must reach."""
    failures: Annotated[int, Field(ge=0)] = 0
    """How many units may fail within `survive`."""
    confidence: Confidence = 0.9
    """One-sided."""

    @model_validator(mode="before")
    @classmethod
    def _from_b_life(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        if value.keys() & {"b", "life"}:
            raise ValueError("say which life is required, like b10: 87600 or mean: 87600")
        keys = [key for key in value if re.fullmatch(r"[bB]\d+(\.\d+)?", str(key))]
        if len(keys) > 1:
            raise ValueError(f"give one requirement, not {' and '.join(keys)}")
        rest = {key: item for key, item in value.items() if key not in keys}
        return rest | {"b": keys[0][1:], "life": value[keys[0]]} if keys else value

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if len(self._targets) != 1 or (self.b is None) != (self.life is None):
            *others, last = (key for key in type(self).model_fields if key not in ("life", *_QUALIFIERS))
            raise ValueError(f"give exactly one of b10 (or any bN), {', '.join(others)} and {last}")
        if self.reliability is not None and self.at is None:
            raise ValueError("reliability needs at: the time at which it must hold")
        if self.at is not None and self.kind not in ("reliability", "fit"):
            raise ValueError("at goes with reliability or fit. Leave it out")
        if self.failures and self.survive is None:
            raise ValueError("failures goes with survive. Leave it out")
        return self

    @property
    def _targets(self) -> list[str]:
        return [key for key, value in self if value is not None and key not in _QUALIFIERS]

    @property
    def kind(self) -> str:
        """The field that holds the target. `life` is a B-life, with its percentage in `b`."""
        return self._targets[0]

    @property
    def point(self) -> tuple[float, float] | None:
        """The requirement as an age and the least fraction that must survive to it, if it can be put that way."""
        if self.b is not None:
            return self.target, 1 - self.b / 100
        return (self.at, self.reliability) if self.at and self.reliability else None

    @property
    def key(self) -> str:
        """The plan's key that holds the target, such as `b10`."""
        return self.kind if self.b is None else f"b{self.b:g}"

    @property
    def target(self) -> float:
        return float(getattr(self, self.kind))


class Exclusion(Section):
    unit: str
    leg: str | None = None
    """Needed only when several legs have a unit of this name."""
    after: Annotated[float, Field(ge=0)] | None = None
    """Keep the unit's record up to this time. Left out, the whole unit is excluded."""
    reason: Annotated[str, Field(min_length=1)]
