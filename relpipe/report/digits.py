"""Round numbers for print. An estimate keeps only the digits that its bounds support, and bounds round outwards."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from typing import Literal

Side = Literal["value", "lower", "upper"]

MISSING = "—"
_SUPERSCRIPT = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_MOST_DIGITS = 6
_ROUNDING = {"value": ROUND_HALF_UP, "lower": ROUND_FLOOR, "upper": ROUND_CEILING}


@dataclass(frozen=True, slots=True)
class Shown:
    """An estimate as text; None where the data do not determine that part."""

    value: str | None
    lower: str | None
    upper: str | None


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPT)


def number(value: float | None, digits: int = 3, side: Side = "value") -> str:
    """Print `digits` significant digits, keeping trailing zeros. A lower bound rounds down, and an upper one up."""
    if value is None or not _decimal(value).is_finite():
        return MISSING
    return _text(_round(_decimal(value), digits, _ROUNDING[side]))


def recorded(value: float | None, digits: int = 8) -> str:
    """Print a number that was read or stated, not estimated: its whole part in full, and no trailing zeros."""
    if value is None or not _decimal(value).is_finite():
        return MISSING
    exact = _decimal(value)
    return _text(_round(exact, max(digits, min(exact.adjusted() + 1, 12))).normalize())


def percent(fraction: float) -> str:
    return f"{recorded(100 * fraction, 10)}%"


def share_done(share: float) -> str:
    """Print progress as a whole percentage, rounded down so that a test that is not over never reads 100%."""
    return f"{min(int(share * 100 + 1e-9), 100)}%"


def p_value(p: float) -> str:
    return "< 0.001" if p < 0.001 else number(p, 3 if p >= 0.01 else 2)


def shown(value: float | None, lower: float | None, upper: float | None, target: float | None = None) -> Shown:
    """Round an estimate to its precision. Rounding never carries a number to the other side of `target`."""
    exact = [None if part is None else _decimal(part) for part in (value, lower, upper, target)]
    return _shown(exact, _text)


def shown_percent(
    value: float | None, lower: float | None, upper: float | None, target: float | None = None
) -> Shown:
    """Round a fraction surviving as `shown` does, as a percentage whose digits follow the fraction failed."""
    failed = [None if part is None else 1 - _decimal(part) for part in (value, upper, lower, target)]
    text = _shown(failed, _surviving)
    return Shown(text.value, text.upper, text.lower)


def _surviving(failed: Decimal) -> str:
    return "> 99.9999999%" if failed < Decimal("1e-9") else f"{(1 - failed).scaleb(2):f}%"


def _shown(parts: Sequence[Decimal | None], text: Callable[[Decimal], str]) -> Shown:
    """Round a value and its bounds, and print each with `text`. The last of `parts` is the target."""
    value, lower, upper, target = parts
    place = _last_place(value, lower, upper)

    def part(exact: Decimal | None, rounding: str) -> str | None:
        if exact is None:
            return None
        digits = 3 if place is None else min(max(exact.adjusted() - place + 1, 2), _MOST_DIGITS)
        if rounding == ROUND_CEILING and value and abs(exact) > 3 * abs(value):
            digits = 2
        while target is not None and _round(exact, digits, rounding).compare(target) != exact.compare(target):
            digits += 1
        return text(_round(exact, digits, rounding))

    return Shown(part(value, ROUND_HALF_UP), part(lower, ROUND_FLOOR), part(upper, ROUND_CEILING))


def _last_place(value: Decimal | None, lower: Decimal | None, upper: Decimal | None) -> int | None:
    """Return the power of ten of the last digit worth printing.

    It is that of a third of the distance to the nearer bound, or None if there is no such distance.
    """
    distances = [abs(bound - value) for bound in (lower, upper) if bound is not None and value is not None]
    return (min(distances) / 3).adjusted() if distances and min(distances) > 0 else None


def _decimal(value: float) -> Decimal:
    return Decimal(f"{value:.14g}")


def _round(exact: Decimal, digits: int, rounding: str = ROUND_HALF_UP) -> Decimal:
    if not exact:
        return Decimal(0)
    rounded = exact.quantize(Decimal(1).scaleb(exact.adjusted() - digits + 1), rounding)
    return rounded.quantize(Decimal(1).scaleb(rounded.adjusted() - digits + 1))


def _text(rounded: Decimal) -> str:
    exponent = rounded.adjusted()
    plain = not rounded or -4 < exponent < 9
    text = f"{rounded:,f}" if plain else f"{rounded.scaleb(-exponent):f}×{power_of_ten(exponent)}"
    return text.replace("-", "−")
