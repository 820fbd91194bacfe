"""Logged units of measure to the plan's."""

import re
from functools import cache
from typing import Any

from relpipe.errors import InputError

_SPELLINGS = {
    "c": ("degC", "coulomb"),
    "f": ("farad", "degF"),
    **dict.fromkeys(("°c", "℃", "degc", "deg c", "deg.c", "ºc", "ﾟc", "゜c", "celsius"), ("degC",)),
    **dict.fromkeys(("°f", "℉", "degf", "deg f", "deg.f", "ºf", "fahrenheit"), ("degF",)),
    **dict.fromkeys(("%", "%rh", "% rh", "rh", "%r.h."), ("percent",)),
    "v": ("volt",),
    "a": ("ampere",),
    "ma": ("milliampere",),
    "mv": ("millivolt",),
    "hz": ("hertz",),
}
_CASE_MATTERS = ("MA", "MV")


@cache
def conversion(logged: str, wanted: str) -> tuple[float, float]:
    """The factor and offset that take a reading in `logged` to `wanted`.

    A bare C or F is a temperature beside a temperature, and a charge or capacitance beside those.
    """
    if logged == wanted or _readings(logged)[0] == _readings(wanted)[0]:
        return 1.0, 0.0
    import pint

    for source in _readings(logged):
        for target in _readings(wanted):
            try:
                zero, one = (_registry().Quantity(x, _registry().Unit(source)).to(target).magnitude for x in (0, 1))
            except (pint.PintError, ValueError, TypeError, SyntaxError, AttributeError):
                continue
            if "decibel" not in f"{_registry().Unit(source)} {_registry().Unit(target)}":
                return float(one - zero), float(zero)
    raise InputError(f"{logged} cannot be converted to {wanted}")


def _readings(unit: str) -> tuple[str, ...]:
    """What an instrument's spelling may stand for, as pint spells it."""
    text = re.sub(r"(?i)(?<=[a-z])[ _]?(dc|ac|rms)$", "", unit.strip())
    text = re.sub(r"(?i)(ohms?|[ΩΩ])( ?[24]w)?$", "ohm", text).replace("Kohm", "kohm")
    text = re.sub(r"(?i)^amps?$", "A", re.sub(r"(?i)^volts?$", "V", text))
    if not re.fullmatch(r"[\w°℃℉ºﾟ゜µ%/ .]+", text):
        return (f"unknown_{text.encode().hex()}",)
    return (text,) if text in _CASE_MATTERS else _SPELLINGS.get(text.lower(), (text,))


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
