"""Checks of a calculator's arguments.

Each raises an InputError that names the argument and says what it takes. The keyword becomes the name in the
message. None stands for an argument that was left out, and passes.
"""

import math
from collections.abc import Mapping

from relpipe.errors import InputError
from relpipe.stats.laws import kelvin

_LARGEST_COUNT = 10**12


def require_positive(**values: float | None) -> None:
    """Require each value to be finite and above zero."""
    for name, value in values.items():
        if value is not None and not 0 < value < math.inf:
            raise InputError(f"The {_words(name)} is {value:g}. Give a finite number above zero.")


def require_not_negative(**values: float | None) -> None:
    """Require each value to be finite and zero or more."""
    for name, value in values.items():
        if value is not None and not 0 <= value < math.inf:
            raise InputError(f"The {_words(name)} is {value:g}. Give a finite number, zero or more.")


def require_fraction(**values: float | None) -> None:
    """Require each value to lie strictly between 0 and 1."""
    for name, value in values.items():
        if value is not None and not 0 < value < 1:
            example = f"{value / 100:g} for {value:g}%" if 1 < value < 100 else "0.9 for 90%"
            raise InputError(f"The {_words(name)} is {value:g}. Give one between 0 and 1, such as {example}.")


def require_confidence(confidence: float) -> None:
    """Require a confidence from 0.5 to below 1."""
    require_fraction(confidence=confidence)
    if confidence < 0.5:
        raise InputError(
            f"A confidence of {confidence:g} is wrong more often than right. "
            f"Give 0.5 or more: a risk of {confidence:g} is a confidence of {1 - confidence:g}."
        )


def require_count(least: int, /, **values: float | None) -> None:
    """Require each value to be a whole number from `least` to 10¹²."""
    for name, value in values.items():
        if value is not None and not (least <= value <= _LARGEST_COUNT and value == int(value)):
            raise InputError(f"The number of {_words(name)} is {value}. Give a whole number from {least} to 10¹².")


def require_possible(conditions: Mapping[str, float], where: str) -> None:
    """Require finite stresses, temperatures above absolute zero and a humidity from 0 to 100 %RH.

    `where` says in the message whose conditions these are, such as `test`.
    """
    for stress, level in conditions.items():
        if not math.isfinite(level):
            raise InputError(f"The {where} {stress} is {level}. Give a finite number.")
        if stress in ("temperature", "peak"):
            kelvin(level)
        if stress == "humidity" and not 0 <= level <= 100:
            raise InputError(f"A {where} humidity of {level:g}% is impossible. Give %RH from 0 to 100.")


def finite(value: float, what: str) -> float:
    """Return a computed value, or raise InputError if it is not positive and finite, as after an overflow."""
    if not 0 < value < math.inf:
        raise InputError(f"The {what} is beyond the range of numbers. Check the values and their units.")
    return float(value)


def _words(name: str) -> str:
    return name.replace("_", " ")
