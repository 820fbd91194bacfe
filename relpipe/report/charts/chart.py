"""Lay out one chart's geometry, ready for the `chart` macro to print.

Lines and areas lie on a grid that stretches with the page. Symbols and text are placed by percentages, so they keep
their size on a phone and on paper.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from relpipe.messages import Message
from relpipe.report.charts.axes import Axis
from relpipe.report.charts.thinning import spread_out
from relpipe.stats.estimate import Floats

GRID = 4000
_MOST_MARKS = 400
_FARTHEST = 30
"""How many chart widths away a point may lie before it is pulled in."""


@dataclass(frozen=True, slots=True)
class Shape:
    path: str
    style: str
    name: str | None


@dataclass(frozen=True, slots=True)
class Marks:
    """Symbols at percentages from the left and from the top."""

    places: list[tuple[float, float]]
    symbol: str
    style: str


@dataclass(frozen=True, slots=True)
class Label:
    left: float
    top: float
    text: Message | str
    style: str


@dataclass(slots=True)
class Chart:
    """Two axes and what is drawn on them. Styles are CSS classes, and what is added later is drawn on top."""

    x: Axis
    y: Axis
    description: Message
    """What the chart shows, for a reader who cannot see it."""
    heading: Message | str | None = None
    shapes: list[Shape] = field(default_factory=list)
    marks: list[Marks] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    grid = GRID

    def __post_init__(self) -> None:
        self._rule_x_axis()
        self._rule_y_axis()

    def line(self, x: ArrayLike, y: ArrayLike, style: str, name: str | None = None) -> None:
        """Draw a line through the points. A missing value breaks it."""
        steps, pen = [], "M"
        for left, top in self._on_grid(x, y):
            if left is None:
                pen = "M"
            else:
                steps.append(f"M{left} {top}h.1" if pen == "M" else f"L{left} {top}")
                pen = "L"
        self._add("".join(steps), f"line {style}", name)

    def dots(self, x: ArrayLike, y: ArrayLike, style: str, name: str | None = None) -> None:
        places = dict.fromkeys(self._on_grid(x, y))
        self._add("".join(f"M{left} {top}h.1" for left, top in places if left is not None), f"dots {style}", name)

    def band(
        self, along: Floats, lower: Floats | None, upper: Floats | None, style: str, *, across: bool = False
    ) -> None:
        """Shade between two bounds on y or, if `across`, on x. Without a bound, the area runs off the chart."""
        axis = self.x if across else self.y
        low, high = (axis.share(np.full(len(along), np.nan) if side is None else side) for side in (lower, upper))
        shares = (self.y if across else self.x).share(along)
        known = np.isfinite(shares) & (np.isfinite(low) | np.isfinite(high))
        there = np.concatenate([shares[known], shares[known][::-1]])
        back = np.concatenate([np.nan_to_num(low[known], nan=-1), np.nan_to_num(high[known], nan=2)[::-1]])
        corners = _grid_places(*((back, there) if across else (there, back)))
        if corners:
            self._add("M" + "L".join(f"{left} {top}" for left, top in corners) + "Z", f"area {style}", None)

    def strips(self, style: str, *, x: ArrayLike = (), y: ArrayLike = ()) -> None:
        """Shade the chart from edge to edge between each pair of `x`, and each pair of `y`."""
        columns = dict.fromkeys(map(tuple, _to_grid(self.x.share(np.ravel(x))).reshape(-1, 2).tolist()))
        rows = _to_grid(1 - self.y.share(np.ravel(y))).reshape(-1, 2).tolist()
        path = "".join(f"M{left} -99H{right}V{GRID + 99}H{left}Z" for left, right in columns)
        self._add(path + "".join(f"M0 {low}V{high}H{GRID}V{low}Z" for low, high in rows), f"area {style}", None)

    def level(self, y: ArrayLike, style: str, label: Message | str | None = None) -> None:
        """Draw a horizontal line at each `y`. The label goes on the first, on its outer side if it fits."""
        shares = _inside(self.y.share(y))
        self._add("".join(f"M0 {top}H{GRID}" for top in np.unique(_to_grid(1 - shares))), f"line {style}", None)
        if label is not None and len(shares):
            side = "under" if shares[0] > 0.94 or 0.06 < shares[0] < 0.5 else "over"
            self.labels.append(Label(0, _percent(1 - shares[0]), label, f"note start {side} {style}"))

    def upright(self, x: float, style: str, label: Message | str) -> None:
        """Draw a labelled vertical line at `x`."""
        for share in _inside(self.x.share(x)):
            self._add(f"M{round(share * GRID)} 0V{GRID}", f"line {style}", None)
            side = "end" if share > 0.5 else "start"
            self.labels.append(Label(_percent(share), 100, label, f"note over {side} {style}"))

    def mark(self, x: ArrayLike, y: ArrayLike, symbol: str, style: str) -> None:
        """Draw a symbol at each point that lies on the chart, or at an even spread of them if there are many."""
        left, up = np.broadcast_arrays(self.x.share(x), self.y.share(y))
        seen = (np.abs(left - 0.5) <= 0.501) & (np.abs(up - 0.5) <= 0.501)
        places = sorted({(_percent(a), _percent(1 - b)) for a, b in zip(left[seen], up[seen], strict=True)})
        if places:
            self.marks.append(Marks([places[i] for i in spread_out(len(places), _MOST_MARKS)], symbol, style))

    def _rule_x_axis(self) -> None:
        placed = [(tick.label, share) for tick in self.x.ticks for share in _inside(self.x.share(tick.value))]
        for style, major in (("minor", False), ("major", True)):
            lines = (f"M{round(share * GRID)} 0V{GRID}" for label, share in placed if bool(label) == major)
            self._add("".join(lines), f"line {style}", None)
        named = [(label, share) for label, share in placed if label]
        crowded = sum(len(label) + 2 for label, _ in named) > 36
        for index, (label, share) in enumerate(named):
            self.labels.append(Label(_percent(share), 100, label, "x spare" if crowded and index % 2 else "x"))

    def _rule_y_axis(self) -> None:
        self.level([tick.value for tick in self.y.ticks if not tick.label], "minor")
        self.level([tick.value for tick in self.y.ticks if tick.label], "major")
        for tick in self.y.ticks:
            for share in _inside(self.y.share(tick.value)) if tick.label else ():
                self.labels.append(Label(0, _percent(1 - share), tick.label, "y"))

    @property
    def gutter(self) -> int:
        """The room that the y axis's labels need, in characters."""
        return max((len(tick.label) for tick in self.y.ticks), default=0)

    def _on_grid(self, x: ArrayLike, y: ArrayLike) -> list[tuple[int, int] | tuple[None, None]]:
        left, up = self.x.share(x), self.y.share(y)
        known = (np.isfinite(left) & np.isfinite(up)).tolist()
        return [place if good else (None, None) for place, good in zip(_grid_places(left, up), known, strict=True)]

    def _add(self, path: str, style: str, name: str | None) -> None:
        if path:
            self.shapes.append(Shape(path, style, name))


def _inside(shares: Floats) -> Floats:
    return shares[np.abs(shares - 0.5) <= 0.5001]


def _percent(share: float) -> float:
    return round(float(share) * 100, 2)


def _to_grid(shares: Floats) -> np.ndarray:
    return (np.clip(np.nan_to_num(shares), -_FARTHEST, _FARTHEST) * GRID).round().astype(int)


def _grid_places(left: Floats, up: Floats) -> list[tuple[int, int]]:
    return list(zip(_to_grid(left).tolist(), _to_grid(1 - up).tolist(), strict=True))
