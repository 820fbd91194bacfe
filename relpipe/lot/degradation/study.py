"""Judge a lot's readings against the plan's failure criteria once, for every degradation method to start from.

The `Study` also numbers the units and legs, pairs each unit with its row in a life table, and puts the readings of
a step-stress leg on the equivalent time of its first step.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from relpipe.lot.types.failure_rule import failure_rule
from relpipe.lot.types.inputs import LegStress, Series
from relpipe.lot.types.unit import UnitResult
from relpipe.plan.models import Degradation
from relpipe.plan.plan import Plan
from relpipe.stats.conditions import Conditions
from relpipe.stats.degradation.criteria import (
    FailureRule,
    JudgedReadings,
    earliest_mean,
    judge_readings,
)
from relpipe.stats.degradation.panel import Panel
from relpipe.stats.degradation.paths import PATHS, Comparison, LinePaths, Lines, compare_paths, fit_lines
from relpipe.stats.degradation.shape.grid import Drift
from relpipe.stats.degradation.shape.projection import Projection, Shape
from relpipe.stats.estimate import Floats, Indices


@dataclass(frozen=True)
class ParameterReadings:
    """The judged readings of one parameter that has a failure criterion. Arrays have an entry for each series."""

    name: str
    rule: FailureRule
    series: tuple[Series, ...]
    """Every reading, as the report shows it."""
    judged: tuple[JudgedReadings, ...]
    unit: Indices
    """Indices into the study's `units`."""
    leg: Indices
    """Indices into the study's `legs`."""
    panel: Panel
    """What paths are fitted to. A step-stress leg is in equivalent time, or has no readings if that is unknown."""
    destructive: bool
    failed_by: Floats
    """The time, as `panel` counts it, of the reading that failed each series. It is infinite if none did."""
    _lines: dict[str, Lines] = field(default_factory=dict)
    _projections: dict[Degradation, Projection] = field(default_factory=dict)

    def lines(self, path: str) -> Lines:
        """Return each unit's own fit of the named path, which is computed once."""
        if path not in self._lines:
            self._lines[path] = fit_lines(self.panel, PATHS[path])
        return self._lines[path]

    def column(self, name: str) -> Floats:
        """Return one field of every series' `JudgedReadings` as an array, with NaN for None."""
        return np.array([getattr(seen, name) for seen in self.judged], dtype=float)

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        """Return each series' lower and upper limit, infinite where it has none."""
        return self.column("lower"), self.column("upper")

    @cached_property
    def last_good(self) -> Floats:
        """Return the age at which each series was last seen within its limits."""
        return self.column("last_good")

    @cached_property
    def comparison(self) -> Comparison:
        """Compare how well the paths fit: to each unit, or to each leg if the measurement is destructive."""
        return compare_paths(self.by_leg(self.panel) if self.destructive else self.panel)

    @cached_property
    def shape(self) -> Shape:
        """What the readings show of the shape of the drift."""
        in_percent = any(bound.frame == "ratio" for bound in self.rule.bounds)
        scale = np.abs(self.column("reference")) if in_percent else np.ones(len(self.judged))
        drift = Drift(self.panel, self.leg, *self.limits, scale, self.failed_by, self.rule.relative)
        return Shape(drift, self.lines, self.comparison.ranked())

    def projection(self, choice: Degradation) -> Projection:
        """Return the paths along which the units are projected. Under a model, they only fill a table."""
        if choice not in self._projections:
            path = self.path(choice)
            if not choice.definition.pseudo_times:
                self._projections[choice] = Projection(path, LinePaths(self.lines(path), *self.limits))
            else:
                self._projections[choice] = (
                    self.shape.automatic if choice.path == "auto" else self.shape.along(path)
                )
        return self._projections[choice]

    def own_lines(self, projection: Projection) -> Lines:
        """Return each unit's own fit of the projection's path, or its straight line if that path is learnt."""
        return self.lines(projection.path if projection.path in PATHS else "linear")

    def by_leg(self, panel: Panel) -> Panel:
        """Pool the readings of each leg, as if it were one unit."""
        return panel.merged(self.leg, int(self.leg.max()) + 1)

    def path(self, choice: Degradation) -> str:
        """Return the named path that suits the method: its only one, the plan's, or else the one that fits best."""
        allowed = choice.definition.paths
        if len(allowed) == 1:
            return allowed[0]
        return self.comparison.best(allowed) if choice.path == "auto" else choice.path


@dataclass(frozen=True, slots=True)
class Study:
    """A lot's units, with their judged readings and their rows in the life tables. Arrays follow `units`."""

    legs: Mapping[str, LegStress]
    units: tuple[tuple[str, str], ...]
    """The leg and name of each unit that has readings."""
    unit_leg: Indices
    files: tuple[tuple[str, ...], ...]
    """The files that each unit's readings and its row in a life table came from."""
    last_read: Floats
    """The age of each unit's last usable reading of any parameter."""
    parameters: Mapping[str, ParameterReadings]
    plotted: Mapping[str, tuple[Series, ...]]
    """The series of the parameters that have no failure criterion, and so are only plotted."""
    records: Mapping[int, UnitResult]
    """The life tables' row for a unit that has readings, by its index in `units`."""
    other_records: tuple[UnitResult, ...]
    step_conditions: Mapping[str, Conditions | None]
    """For each step-stress leg, what turns its ages into equivalent time; None if the plan does not tell."""

    def ages(self, times: Floats, leg: Indices) -> Floats:
        """Convert times on the fitted paths to ages. They differ only in a step-stress leg."""
        ages = times.copy()
        for index, name in enumerate(self.legs):
            if clock := self.step_conditions.get(name):
                ages[leg == index] = clock.times(times[leg == index])
        return ages


def prepare_study(
    plan: Plan, legs: Mapping[str, LegStress], series: Sequence[Series], recorded: Sequence[UnitResult]
) -> Study:
    """Judge every series against its parameter's criterion. `recorded` are the rows of the life tables."""
    indices = {key: index for index, key in enumerate(dict.fromkeys((one.leg, one.unit) for one in series))}
    records: dict[int, UnitResult] = {}
    others = []
    for row in recorded:
        if row.status == "failed" and row.mode not in plan.parameters:
            row = replace(row, sudden=True)
        index = indices.get((row.leg, row.unit))
        if index is None or index in records or row.count > 1:
            others.append(row)
        else:
            records[index] = row
    groups: dict[str, list[Series]] = {name: [] for name in plan.parameters}
    files: list[dict[str, None]] = [{} for _ in indices]
    last_read = np.zeros(len(indices))
    for one in series:
        index = indices[one.leg, one.unit]
        groups.setdefault(one.parameter, []).append(one)
        files[index].update(dict.fromkeys(one.files))
        last_read[index] = one.time[one.usable].max(initial=last_read[index])
    for index, row in records.items():
        files[index].update(dict.fromkeys(row.files))
    names = tuple(legs)
    unit_leg = np.array([names.index(leg) for leg, _ in indices], dtype=np.intp)
    clocks = {name: Conditions.from_first_step(plan.terms, leg.steps) for name, leg in legs.items() if leg.steps}
    parameters = {}
    for name, parameter in plan.parameters.items():
        if parameter.fails and (group := groups.pop(name)):
            unit = np.array([indices[one.leg, one.unit] for one in group], dtype=np.intp)
            rule, destructive = failure_rule(parameter.fails), plan.degradation_of(name).definition.destructive
            judged = _judge_group(group, [records.get(index) for index in unit.tolist()], rule, destructive)
            panel = _path_panel(group, judged, clocks)
            failed_by = np.array([math.inf if seen.failed_by is None else seen.failed_by for seen in judged])
            for index, one in enumerate(group):
                if clock := clocks.get(one.leg):
                    failed_by[index] = clock.ages(failed_by[index, None])[0]
            parameters[name] = ParameterReadings(
                name,
                rule,
                tuple(map(_as_reported, group)),
                judged,
                unit,
                unit_leg[unit],
                panel,
                destructive,
                failed_by,
            )
    return Study(
        legs=legs,
        units=tuple(indices),
        unit_leg=unit_leg,
        files=tuple(map(tuple, files)),
        last_read=last_read,
        parameters=parameters,
        plotted={name: tuple(map(_as_reported, group)) for name, group in groups.items() if group},
        records=records,
        other_records=tuple(others),
        step_conditions=clocks,
    )


def judge_series(
    series: Series, rule: FailureRule, lot_reference: float | None = None, before: float = math.inf
) -> JudgedReadings:
    """Apply `rule` to the readings taken before the age `before`, and honour the series' typed failure.

    `lot_reference` is for a destructive measurement, which reads each unit once. It stands in for the unit's own
    reference reading, and neither run-in nor `persist` then applies.
    """
    if lot_reference is not None:
        rule = FailureRule(rule.bounds)
    rows = slice(np.searchsorted(series.time, before))
    time, value, in_excursion = series.time[rows], series.value[rows], series.in_excursion[rows]
    return judge_readings(time, value, in_excursion, rule, lot_reference, series.failed_from)


def earliest_reference(group: Sequence[Series]) -> float:
    """Return the mean of the series' earliest usable readings, or NaN if they have none."""
    usable = [one.where(one.usable) for one in group]
    return earliest_mean(Panel.of([one.time for one in usable], [one.value for one in usable]))


def _judge_group(
    group: Sequence[Series], records: Sequence[UnitResult | None], rule: FailureRule, destructive: bool
) -> tuple[JudgedReadings, ...]:
    """Judge each series of a parameter. Readings from a life table's failure on tell nothing of drift."""
    reference = earliest_reference(group) if destructive else None
    return tuple(
        judge_series(one, rule, reference, record.failed_by if record else math.inf)
        for one, record in zip(group, records, strict=True)
    )


def _as_reported(series: Series) -> Series:
    """Return the series for the plots and readings.csv, which show a typed failure as an overload from then on."""
    if series.failed_from == math.inf:
        return series
    return replace(series, value=np.where(series.time < series.failed_from, series.value, np.inf))


def _path_panel(
    group: Sequence[Series], judged: Sequence[JudgedReadings], clocks: Mapping[str, Conditions | None]
) -> Panel:
    """Collect the readings that paths are fitted to, with those of a step-stress leg in equivalent time."""
    times, values = [seen.time for seen in judged], [seen.value for seen in judged]
    for index, one in enumerate(group):
        if clock := clocks.get(one.leg):
            times[index] = clock.ages(times[index])
        elif one.leg in clocks:
            times[index] = values[index] = np.empty(0)
    return Panel.of(times, values)
