"""What is odd in the readings, with the units that it concerns."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from relpipe.findings import Finding, Severity
from relpipe.lot.degradation.study import ParameterReadings, Study
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.models import Degradation
from relpipe.stats.degradation.back_test import BackTest, back_test
from relpipe.stats.degradation.checks import within_noise
from relpipe.stats.degradation.paths import PATHS

FAR = 6.0
"""Projections past this many times the test's length are an extrapolation."""
_LATE = 0.02
"""A first reading later than its leg's by this share of the test is a late start."""

Doubt = tuple[str, Severity, Message]


def reading_findings(study: Study, measured: ParameterReadings, choice: Degradation) -> list[Finding]:
    doubts = [*_readings(study, measured), *_references(study, measured)]
    if choice.definition.projects:
        doubts += _paths(study, measured, choice)
    return [Finding(*doubt) for doubt in doubts if doubt[2].values["units"]]


def named(study: Study, measured: ParameterReadings, flags: ArrayLike) -> list[str]:
    """The flagged units, each with its leg where names repeat between legs."""
    chosen = [study.units[place] for place in measured.unit[np.asarray(flags, dtype=bool)]]
    plain = not chosen or len({unit for _, unit in study.units}) == len(study.units)
    return [unit if plain else f"{leg}/{unit}" for leg, unit in chosen]


def _readings(study: Study, measured: ParameterReadings) -> Iterator[Doubt]:
    name, tracks = measured.name, measured.tracks
    read = np.zeros(len(study.units), dtype=bool)
    read[measured.unit] = [len(track.time) > 0 or track.failed_by is not None for track in tracks]
    read[[place for place, row in study.records.items() if row.status == "failed"]] = True
    yield (
        "no-readings",
        "warning",
        Message(
            "There is no usable reading of {parameter} for {units}, so it cannot fail them.",
            parameter=name,
            units=[study.units[place][1] for place in np.flatnonzero(~read)],
        ),
    )
    yield (
        "missing-readings",
        "info",
        Message(
            "Some readings of {parameter} are missing for {units}. The rest are used.",
            parameter=name,
            units=named(study, measured, (measured.column("missing") > 0) & read[measured.unit]),
        ),
    )
    yield (
        "overload",
        "warning",
        Message(
            "{parameter} showed an overload mark that did not last on {units}. Those readings are left out; "
            "check the contacts and the meter's range.",
            parameter=name,
            units=named(study, measured, measured.column("overloads")),
        ),
    )
    yield (
        "hard-failure",
        "info",
        Message(
            "{parameter} jumped past its limit, stayed in overload or was marked as failed on {units}. "
            "Each counts as a failure.",
            parameter=name,
            units=named(study, measured, [track.hard is not None for track in tracks]),
        ),
    )
    yield (
        "limit-touched",
        "warning",
        Message(
            "{parameter} read past its limit on {units}, but only during an excursion or for too few readings "
            "in a row. That does not count as a failure.",
            parameter=name,
            units=named(study, measured, measured.column("unconfirmed")),
        ),
    )


def _references(study: Study, measured: ParameterReadings) -> Iterator[Doubt]:
    if measured.destructive:
        return
    firsts = np.array([one.time[~np.isnan(one.value)].min(initial=np.inf) for one in measured.series])
    starts, ends = np.full(len(study.leg_names), np.inf), np.zeros(len(study.leg_names))
    np.minimum.at(starts, measured.leg, firsts)
    np.maximum.at(ends, study.unit_leg, study.last_read)
    if not measured.rule.relative:
        late = np.isfinite(firsts) & (firsts > (starts + _LATE * ends)[measured.leg])
        yield (
            "late-start",
            "info",
            Message(
                "The readings of {parameter} start late for {units}. Their paths rest on the later readings alone.",
                parameter=measured.name,
                units=named(study, measured, late),
            ),
        )
        return
    yield (
        "late-start",
        "warning",
        Message(
            "The readings of {parameter} start late for {units}, and their limits are taken from those readings. "
            "Drift before then is not counted, so their lives may be overstated.",
            parameter=measured.name,
            units=named(study, measured, np.isfinite(firsts) & (firsts > _LATE * ends[measured.leg])),
        ),
    )
    if any(bound.frame == "ratio" for bound in measured.rule.bounds):
        yield (
            "reference-zero",
            "blocker",
            Message(
                "The reference reading of {parameter} is zero for {units}, so a percentage of it sets no limit. "
                "Give the limit in the parameter's own unit.",
                parameter=measured.name,
                units=named(study, measured, measured.column("reference") == 0),
            ),
        )


def _paths(study: Study, measured: ParameterReadings, choice: Degradation) -> Iterator[Doubt]:
    lines, panel, name = measured.lines(measured.path(choice)), measured.panel, measured.name
    if lines.path.log_value:
        lost = (panel.value <= 0) & ((panel.time > 0) | bool(lines.path.power))
        yield (
            "non-positive",
            "warning",
            Message(
                "{parameter} reads zero or less on {units}, which the {path} path cannot hold. Those readings are "
                "left out of the fit; the linear path can use them.",
                parameter=name,
                path=lines.path.name,
                units=named(study, measured, panel.sums(lost)),
            ),
        )
    if measured.destructive:
        yield (
            "read-repeatedly",
            "warning",
            Message(
                "The destructive method takes one reading of each unit, so only the last of {parameter} is used "
                "for {units}. The mixed method uses them all.",
                parameter=name,
                units=named(study, measured, panel.counts > 1),
            ),
        )
        return
    running = np.isnan(measured.column("failed_by"))
    running[np.isin(measured.unit, [place for place, row in study.records.items() if row.status == "failed"])] = (
        False
    )
    yield (
        "no-path",
        "warning",
        Message(
            "{parameter} has too few usable readings for a path on {units}, which cannot be projected. "
            "If each unit is read only once, use method: destructive.",
            parameter=name,
            units=named(study, measured, running & ~lines.fitted & (panel.counts > 0)),
        ),
    )
    if choice.definition.pseudo_times:
        heading = np.isfinite(lines.crossing(*measured.limits))
        yield (
            "weak-trend",
            "info",
            Message(
                "The trend of {parameter} does not stand out from its noise on {units}.",
                parameter=name,
                units=named(study, measured, running & within_noise(lines) & (lines.slope != 0)),
            ),
        )
        yield (
            "not-degrading",
            "info",
            Message(
                "{parameter} is flat or moving away from its limit on {units}, so it does not fail them.",
                parameter=name,
                units=named(study, measured, running & lines.fitted & ~heading),
            ),
        )


def leg_lengths(study: Study) -> dict[str, float]:
    return {
        name: float(study.last_read[study.unit_leg == index].max(initial=0.0))
        for index, name in enumerate(study.leg_names)
    }


def far_projections(study: Study, units: Sequence[UnitResult]) -> dict[str, float]:
    """The legs in which over a quarter of the lives are far projections, each with its upper quartile life."""
    lengths, far = leg_lengths(study), {}
    for leg in dict.fromkeys(unit.leg for unit in units if unit.status == "projected"):
        own = [unit for unit in units if unit.leg == leg and unit.status != "censored"]
        reach = [unit.failed_by if unit.status == "projected" else 0.0 for unit in own]
        quartile = float(np.quantile(np.repeat(reach, [unit.count for unit in own]), 0.75, method="lower"))
        if quartile > FAR * lengths[leg]:
            far[leg] = quartile
    return far


def extrapolation(study: Study, lives: dict[str, float]) -> list[Finding]:
    """`lives` are typical lives at test, by leg."""
    lengths = leg_lengths(study)
    far = {leg: life / lengths[leg] for leg, life in lives.items() if 0 < FAR * lengths[leg] < life}
    if not far:
        return []
    text = Message(
        "The result rests on projections to about {times} times the length of the test in {legs}. Past 6 times, "
        "the choice of path matters more than the readings do; a longer test would narrow that.",
        times=max(far.values()),
        legs=list(far),
    )
    return [Finding("extrapolation", "warning", text)]


def run_back_test(measured: ParameterReadings, choice: Degradation) -> tuple[BackTest | None, list[Finding]]:
    panel, path = measured.panel, measured.path(choice)
    result = back_test(panel, measured.leg, PATHS[path], choice.definition.forecast)
    if result is None or result.clear_bias is None:
        return result, []
    text = Message(
        "Fitted to the first half of the test, the {path} path misses the last readouts of {parameter} by "
        "{share:.0%} of their change, on average. Projections further out may be as far off.",
        path=path,
        parameter=measured.name,
        share=result.clear_bias,
    )
    return result, [Finding("back-test", "warning", text)]
