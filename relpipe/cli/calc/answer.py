"""What every calculator prints: the answer, the formula with the numbers put in, and the assumptions."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, is_dataclass
from typing import TYPE_CHECKING, Any

from relpipe.cli.common import print_json, warn
from relpipe.messages import figure

if TYPE_CHECKING:
    from relpipe.stats.estimate import Estimate

_WIDTH = 100


@dataclass(frozen=True, slots=True)
class Answer:
    """A calculator's result, to be shown as text or as JSON."""

    values: Mapping[str, Any]
    """The JSON's own keys."""
    lines: Sequence[str]
    formula: Sequence[str]
    assumptions: Sequence[str]
    warnings: Sequence[str] = ()

    @property
    def text(self) -> str:
        formula = [f"  {line}" for line in self.formula]
        assumptions = [
            textwrap.fill(text, _WIDTH, initial_indent="  - ", subsequent_indent="    ")
            for text in self.assumptions
        ]
        return "\n".join([*self.lines, "", "Formula", *formula, "", "Assumptions", *assumptions])

    @property
    def full_text(self) -> str:
        return "\n".join([self.text, *(textwrap.fill(f"Warning: {text}", _WIDTH) for text in self.warnings)])

    def show(self, as_json: bool) -> None:
        if as_json:
            words = {"formula": self.formula, "assumptions": self.assumptions, "warnings": self.warnings}
            print_json(_plain({**self.values, **words}))
        else:
            print(self.text, flush=True)
        for text in self.warnings:
            warn(f"Warning: {text}")


def _plain(value: Any) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        return _plain(asdict(value))
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def number(value: float, digits: int = 5) -> str:
    return figure(value, digits)


def percent(fraction: float, digits: int = 4) -> str:
    """Write a fraction as a percentage, with more digits where fewer would round up to 100%."""
    while fraction < 1 and digits < 12 and number(100 * fraction, digits) == "100":
        digits += 1
    return f"{number(100 * fraction, digits)}%"


def bounded(estimate: "Estimate", digits: int = 4) -> str:
    value, lower, upper = (
        "undetermined" if part is None else number(part, digits)
        for part in (estimate.value, estimate.lower, estimate.upper)
    )
    return value if estimate.lower is None and estimate.upper is None else f"{value} ({lower} to {upper})"


def table(*rows: Sequence[str]) -> list[str]:
    """Return the rows as aligned lines: the first column to the left, the others to the right."""
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join(["", label.ljust(first), *map(str.rjust, cells, widths)]) for label, *cells in rows]


def estimate_table(title: str, estimates: "Mapping[str, Estimate]") -> list[str]:
    """Return a blank line and a table of the estimates that have a value, or nothing if none has."""
    rows = [[name.replace("_", " "), bounded(each)] for name, each in estimates.items() if each.value is not None]
    return ["", *table([title, "Estimate (95% bounds)"], *rows)] if rows else []
