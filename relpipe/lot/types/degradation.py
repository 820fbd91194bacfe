"""The result of analysing one parameter's readings. Times are in the plan's unit."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from relpipe.lot.types.curves import Curve
from relpipe.lot.types.inputs import Series
from relpipe.stats.degradation.backtest import BackTest
from relpipe.stats.estimate import Estimate, Significance


@dataclass(frozen=True, slots=True)
class UnitPath:
    """One unit's readings of one parameter, with its limits and its fitted path, ready to plot."""

    series: Series
    """Every reading. The report thins them for plotting."""
    lower_limit: float | None
    upper_limit: float | None
    """The failure limits of this unit, in the parameter's unit. Each is None where there is no such limit."""
    reference: float | None
    """The reading that a percentage or a drift is measured from. It is None if the limits are absolute."""
    fitted: Curve | None = None
    """The fitted path over the readings."""
    projection: Curve | None = None
    """The same path from the last reading on to the unit's projected or censored time."""


@dataclass(frozen=True, slots=True)
class MasterPlot:
    """All units on one curve: x is the age on a unit's own clock, and y is the share of the way to its limit."""

    readings: Mapping[str, Curve]
    """The points of each leg."""
    fitted: Curve
    """The curve as far as the furthest unit has gone."""
    continuations: tuple[Curve, ...]
    reaches_limit: bool
    """Whether x is 1 where the curve reaches the limit. Otherwise it is 1 at the furthest unit."""


@dataclass(frozen=True, slots=True)
class LegFit:
    """What a degradation model says of one leg: its estimates, such as `rate`, and the tests of that leg alone."""

    estimates: Mapping[str, Estimate] = field(default_factory=dict)
    tests: Mapping[str, Significance] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class ParameterResult:
    """The analysis of one parameter's drift. A parameter with no failure criterion has only its readings."""

    method: str
    """The degradation method, by its name in the plan. It is `none` for a parameter that is only plotted."""
    path: str | None
    """The path that was followed, such as `linear`, or `learnt` for the lot's own curve.

    It is None if nothing was projected.
    """
    unit: str | None
    """The unit of measure of the readings, if it is known."""
    paths: tuple[UnitPath, ...]
    """The readings and the fitted path of each unit."""
    estimates: Mapping[str, Estimate] = field(default_factory=dict)
    """The model's parameters, and the life at use by this parameter alone. It is empty if there is no model."""
    tests: Mapping[str, Significance] = field(default_factory=dict)
    """The tests of the model's assumptions, such as `lack_of_fit`."""
    legs: Mapping[str, LegFit] = field(default_factory=dict)
    """The model's estimates and tests for each leg."""
    comparison: Mapping[str, float | None] = field(default_factory=dict)
    """Each path's residual standard deviation on the measured scale, or None where it cannot be fitted."""
    residuals: Curve | None = None
    """A normal probability plot: x is the normal score, and y is the standardised residual."""
    back_test: BackTest | None = None
    """How well a fit to the first half of the test predicts the last readouts, if there are enough readings."""
    leg_residuals: Mapping[str, Curve] = field(default_factory=dict)
    """The same normal plot for each leg alone, where the method has one."""
    master_curve: MasterPlot | None = None
    """All units on the curve that was learnt from them, under the `pseudo` method if the readings show one."""
