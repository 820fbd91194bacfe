"""Weighs whether an oddly named row or column is a unit, a statistic of the units, or a limit for them.

The numbers come as a matrix with a row for each name, in the file's order, and a column for each parameter and
readout. NaN is no reading. Whatever is not clearly a statistic or a limit is taken for a unit.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal

import numpy as np

from relpipe.readers.grid.assemble import Mask
from relpipe.readers.parse.headers import Side, is_limit, limit_side, meaning
from relpipe.readers.parse.numbers import Floats

Summary = Literal["statistic", "limit"]

DECISIVE = 1e-3
"""A row is a statistic if a unit would match one so closely with less than this chance."""
LIKELY = 0.02
"""Rows that stand together, and that each match with less than this chance, are weighed together."""
MOST_ODD = 60
"""If more names than this are odd, the names follow no pattern."""
_SIGMAS = np.array([-6, -4, -3, -2, -1, 1, 2, 3, 4, 6])[:, None]
_LETTER, _DIGITS = re.compile(r"[^\W\d_]"), re.compile(r"\d+")


def odd_names(names: Sequence[str], read: Mask) -> Mask:
    """Find the names that are unlike the pattern of the others. Only the names that are `read` set the pattern.

    `A01` and `B112` have one pattern. Any numbered pattern that three names share is regular, as is the commonest.
    """
    shapes = [_DIGITS.sub("9", _LETTER.sub("a", name)) for name in names]
    counts = Counter(shape for shape, valued in zip(shapes, read, strict=True) if valued and shape)
    numbered = {shape: count for shape, count in counts.items() if "9" in shape and shape[0] not in "+-±"}
    common = numbered if sum(numbered.values()) > 1 or len(counts) == len(numbered) else counts
    most = max(common.values(), default=0)
    regular = {shape for shape, count in common.items() if count == most or (count > 2 and shape in numbered)}
    if sum(numbered.get(shape, 0) for shape in regular) <= sum(numbered.values()) / 2:
        regular |= numbered.keys()
    return np.array(
        [shape not in regular or is_summary(name) for shape, name in zip(shapes, names, strict=True)], bool
    )


def is_summary(name: str) -> bool:
    """Tell whether a name is a well-known one for a total, a statistic or a limit."""
    return meaning(name) == "summary" or is_limit(name)


def find_summaries(names: Sequence[str], odd: Mask, values: Floats, parameters: np.ndarray) -> dict[int, Summary]:
    """Return the rows that are statistics or limits. `parameters` numbers the parameter of each column."""
    found: dict[int, Summary] = {}
    places = np.flatnonzero(odd & ~np.isnan(values).all(axis=1))
    units = ~odd & ~np.isnan(values).all(axis=1)
    if not units.any() or not 0 < len(places) <= MOST_ODD:
        return found
    first, last = np.flatnonzero(units)[[0, -1]]
    for run in np.split(places, np.flatnonzero(np.diff(np.cumsum(units)[places])) + 1):
        chances: dict[int, float] = {}
        for at in run.tolist():
            samples = _samples(at, units, run, [*found, *(row for row, p in chances.items() if p < LIKELY)])
            chances[at] = min(_chance(names[at], values[at], values[sample]) for sample in samples)
        likely = [at for at, chance in chances.items() if chance < LIKELY]
        if np.prod([chances[at] for at in likely]) < DECISIVE:
            found |= dict.fromkeys(likely, "statistic")
        rest = [at for at in run.tolist() if at not in found and (not first < at < last or is_summary(names[at]))]
        found |= _limits(names, values, rest, values[units], parameters, leading=bool(run[0] < first))
    return found


def _samples(at: int, units: Mask, run: np.ndarray, summaries: list[int]) -> list[Mask]:
    """Return the sets of rows that a row may summarise: the units, with or without odd ones, or its own block."""
    rows = np.arange(len(units))
    others = ~np.isin(rows, summaries) & (units | ~np.isin(rows, run) | (rows < at))
    start = max((row for row in summaries if row < run[0]), default=-1)
    samples = (units, others, others & (rows > start) & (rows < at))
    return list({sample.tobytes(): sample for sample in samples if sample.any()}.values())


def _chance(name: str, row: Floats, sample: Floats) -> float:
    """Return the `statistic_chance` of a row, unless its name settles it. `Min` and `Max` may be limits as well."""
    if meaning(name) == "failures" and not np.nan_to_num(row).any():
        return 0.0
    if not is_summary(name):
        return statistic_chance(row, sample)
    if (side := limit_side(name)) is None or is_limit(name):
        return np.inf if is_limit(name) else 0.0
    extremes = (np.fmin if side == "low" else np.fmax).reduce(sample, axis=0)
    with np.errstate(invalid="ignore"):
        return np.inf if (np.abs(row - extremes) > 0.51 * _usual_step(sample)).any() else 0.0


def statistic_chance(row: Floats, sample: Floats) -> float:
    """Return about the chance that a unit would match some statistic of the sample as closely as the row does.

    It is infinite if the row matches none within the rounding of the cells. A value that the row repeats counts
    once, since a steady unit would repeat its luck.
    """
    used = np.isfinite(row) & (np.isfinite(sample).sum(axis=0) > 1)
    if not used.any() or used.sum() < np.isfinite(row).sum() / 2:
        return np.inf
    row, sample = row[used], np.where(np.isfinite(sample[:, used]), sample[:, used], np.nan)
    count, ordered, columns = np.isfinite(sample).sum(axis=0), np.sort(sample, axis=0), np.arange(len(row))
    if (row == count).all():
        return DECISIVE / 2 if len(np.unique(sample[0])) > 1 else LIKELY / 2
    low, high, mean = ordered[0], ordered[count - 1, columns], np.nanmean(sample, axis=0)
    median = (ordered[(count - 1) // 2, columns] + ordered[count // 2, columns]) / 2
    sds = np.sqrt(np.nansum((sample - mean) ** 2, axis=0) / np.array([count - 1, count]))
    own, noise = _steps(row) / 2, _usual_step(sample) / 2
    distinct = np.unique(row, return_index=True)[1]
    with np.errstate(all="ignore"):
        spreads = np.vstack([sds, 3 * sds, 6 * sds, high - low])
        derived = np.vstack([sds**2, 100 * sds / np.abs(mean), mean * count])
        # Each family has its statistics, their error from rounded readings, and the range of a chance match.
        families = (
            (np.array([mean, median, low, high]), noise, 2.5 * sds[0]),
            (spreads, noise * np.array([1, 1, 3, 3, 6, 6, 2])[:, None], 10 * np.abs(spreads)),
            (derived, 0.0, 10 * np.abs(derived)),
            (np.vstack([mean + _SIGMAS * sd for sd in sds]), 3 * noise, 2.5 * sds[0]),
        )
        chance = np.inf
        for statistics, error, scale in families:
            misses = np.abs(statistics - row)
            each = np.fmin(2 * np.maximum(misses, own) / scale, 1)[:, distinct].prod(axis=1) * len(statistics)
            chance = each[(misses <= 1.001 * (own + error)).all(axis=1)].min(initial=chance)
    return float(chance)


def _limits(
    names: Sequence[str], values: Floats, rows: list[int], units: Floats, parameters: np.ndarray, *, leading: bool
) -> dict[int, Summary]:
    """Find the limits, and any nominal value among them, in odd rows that stand together.

    A limit that does not say so must look set and not measured, and must have its opposite beside it, since a unit
    that has failed also lies to one side of the others.
    """
    found: dict[int, Summary] = {at: "limit" for at in rows if is_limit(names[at])}
    stated = [at for at in rows if _looks_stated(values[at], units, parameters, leading=leading)]
    sides = {at: side_of(values[at], units) for at in (*stated, *found)}
    paired = {"low", "high"} <= set(sides.values())
    for at in stated:
        if sides[at] and (paired or (is_summary(names[at]) and limit_side(names[at]) == sides[at])):
            found[at] = "limit"
    if paired:
        middle = values[list(found)].mean(axis=0)
        for at in stated:
            if at not in found and (leading or min(found) < at < max(found) or np.allclose(values[at], middle)):
                found[at] = "statistic"
    return found


def _looks_stated(row: Floats, units: Floats, parameters: np.ndarray, *, leading: bool) -> bool:
    """Tell whether a row's numbers never change or, at a single readout, are round or come before the units."""
    known = ~np.isnan(row) & np.isfinite(units).any(axis=0)
    if not known.any() or np.isinf(row).any():
        return False
    count = len(np.unique(parameters[known]))
    if count < known.sum():
        return len(set(zip(parameters[known].tolist(), row[known].tolist(), strict=True))) == count
    coarser = _steps(row[known]) / _usual_step(units[:, known])
    return leading or bool((coarser > 0.5).all() and (coarser > 2).any())


def side_of(row: Floats, units: Floats) -> Side | None:
    """Return the side on which a row bounds the units in every column, or None. A few units may be beyond it."""
    known = np.isfinite(row) & np.isfinite(units).any(axis=0)
    row, units = row[known], units[:, known]
    above, below = (row > units).sum(axis=0), (row < units).sum(axis=0)
    if not known.any():
        return None
    return "high" if (above > 3 * below).all() else "low" if (below > 3 * above).all() else None


def _steps(values: Floats) -> Floats:
    """Return the place of each number's last digit that is not zero, but at most 1: 0.01 for 3.25."""
    sizes = np.abs(np.where(np.isfinite(values) & (values != 0), values, 1))
    steps = np.minimum(10 ** (np.floor(np.log10(sizes))[..., None] - np.arange(12)), 1)
    counts = sizes[..., None] / steps
    whole = np.abs(counts - np.rint(counts)) <= 1e-13 * counts
    return np.where(whole, steps, steps[..., -1:]).max(axis=-1)


def _usual_step(sample: Floats) -> Floats:
    """Return the place of the last digit to which each column is written."""
    return _steps(sample[:20]).min(axis=0)
