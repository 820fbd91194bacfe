"""Give each leg one colour and one symbol throughout a report, so that colour never carries a meaning alone."""

from dataclasses import dataclass

from relpipe.lot.types.lot import LotResult

_COLOURS = 7
_SYMBOLS = ("circle", "square", "triangle", "diamond", "wedge", "plus")


@dataclass(frozen=True, slots=True)
class Look:
    colour: str
    symbol: str


def leg_look(result: LotResult, leg: str | None) -> Look:
    """Return a leg's colour and symbol. A `leg` of None stands for the use conditions."""
    if leg is None or leg not in result.legs:
        return Look("ink", "circle")
    index = list(result.legs).index(leg)
    return Look(f"c{index % _COLOURS}", _SYMBOLS[index % len(_SYMBOLS)])
