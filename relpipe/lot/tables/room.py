"""Tells the room's temperature and humidity, which labs note beside their data, from a stress."""

import numpy as np

from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Floats

_ROOM = {"temperature": (15.0, 32.0), "humidity": (10.0, 75.0)}
"""The range of a laboratory's air, in °C and %RH."""
_SET_APART = {"temperature": 5.0, "humidity": 10.0}


def named_stresses(plan: Plan) -> set[str]:
    """Return the stresses that the plan mentions anywhere."""
    return {
        *plan.use,
        *plan.limits,
        *(name for term in plan.terms for name in term.needs),
        *(name for leg in plan.legs.values() for name in leg.conditions),
    }


def wanders_about_room(stress: str, values: Floats) -> bool:
    """Tell whether a stress's values vary within a room's range, and are not round levels that were set apart."""
    if stress not in _ROOM or len(levels := np.unique(values[np.isfinite(values)])) < 2:
        return False
    low, high = _ROOM[stress]
    were_set = not (levels % 5).any() and np.diff(levels).min() >= _SET_APART[stress]
    return bool(low <= levels[0] and levels[-1] <= high and not were_set)
