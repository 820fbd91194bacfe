"""A lot's files to its legs, its units' series and its recorded failures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.dataset.channel_map import ChannelMap
from relpipe.lot.dataset.exclusions import apply_exclusions
from relpipe.lot.dataset.file_readings import FileReadings, ReadingsCollector
from relpipe.lot.dataset.legs import LegMap
from relpipe.lot.dataset.missing_data import missing_data, unused_instruments
from relpipe.lot.dataset.recorded_units import recorded_units
from relpipe.lot.dataset.series import merged_series
from relpipe.lot.exposure.clock import LegClock, leg_clock
from relpipe.lot.tables.sources import interpret_sources
from relpipe.lot.types.exposure import LegExposure
from relpipe.lot.types.inputs import LegStress, LotFiles, Series
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan


@dataclass(frozen=True, slots=True)
class LotDataset:
    legs: Mapping[str, LegStress]
    exposures: Mapping[str, LegExposure]
    series: tuple[Series, ...]
    recorded: tuple[UnitResult, ...]
    logged_units: Mapping[str, str]
    findings: tuple[Finding, ...]
    assumptions: tuple[Message, ...]


def build_dataset(plan: Plan, files: LotFiles, zone: str | None) -> LotDataset:
    findings: list[Finding] = []
    opened = interpret_sources(plan, files.sources, findings)
    book = LegMap(plan, findings)
    recorded = recorded_units(plan, opened.life_tables, book, findings)
    mapper = ChannelMap(plan, book, [table for _, table in opened.readings], findings)
    reader = ReadingsCollector(plan, mapper, zone)
    runs = reader.read(opened.readings, findings)
    legs = book.stresses()
    clocks = _clocks(plan, legs, files, zone, runs, recorded)
    legs = {name: clocks[name].as_run(leg) for name, leg in legs.items()}
    series = merged_series(runs, clocks, findings)
    findings += [*missing_data(plan, series, recorded, findings), *unused_instruments(plan, files)]
    series, recorded, exclusions = apply_exclusions(plan, series, recorded, findings)
    return LotDataset(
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
    runs: Sequence[FileReadings],
    recorded: Sequence[UnitResult],
) -> dict[str, LegClock]:
    clocks = {}
    for name in legs:
        own = [run for run in runs if run.leg == name]
        stamps = {id(run.time): run.time for run in own if run.stamped}
        typed = [float(np.nanmax(run.time)) for run in own if not run.stamped and np.isfinite(run.time).any()]
        typed += [row.latest_age for row in recorded if row.leg == name]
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
