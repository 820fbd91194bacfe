"""What the analysis of degradation gives the report."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from relpipe.lot.types.curves import Curve
from relpipe.lot.types.inputs import Series
from relpipe.stats.degradation.back_test import BackTest
from relpipe.stats.estimate import Estimate, Significance


@dataclass(frozen=True, slots=True)
class UnitPath:
    series: Series
    """Every reading; the report thins them."""
    lower_limit: float | None
    upper_limit: float | None
    """The criterion for this unit, in the parameter's unit."""
    reference: float | None
    """The reading that its percentages are taken from."""
    fitted: Curve | None = None
    """The fitted path over the readings."""
    projection: Curve | None = None
    """The same path from the last reading on to the unit's projected or censored time."""


@dataclass(frozen=True, slots=True)
class LegFit:
    estimates: Mapping[str, Estimate] = field(default_factory=dict)
    tests: Mapping[str, Significance] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class ParameterResult:
    method: str
    path: str | None
    unit: str | None
    paths: tuple[UnitPath, ...]
    estimates: Mapping[str, Estimate] = field(default_factory=dict)
    tests: Mapping[str, Significance] = field(default_factory=dict)
    legs: Mapping[str, LegFit] = field(default_factory=dict)
    comparison: Mapping[str, float | None] = field(default_factory=dict)
    """Each path's residual deviation on the measured scale; None where it cannot be fitted."""
    residuals: Curve | None = None
    """A normal plot: x is the normal score, y the standardised residual."""
    back_test: BackTest | None = None
    leg_residuals: Mapping[str, Curve] = field(default_factory=dict)
    """The same normal plot for each leg alone, where the method has one."""
