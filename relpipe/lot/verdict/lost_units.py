"""Hold back a pass that depends on why some units left the record.

A unit whose readings stop while its leg's go on may have broken, and been left off the sheet. A pass must hold if
it did, unless a life table or an exclusion says what became of it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.dataset.exclusions import is_withdrawn
from relpipe.lot.tables.names import name_key
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.types.verdict import Outcome
from relpipe.lot.verdict.judged_lot import JudgedLot
from relpipe.lot.verdict.repeated_looks import outcome_so_far
from relpipe.messages import Message
from relpipe.stats.degradation.suspect_readings import missed_readouts
from relpipe.stats.estimate import Floats


def check_lost_units(lot: JudgedLot, outcome: Outcome) -> Iterator[Finding]:
    """Block a pass that is lost if each lost unit broke before the first readout that it missed."""
    if outcome != "pass" or (other := with_lost_failed(lot)) is None:
        return
    lost = other.recorded[len(lot.recorded) :]
    names = [unit.unit if len(lot.legs) == 1 else f"{unit.unit} ({unit.leg})" for unit in lost]
    if outcome_so_far(other) == "pass":
        text = Message("The readings of {units} stop early. The pass holds even if they failed.", units=names)
        yield Finding("unit-lost", "info", text)
    else:
        text = Message(
            "The readings of {units} stop early with no reason given, and the lot would not pass if they failed. "
            "Type FAIL at the readout where one was found failed. If one was only removed, exclude it in the plan "
            "with after and a reason.",
            units=names,
        )
        yield Finding("unit-lost", "blocker", text)


def with_lost_failed(lot: JudgedLot) -> JudgedLot | None:
    """Analyse the lot again with a failure recorded for each lost unit, or return None if none is lost."""
    lost = list(_as_failures(lot))
    return replace(lot, recorded=[*lot.recorded, *lost]).replanned() if lost else None


def _as_failures(lot: JudgedLot) -> Iterator[UnitResult]:
    """Yield a life table's row for each unit that left the record unexplained, as if it had failed."""
    plan = lot.plan
    followed = {
        name
        for name, each in plan.parameters.items()
        if each.fails and not plan.degradation_of(name).definition.destructive
    }
    legs: dict[str, dict[str, Floats]] = {}
    for one in lot.series:
        if one.parameter in followed:
            ages = legs.setdefault(one.leg, {})
            ages[one.unit] = np.union1d(ages.get(one.unit, []), one.time[one.usable])
    recorded = {(row.leg, name_key(row.unit)) for row in lot.recorded}
    outcomes = {(unit.leg, unit.unit): unit for unit in lot.units}
    for leg, ages in legs.items():
        for (name, own), missed in zip(ages.items(), missed_readouts(list(ages.values())).tolist(), strict=True):
            unit = outcomes[leg, name]
            explained = (
                unit.status == "failed" or (leg, name_key(name)) in recorded or is_withdrawn(plan, unit, missed)
            )
            if np.isfinite(missed) and not explained:
                yield UnitResult(leg, name, "failed", float(own.max(initial=0.0)), missed)
