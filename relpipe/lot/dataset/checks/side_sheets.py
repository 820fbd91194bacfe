"""Find the sheets that were read as readings and hold none, such as a schedule or a table of drifts.

They are then left unused, and `lot.fates` weighs what they say.
"""

from collections.abc import Sequence

import numpy as np

from relpipe.lot.dataset.file_readings import FileReadings
from relpipe.lot.dataset.side_columns import name_form, range_of_starts
from relpipe.lot.tables.names import name_key
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Floats

_MOST_DECIMALS = 9


def side_sheets(plan: Plan, readings: Sequence[FileReadings]) -> dict[int, tuple[str, set[str]]]:
    """Return why each such sheet is not used, and its columns that are worked out, by the `id` of its origin."""
    tables: dict[int, list[FileReadings]] = {}
    series: dict[tuple[str, str], list[FileReadings]] = {}
    for one in readings:
        tables.setdefault(id(one.origin), []).append(one)
        series.setdefault((one.unit, one.parameter), []).append(one)
    listed, found = {name_key(unit) for leg in plan.legs.values() for unit in leg.units}, {}
    for key, parts in tables.items():
        origin = parts[0].origin
        if not origin.part or len(tables) < 2 or any(one.notes or np.isinf(one.value).any() for one in parts):
            continue
        if all(_is_worked_out(one, series[one.unit, one.parameter]) for one in parts):
            problem = f"{origin.place}: its numbers are the change worked out from the readings."
            found[key] = problem, {one.column for one in parts}
        elif all(one.unit in one.column and name_key(one.unit) not in listed for one in parts):
            others = [one for one in readings if one.origin is not origin]
            if all(_is_no_unit(one, others) for one in parts):
                found[key] = f"{origin.place}: no column is named like the lot's units, or reads like them.", set()
    return found if len(found) < len(tables) else {}


def _is_no_unit(part: FileReadings, others: Sequence[FileReadings]) -> bool:
    """Tell whether a column is named unlike the numbered units of the other tables, and starts far from them."""
    if any(char.isdecimal() for char in part.unit) and name_form(part.unit) in {name_form(o.unit) for o in others}:
        return False
    units = [one for one in others if one.parameter == part.parameter and "9" in name_form(one.unit)]
    starts = [float(start) for one in units for start in one.value[np.isfinite(one.value)][:1]]
    if len({one.unit for one in units}) < 2 or not starts:
        return False
    low, high = range_of_starts(starts)
    return not any(low <= start <= high for start in part.value[np.isfinite(part.value)][:1])


def _is_worked_out(part: FileReadings, series: Sequence[FileReadings]) -> bool:
    """Tell whether each number is the change in the unit's reading of that time, as a difference or a ratio."""
    others = [one for one in series if one.origin is not part.origin and one.stamped == part.stamped]
    known = np.isfinite(part.value)
    if not others or not known.any():
        return False
    time, first = np.unique(np.concatenate([one.time for one in others]), return_index=True)
    if not np.isin(part.time[known], time).all():
        return False
    values, own = np.concatenate([one.value for one in others])[first], part.value[known]
    read, start = values[np.searchsorted(time, part.time[known])], values[0]
    if not start or not np.isfinite([start, *read]).all() or np.allclose(own, read, rtol=0.01, atol=0):
        return False
    # Whole numbers, such as the zeros of a dead unit, must not pass for a small change that was rounded.
    slack, step = min(_last_digit(own), 0.1) / 2, min(_last_digit(read), abs(start) / 1000)
    scales = (1.0, 1 / start, 100 / start)
    changes = [(scale * change, scale) for scale in scales for change in (read - start, np.abs(read - start), read)]
    return any(
        (np.abs(own - change) <= min(slack, abs(scale * start) / 1000) + abs(scale) * step).all()
        for change, scale in changes
    )


def _last_digit(values: Floats) -> float:
    """Return the step to which the values were rounded."""
    exact = (n for n in range(_MOST_DECIMALS) if np.allclose(values, values.round(n), rtol=1e-12, atol=0))
    return 10.0 ** -next(exact, _MOST_DECIMALS)
