"""A lot's readings judged against the plan's criteria once, for every method to start from."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from relpipe.lot.types.inputs import LegStress, Series
from relpipe.lot.types.unit import UnitResult
from relpipe.plan.models import Criterion, Degradation
from relpipe.plan.plan import Plan
from relpipe.stats.conditions import Conditions
from relpipe.stats.degradation.criteria import (
    OVERLOAD,
    FailureLimit,
    FailureRule,
    Frame,
    JudgedReadings,
    judge_readings,
)
from relpipe.stats.degradation.panel import Flags, Indices, Panel
from relpipe.stats.degradation.paths import PATHS, Comparison, Lines, compare_paths, fit_lines
from relpipe.stats.estimate import Floats


@dataclass(frozen=True)
class ParameterReadings:
    """One parameter that can fail a unit. Arrays have an entry for each of its series."""

    name: str
    rule: FailureRule
    series: tuple[Series, ...]
    tracks: tuple[JudgedReadings, ...]
    unit: Indices
    """Places in the study's `units`."""
    leg: Indices
    """Places in the study's `leg_names`."""
    panel: Panel
    """What paths are fitted to. A step-stress leg is in equivalent time, or has no readings if that is unknown."""
    destructive: bool
    _lines: dict[str, Lines] = field(default_factory=dict)

    def lines(self, path: str) -> Lines:
        if path not in self._lines:
            self._lines[path] = fit_lines(self.panel, PATHS[path])
        return self._lines[path]

    def column(self, name: str) -> Floats:
        """One field of every track; NaN for None."""
        return np.array([getattr(track, name) for track in self.tracks], dtype=float)

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        return self.column("lower"), self.column("upper")

    @cached_property
    def last_good(self) -> Floats:
        return self.column("last_good")

    @cached_property
    def comparison(self) -> Comparison:
        return compare_paths(self.by_leg(self.panel) if self.destructive else self.panel)

    def by_leg(self, panel: Panel) -> Panel:
        return panel.merged(self.leg, int(self.leg.max()) + 1)

    def path(self, choice: Degradation) -> str:
        """The path that the method follows: its only one, the plan's, or else the one that fits best."""
        allowed = choice.definition.paths
        if len(allowed) == 1:
            return allowed[0]
        return self.comparison.best(allowed) if choice.path == "auto" else choice.path


@dataclass(frozen=True, slots=True)
class Study:
    legs: Mapping[str, LegStress]
    leg_names: tuple[str, ...]
    units: tuple[tuple[str, str], ...]
    """The leg and name of each unit that has readings."""
    unit_leg: Indices
    files: tuple[tuple[str, ...], ...]
    last_read: Floats
    parameters: Mapping[str, ParameterReadings]
    plotted: Mapping[str, tuple[Series, ...]]
    """Parameters that fail no unit."""
    records: Mapping[int, UnitResult]
    """The life tables' row for a unit that has readings."""
    other_records: tuple[UnitResult, ...]
    clocks: Mapping[str, Conditions | None]
    """For each step-stress leg."""

    def ages(self, times: Floats, leg: Indices) -> Floats:
        """Times on the paths' clock as ages in each one's leg."""
        ages = times.copy()
        for name, clock in self.clocks.items():
            if clock:
                members: Flags = leg == self.leg_names.index(name)
                ages[members] = clock.times(times[members])
        return ages


def prepare_study(
    plan: Plan, legs: Mapping[str, LegStress], series: Sequence[Series], recorded: Sequence[UnitResult]
) -> Study:
    places = {key: place for place, key in enumerate(dict.fromkeys((one.leg, one.unit) for one in series))}
    records: dict[int, UnitResult] = {}
    others = []
    for row in recorded:
        place = places.get((row.leg, row.unit))
        if place is None or place in records or row.count > 1:
            others.append(row)
        else:
            records[place] = row
    groups: dict[str, list[Series]] = {name: [] for name in plan.parameters}
    files: list[dict[str, None]] = [{} for _ in places]
    last_read = np.zeros(len(places))
    for one in series:
        place = places[one.leg, one.unit]
        groups.setdefault(one.parameter, []).append(one)
        files[place].update(dict.fromkeys(one.files))
        last_read[place] = one.time[np.abs(one.value) < OVERLOAD].max(initial=last_read[place])
    for place, row in records.items():
        files[place].update(dict.fromkeys(row.files))
    names = tuple(legs)
    unit_leg = np.array([names.index(leg) for leg, _ in places], dtype=np.intp)
    clocks = {name: Conditions.from_first_step(plan.terms, leg.steps) for name, leg in legs.items() if leg.steps}
    parameters = {}
    for name, parameter in plan.parameters.items():
        if parameter.fails and (group := groups.pop(name)):
            unit = np.array([places[one.leg, one.unit] for one in group], dtype=np.intp)
            rule, destructive = _rule(parameter.fails), plan.degradation_of(name).definition.destructive
            tracks = _tracks(group, [records.get(place) for place in unit.tolist()], rule, destructive)
            panel = _panel(group, tracks, clocks)
            parameters[name] = ParameterReadings(
                name, rule, tuple(group), tracks, unit, unit_leg[unit], panel, destructive
            )
    return Study(
        legs=legs,
        leg_names=names,
        units=tuple(places),
        unit_leg=unit_leg,
        files=tuple(map(tuple, files)),
        last_read=last_read,
        parameters=parameters,
        plotted={name: tuple(group) for name, group in groups.items() if group},
        records=records,
        other_records=tuple(others),
        clocks=clocks,
    )


def _rule(criterion: Criterion) -> FailureRule:
    bounds = []
    if below := criterion.below:
        bounds.append(FailureLimit(-1, below.value, "ratio" if below.relative else "absolute"))
    if above := criterion.above:
        bounds.append(FailureLimit(1, above.value, "ratio" if above.relative else "absolute"))
    if drift := criterion.drift:
        frame: Frame = "ratio" if drift.relative else "difference"
        level = 1.0 if drift.relative else 0.0
        bounds += [FailureLimit(-1, level - drift.value, frame), FailureLimit(1, level + drift.value, frame)]
    return FailureRule(tuple(bounds), criterion.reference == "max", criterion.persist)


def _tracks(
    group: Sequence[Series], records: Sequence[UnitResult | None], rule: FailureRule, destructive: bool
) -> tuple[JudgedReadings, ...]:
    """Readings from a recorded failure on say nothing about drift, so they are left out."""
    reference = None
    if destructive:
        rule, reference = FailureRule(rule.bounds), _earliest_mean(group)
    tracks = []
    for one, record in zip(group, records, strict=True):
        failed = record is not None and record.status == "failed"
        end = np.searchsorted(one.time, record.latest_age) if record and failed else None
        tracks.append(judge_readings(one.time[:end], one.value[:end], one.in_excursion[:end], rule, reference))
    return tuple(tracks)


def _earliest_mean(group: Sequence[Series]) -> float:
    panel = Panel.of([one.time for one in group], [one.value for one in group])
    panel = panel.where(np.abs(panel.value) < OVERLOAD)
    return float(panel.value[panel.time == panel.time.min()].mean()) if len(panel.time) else math.nan


def _panel(
    group: Sequence[Series], tracks: Sequence[JudgedReadings], clocks: Mapping[str, Conditions | None]
) -> Panel:
    times, values = [track.time for track in tracks], [track.value for track in tracks]
    for place, one in enumerate(group):
        if clock := clocks.get(one.leg):
            times[place] = clock.ages(times[place])
        elif one.leg in clocks:
            times[place] = values[place] = np.empty(0)
    return Panel.of(times, values)
