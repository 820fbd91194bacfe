"""Logged units of measure to the plan's."""

import re
from functools import cache
from typing import Any

from relpipe.errors import InputError
from relpipe.readers.units import base_unit, factor, tidy_unit

_PINT_NAMES = {"°C": "degC", "°F": "degF", "Ω": "ohm", "%": "percent"}


@cache
def conversion(logged: str, wanted: str) -> tuple[float, float]:
    """The factor and offset that take a reading in `logged` to `wanted`."""
    source, target = tidy_unit(logged) or "", tidy_unit(wanted) or ""
    if (ratio := factor(source, target)) is not None:
        return ratio, 0.0
    import pint  # slow to load, and needed only beyond SI prefixes

    try:
        (source, prefix), (target, divisor) = _in_pint(source), _in_pint(target)
        zero, one = (_registry().Quantity(x * prefix, source).to(target).magnitude / divisor for x in (0, 1))
    except (pint.PintError, ValueError, TypeError, SyntaxError):
        raise InputError(f"{logged} cannot be converted to {wanted}") from None
    return float(one - zero), float(zero)


def _in_pint(unit: str) -> tuple[str, float]:
    name, prefix = base_unit(unit) or (unit, 1.0)
    name = _PINT_NAMES.get(name, name)
    if name.startswith("dB") or not re.fullmatch(r"[^\W\d]\w*([/·][^\W\d]\w*)*", name):
        raise ValueError("decibels are not linear, and pint would evaluate anything else as arithmetic")
    return name, prefix


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
