"""Check a parameter's readings and the projections made from them.

Each check of the readings yields its finding, with `{parameter}` and `{units}` left open, and flags the series that
it concerns. `reading_findings` fills those in, and drops a finding that concerns no unit. The checks of projections
are the extrapolation warning and the back-test.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from relpipe.findings import Finding
from relpipe.lot.degradation.study import ParameterReadings, Study
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.models import Degradation
from relpipe.stats.degradation.backtest import BackTest, back_test
from relpipe.stats.degradation.checks import within_noise
from relpipe.stats.degradation.panel import Panel
from relpipe.stats.degradation.paths import PATHS
from relpipe.stats.degradation.suspect_readings import effect_of_start, implied_starts, starts_within_a_scan
from relpipe.stats.estimate import Flags, Floats

_Checks = Iterator[tuple[Finding, ArrayLike]]

_FAR = 6.0
"""A projection past this many times the test's length is an extrapolation."""
_LATE = 0.02
"""A first reading later than its leg's by this share of the test is a late start."""


def reading_findings(
    study: Study, readings: ParameterReadings, choice: Degradation, *, projects: bool
) -> Iterator[Finding]:
    """Yield the findings about one parameter's readings, its reference readings and its units' paths.

    `projects` tells whether the verdict rests on projections, and not only on what was seen.
    """
    read = np.zeros(len(study.units), dtype=bool)
    read[readings.unit] = [len(seen.time) > 0 or seen.failed_by is not None for seen in readings.judged]
    read[_recorded_failures(study)] = True
    if unread := [study.units[place][1] for place in np.flatnonzero(~read)]:
        text = Message("There is no usable reading of {parameter} for {units}, so it cannot fail them.")
        yield Finding("no-readings", "warning", text.filled(parameter=readings.name, units=unread))
    checks = [
        *_check_readings(readings, read[readings.unit]),
        *_check_references(study, readings, choice, projects),
    ]
    if choice.definition.projects:
        checks += _check_paths(study, readings, choice)
    for finding, flags in checks:
        if units := unit_names(study, readings, flags):
            text = finding.message.filled(**finding.message.values, parameter=readings.name, units=units)
            yield replace(finding, message=text)


def unit_names(study: Study, readings: ParameterReadings, flags: ArrayLike) -> list[str]:
    """Return the names of the flagged series' units, each with its leg if names repeat between legs."""
    chosen = [study.units[place] for place in readings.unit[np.asarray(flags, dtype=bool)]]
    plain = not chosen or len({unit for _, unit in study.units}) == len(study.units)
    return [unit if plain else f"{leg}/{unit}" for leg, unit in chosen]


def _recorded_failures(study: Study) -> list[int]:
    """Return the indices of the study's units that a life table records as failed."""
    return [place for place, row in study.records.items() if row.status == "failed"]


def _check_readings(readings: ParameterReadings, read: Flags) -> _Checks:
    """Check for missing readings, overloads, hard failures and crossings of a limit that did not count.

    `read` flags the series that have a usable reading or a failure.
    """
    text = Message("Some readings of {parameter} are missing for {units}. The rest are used.")
    yield Finding("missing-readings", "info", text), (readings.column("missing") > 0) & read
    text = Message(
        "{parameter} showed an overload mark that did not last on {units}. Those readings are left out; "
        "check the contacts and the meter's range."
    )
    yield Finding("overload", "warning", text), readings.column("overloads")
    text = Message(
        "{parameter} jumped past its limit, stayed in overload or was marked as failed on {units}. "
        "Each counts as a failure."
    )
    yield Finding("hard-failure", "info", text), [seen.hard is not None for seen in readings.judged]
    text = Message(
        "{parameter} read past its limit on {units}, but only during an excursion or for too few readings "
        "in a row. That does not count as a failure."
    )
    yield Finding("limit-touched", "warning", text), readings.column("unconfirmed")
    text = Message(
        "{parameter} read past its limit on {units}, and then within it again. Each counts as a failure, since an "
        "intermittent part is a failed part. If the reading was at fault, empty its cell, or set persist to more "
        "readings than were past the limit."
    )
    yield Finding("failure-recovered", "warning", text), readings.column("recovered")


def _check_references(study: Study, readings: ParameterReadings, choice: Degradation, projects: bool) -> _Checks:
    """Check for units whose readings start late, and for a relative limit with no sound reading to rest on."""
    times = [one.time[one.usable] for one in readings.series]
    firsts = np.array([time.min(initial=np.inf) for time in times])
    starts, ends = np.full(len(study.legs), np.inf), np.zeros(len(study.legs))
    np.minimum.at(starts, readings.leg, firsts)
    np.maximum.at(ends, study.unit_leg, study.last_read)
    read, length = np.isfinite(firsts), ends[readings.leg]
    if readings.destructive:
        if readings.rule.relative and firsts.min() > _LATE * ends.max():
            yield from _check_fitted_start(readings, choice, firsts)
    elif readings.rule.relative:
        yield from _check_late_references(choice, times, read & (firsts > _LATE * length), length)
        yield from _check_reference_values(readings, _FAR if projects else 1.0)
    else:
        text = Message(
            "The readings of {parameter} start late for {units}. Their paths rest on the later readings alone."
        )
        yield Finding("late-start", "info", text), read & (firsts > starts[readings.leg] + _LATE * length)


def _check_fitted_start(readings: ParameterReadings, choice: Degradation, firsts: Floats) -> _Checks:
    """Check that a destructive test with no unaged unit has a path that can be traced back to its start."""
    read = np.isfinite(firsts)
    if read.any() and (not PATHS[readings.path(choice)].power or 2 * firsts.min() > firsts[read].max()):
        text = Message(
            "The limit of {parameter} is relative to its start, but no unit was read before the stress, and the "
            "path cannot be traced back to it. Add readings of unaged units at time 0, or give the limit as a "
            "level."
        )
        yield Finding("late-start", "blocker", text), read


def _check_late_references(choice: Degradation, times: Sequence[Floats], late: Flags, length: Floats) -> _Checks:
    """Weigh the `late` first readings that a relative limit rests on. `length` is that of each series' test.

    They block a pass unless only the first scan is missing. TM-21 fits its own start, from a later window, so there
    the first half of the test may be missing.
    """
    slight = np.zeros(len(times), dtype=bool)
    for index in np.flatnonzero(late).tolist():
        time, end = times[index], float(length[index])
        slight[index] = 2 * time[0] < end if choice.definition.by_standard else starts_within_a_scan(time, end)
    text = Message(
        "The readings of {parameter} start late for {units}, and their limits are taken from those readings. "
        "Drift before then is not counted, so their lives may be overstated."
    )
    yield Finding("late-start", "warning", text), slight
    text = Message(
        "{parameter} has no reading from before the stress for {units}, so the drift that its limit applies to is "
        "unknown. Add their readings at time 0, give the limit as a level, or exclude those units with a reason."
    )
    yield Finding("late-start", "blocker", text), late & ~slight


def _check_reference_values(readings: ParameterReadings, reach: float) -> _Checks:
    """Check for a relative limit that rests on a reading of zero, or on a first reading unlike the next ones.

    A failure that such a reading hides counts if it comes within `reach` times the unit's record.
    """
    if in_proportion := any(bound.frame == "ratio" for bound in readings.rule.bounds):
        text = Message(
            "The reference reading of {parameter} is zero for {units}, so a percentage of it sets no limit. "
            "Give the limit in the parameter's own unit."
        )
        yield Finding("reference-zero", "blocker", text), readings.column("reference") == 0
    trusted = [one.where(one.usable & ~one.in_excursion) for one in readings.series]
    panel = Panel.of([one.time for one in trusted], [one.value for one in trusted])
    starts = np.full(len(trusted), np.nan)
    for leg in np.unique(readings.leg):
        own = readings.leg == leg
        starts[own] = implied_starts(panel.units(own), in_proportion=in_proportion)
    effects = [
        "none" if np.isnan(start) else effect_of_start(one.time, one.value, readings.rule, start, reach)
        for one, start in zip(trusted, starts.tolist(), strict=True)
    ]
    text = Message(
        "The first reading of {parameter} is far from the next ones on {units}, unlike the other units', and the "
        "limit is measured from it. Correct it if it is a slip."
    )
    yield Finding("reference-suspect", "warning", text), [effect == "moves limit" for effect in effects]
    text = Message(
        "The first reading of {parameter} is far from the next ones on {units}, and the limit measured from it "
        "may hide a failure. Correct that reading, give the limit as a level, or exclude the unit with a reason."
    )
    yield Finding("reference-suspect", "blocker", text), [effect == "hides failure" for effect in effects]


def _check_paths(study: Study, readings: ParameterReadings, choice: Degradation) -> _Checks:
    """Check for readings that the path or method cannot use, and for units with no path or no clear trend."""
    projection, panel = readings.projection(choice), readings.panel
    lines = readings.own_lines(projection)
    if lines.path.log_value:
        lost = (panel.value <= 0) & ((panel.time > 0) | bool(lines.path.power))
        text = Message(
            "{parameter} reads zero or less on {units}, which the {path} path cannot hold. Those readings are "
            "left out of the fit; the linear path can use them.",
            path=lines.path.name,
        )
        yield Finding("non-positive", "warning", text), panel.sums(lost)
    if readings.destructive:
        text = Message(
            "The destructive method takes one reading of each unit, so only the last of {parameter} is used "
            "for {units}. The mixed method uses them all."
        )
        yield Finding("read-repeatedly", "warning", text), panel.counts > 1
        return
    running = np.isnan(readings.column("failed_by")) & ~np.isin(readings.unit, _recorded_failures(study))
    text = Message(
        "{parameter} has too few usable readings for a path on {units}, which cannot be projected. "
        "If each unit is read only once, use method: destructive."
    )
    yield Finding("no-path", "warning", text), running & ~lines.fitted & (panel.counts > 0)
    if choice.definition.pseudo_times and projection.trend:
        crosses = np.isfinite(projection.crossings) | np.isfinite(lines.crossing(*readings.limits))
        text = Message("The trend of {parameter} does not stand out from its noise on {units}.")
        yield Finding("weak-trend", "info", text), running & within_noise(lines) & (lines.slope != 0)
        text = Message("{parameter} is flat or moving away from its limit on {units}, so it does not fail them.")
        yield Finding("not-degrading", "info", text), running & lines.fitted & ~crosses


def _leg_lengths(study: Study) -> dict[str, float]:
    """Return the age of the last reading in each leg."""
    return {
        name: float(study.last_read[study.unit_leg == index].max(initial=0.0))
        for index, name in enumerate(study.legs)
    }


def far_projections(study: Study, units: Sequence[UnitResult]) -> dict[str, float]:
    """Return the legs whose upper quartile life is a far projection, each with that life."""
    lengths, far = _leg_lengths(study), {}
    for leg in dict.fromkeys(unit.leg for unit in units if unit.status == "projected"):
        own = [unit for unit in units if unit.leg == leg and unit.status != "censored"]
        reach = [unit.failed_by if unit.status == "projected" else 0.0 for unit in own]
        quartile = float(np.quantile(np.repeat(reach, [unit.count for unit in own]), 0.75, method="lower"))
        if quartile > _FAR * lengths[leg]:
            far[leg] = quartile
    return far


def about_extrapolation(study: Study, lives: dict[str, float]) -> list[Finding]:
    """Warn of legs whose life is over six times their test's length. `lives` are typical lives on test."""
    lengths = _leg_lengths(study)
    far = {leg: life / lengths[leg] for leg, life in lives.items() if 0 < _FAR * lengths[leg] < life}
    if not far:
        return []
    text = Message(
        "The result rests on projections to about {times} times the length of the test in {legs}. Past 6 times, "
        "the choice of path matters more than the readings do; a longer test would narrow that.",
        times=max(far.values()),
        legs=list(far),
    )
    return [Finding("extrapolation", "warning", text)]


def run_back_test(
    readings: ParameterReadings, path: str, choice: Degradation
) -> tuple[BackTest | None, list[Finding]]:
    """Predict the last readouts from the first half of the test, and warn if the predictions are clearly biased."""
    result = back_test(readings.panel, readings.leg, PATHS[path], choice.definition.forecast)
    if result is None or result.clear_bias is None:
        return result, []
    text = Message(
        "Fitted to the first half of the test, the {path} path misses the last readouts of {parameter} by "
        "{share:.0%} of their change, on average. Projections further out may be as far off.",
        path=path,
        parameter=readings.name,
        share=result.clear_bias,
    )
    return result, [Finding("back-test", "warning", text)]
