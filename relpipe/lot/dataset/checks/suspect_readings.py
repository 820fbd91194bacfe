"""Report readings that look more like a slip than a measurement. They are still used as they stand.

The rules are in `stats.degradation.suspect_readings`. This module applies them leg by leg, and words the findings.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.tables.names import name_key
from relpipe.lot.types.inputs import Series
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.suspect_readings import (
    MOST_READOUTS,
    common_drop_to_zero,
    has_stray_reading,
    outlying_starts,
    stops_early,
)
from relpipe.stats.estimate import Flags
from relpipe.stats.exposure.frozen import frozen_stretch


def check_readings(plan: Plan, series: Sequence[Series], units: Sequence[UnitResult]) -> Iterator[Finding]:
    """Run the checks on the usable readings of each leg and parameter.

    `units` are the outcomes, since the readings of a failed unit may stop early.
    A destructive measurement is not checked.
    """
    failed = {(unit.leg, name_key(unit.unit)) for unit in units if unit.status == "failed"}
    excluded = {name_key(exclusion.unit) for exclusion in plan.exclude}
    groups: dict[tuple[str, str], list[Series]] = {}
    series = [one.where(one.usable) for one in series]
    for one in series:
        if not plan.degradation_of(one.parameter).definition.destructive and one.value.size:
            groups.setdefault((one.leg, one.parameter), []).append(one)
    for (leg, parameter), group in groups.items():
        keys = [name_key(one.unit) for one in group]
        running = np.array([(leg, key) not in failed and key not in excluded for key in keys])
        yield from _check_leg(leg, parameter, group, running)
        if max(one.value.size for one in group) > MOST_READOUTS:
            yield from _check_failed_together(leg, parameter, units, max(float(one.time[-1]) for one in group))


def _check_leg(leg: str, parameter: str, series: Sequence[Series], running: Flags) -> Iterator[Finding]:
    """Check one leg's readings of a parameter. `running` flags the units that neither failed nor are excluded.

    It blocks a pass if all units drop to zero at once, as a spreadsheet's formulas do at a readout still to come.
    """
    where = {"leg": leg, "parameter": parameter}
    names = np.array([one.unit for one in series])
    times, values = [one.time for one in series], [one.value for one in series]
    if stopped := names[running & stops_early(np.array([time[-1] for time in times]))].tolist():
        text = Message(
            "In leg {leg}, the readings of {parameter} stop early for {units}, which count as good until then. "
            "If one failed, record that in a life table; if it was removed, exclude it with a reason.",
            **where,
            units=stopped,
        )
        yield Finding("readings-stop", "warning", text)
    outlying, usual = outlying_starts(np.array([value[0] for value in values]))
    if suspects := names[outlying].tolist():
        text = Message(
            "In leg {leg}, the first reading of {parameter} is far from the usual {usual} for {units}. "
            "Check it for a slip of the decimal point.",
            **where,
            usual=usual,
            units=suspects,
        )
        yield Finding("odd-start", "warning", text)
    if suspects := names[has_stray_reading([one.value[~one.in_excursion] for one in series])].tolist():
        text = Message(
            "In leg {leg}, one reading of {parameter} lies far from those before and after it for {units}. "
            "It is used as it stands. Correct it if it is a slip, or leave its cell empty.",
            **where,
            units=suspects,
        )
        yield Finding("odd-reading", "warning", text)
    if (age := common_drop_to_zero(times, values)) is not None:
        text = Message(
            "In leg {leg}, every unit's {parameter} drops to exactly 0 from {age} on. If they were not read, "
            "empty those cells. If they failed, type FAIL.",
            **where,
            age=age,
        )
        yield Finding("readings-zero", "blocker", text)
    if stuck := [one.unit for one in compress(series, running) if frozen_stretch(one.value)]:
        text = Message(
            "In leg {leg}, {parameter} stops changing altogether for a long stretch on {units}. "
            "If the logger had frozen, remove those readings: they hide the drift.",
            **where,
            units=stuck,
        )
        yield Finding("readings-frozen", "warning", text)


def _check_failed_together(leg: str, parameter: str, units: Sequence[UnitResult], end: float) -> Iterator[Finding]:
    """Warn if over half of a logged leg's units fail in one scan. `end` is the age of its last reading."""
    of_leg = [unit for unit in units if unit.leg == leg]
    scans = Counter(
        unit.time_upper
        for unit in of_leg
        if unit.status == "failed" and unit.mode == parameter and unit.time_upper is not None
        if unit.time_upper - unit.time < end / MOST_READOUTS
    )
    for age, count in scans.most_common(1):
        if count > max(len(of_leg) / 2, 1):
            text = Message(
                "In leg {leg}, {count} units fail in one scan of {parameter}, at {age}. A supply, a cable or a "
                "change of temperature can do that. If so, set persist or pauses, or correct the leg's start "
                "or end.",
                leg=leg,
                count=count,
                parameter=parameter,
                age=age,
            )
            yield Finding("failed-together", "warning", text)
