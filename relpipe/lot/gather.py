"""A lot's files to its legs, its units' series and its recorded failures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.exclusions import apply_exclusions
from relpipe.lot.expectations import absences, idle_instruments
from relpipe.lot.exposure.clock import LegClock, leg_clock
from relpipe.lot.exposure.result import LegExposure
from relpipe.lot.inputs import LegStress, LotFiles, Series
from relpipe.lot.legs import LegBook
from relpipe.lot.life.result import UnitResult
from relpipe.lot.pieces import Mapper
from relpipe.lot.recorded import recorded_units
from relpipe.lot.runs import Run, RunReader
from relpipe.lot.series import merged_series
from relpipe.lot.tables.sources import interpret_sources
from relpipe.messages import Message
from relpipe.plan.plan import Plan


@dataclass(frozen=True, slots=True)
class Gathered:
    legs: Mapping[str, LegStress]
    exposures: Mapping[str, LegExposure]
    series: tuple[Series, ...]
    recorded: tuple[UnitResult, ...]
    logged_units: Mapping[str, str]
    findings: tuple[Finding, ...]
    assumptions: tuple[Message, ...]


def gather(plan: Plan, files: LotFiles, zone: str | None) -> Gathered:
    findings: list[Finding] = []
    opened = interpret_sources(plan, files.sources, findings)
    book = LegBook(plan, findings)
    recorded = recorded_units(plan, opened.life_tables, book, findings)
    mapper = Mapper(plan, book, [table for _, table in opened.readings], findings)
    reader = RunReader(plan, mapper, zone)
    runs = reader.read(opened.readings, findings)
    legs = book.stresses()
    clocks = _clocks(plan, legs, files, zone, runs, recorded)
    legs = {name: clocks[name].as_run(leg) for name, leg in legs.items()}
    series = merged_series(runs, clocks, findings)
    findings += [*absences(plan, series, recorded, findings), *idle_instruments(plan, files)]
    series, recorded, exclusions = apply_exclusions(plan, series, recorded, findings)
    return Gathered(
        legs=legs,
        exposures={name: clock.exposure for name, clock in clocks.items()},
        series=tuple(series),
        recorded=tuple(recorded),
        logged_units=reader.logged_units,
        findings=(*findings, *(finding for clock in clocks.values() for finding in clock.findings)),
        assumptions=(
            *exclusions,
            *mapper.assumptions,
            *(a for clock in clocks.values() for a in clock.assumptions),
        ),
    )


def _clocks(
    plan: Plan,
    legs: Mapping[str, LegStress],
    files: LotFiles,
    zone: str | None,
    runs: Sequence[Run],
    recorded: Sequence[UnitResult],
) -> dict[str, LegClock]:
    clocks = {}
    for name in legs:
        own = [run for run in runs if run.leg == name]
        stamps = {id(run.time): run.time for run in own if run.stamped}
        typed = [float(np.nanmax(run.time)) for run in own if not run.stamped and np.isfinite(run.time).any()]
        typed += [row.time_upper or row.time for row in recorded if row.leg == name]
        chamber = plan.legs[name].chamber if name in plan.legs else None
        clocks[name] = leg_clock(
            plan,
            name,
            files.chambers.get(chamber or "", ()),
            zone,
            readings=np.unique(np.concatenate([np.empty(0), *stamps.values()])),
            latest_typed=max(typed, default=None),
        )
    return clocks
