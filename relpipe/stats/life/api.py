"""Life fits on plain arrays or a DataFrame."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from relpipe.errors import InputError
from relpipe.stats.conditions import Conditions, Indices, Schedule
from relpipe.stats.estimate import Floats
from relpipe.stats.laws import ZERO_CELSIUS, Term
from relpipe.stats.life.columns import Columns, require
from relpipe.stats.life.families import FAMILIES
from relpipe.stats.life.fit import BoundsChoice, LifeFit
from relpipe.stats.life.modes import CompetingModes, compete
from relpipe.stats.life.ranking import choose
from relpipe.stats.life.sample import Sample, informative
from relpipe.stats.stated_laws import Laws, law_terms


def fit_life(
    data: Any,
    status: ArrayLike | None = None,
    *,
    time_upper: ArrayLike | None = None,
    count: ArrayLike | None = None,
    stress: Mapping[str, ArrayLike] | None = None,
    steps: Schedule | None = None,
    acceleration: Laws | None = None,
    use: Mapping[str, float] | None = None,
    distribution: str = "weibull",
    shape: float | None = None,
    bounds: BoundsChoice = "auto",
) -> LifeFit:
    """Fit a life distribution by maximum likelihood.

    `data` is the times, or a DataFrame with `time` and any of `status`, `time_upper`, `count` and the stresses.
    `status` is true, 1, `F` or `failed` for a failure; left out, every unit failed. A failure with a
    `time_upper` fell after its time and by that one.

    `acceleration` gives each stress a law as a plan does: `{"temperature": "arrhenius"}` has its coefficient
    estimated, and `{"current": {"law": "power", "exponent": 2}}` assumes it. Life is then stated at `use`.
    Temperatures are in °C.
    `steps` is a step-stress schedule that all units followed: each step's starting time and its stresses.

    `distribution` is weibull, lognormal, exponential, loglogistic, normal or auto; `shape` assumes a Weibull's.
    """
    _check_options(distribution, shape, bounds)
    columns = Columns(data, {"status": status, "time_upper": time_upper, "count": count, **(stress or {})})
    lower, upper, counts = columns.lives()
    leg, conditions = _conditions(columns, law_terms(acceleration or {}), steps, use or {})
    fit = choose(Sample.of(lower, upper, counts, leg, conditions), distribution, shape, bounds).best
    dead = 0 if upper.all() else int(counts[upper == 0].sum())
    return replace(fit, dead_on_arrival=dead) if dead else fit


def fit_modes(
    data: Any,
    status: ArrayLike | None = None,
    *,
    mode: ArrayLike | None = None,
    time_upper: ArrayLike | None = None,
    count: ArrayLike | None = None,
    stress: Mapping[str, ArrayLike] | None = None,
    steps: Schedule | None = None,
    acceleration: Laws | None = None,
    use: Mapping[str, float] | None = None,
    distribution: str = "weibull",
    shape: float | None = None,
    bounds: BoundsChoice = "auto",
) -> CompetingModes:
    """Fit each failure mode with the others censored; the result is the life until the first of them.

    `mode`, or the DataFrame's column of that name, names each failure's. The rest is as for `fit_life`.
    """
    overall = fit_life(
        data,
        status,
        time_upper=time_upper,
        count=count,
        stress=stress,
        steps=steps,
        acceleration=acceleration,
        use=use,
        distribution=distribution,
        shape=shape,
        bounds=bounds,
    )
    columns = Columns(data, {"status": status, "mode": mode, "time_upper": time_upper, "count": count})
    lower, upper, counts = columns.lives()
    names = columns.words("mode")
    require((names != "") | np.isinf(upper), "mode", names, "Name the mode of every failure.")
    names = names[informative(lower, upper, counts)]
    return compete(overall, overall.sample, names, lambda own: choose(own, distribution, shape, bounds).best)


def _check_options(distribution: str, shape: float | None, bounds: str) -> None:
    if distribution != "auto" and distribution not in FAMILIES:
        raise InputError(f"There is no distribution {distribution!r}. Choose from auto, {', '.join(FAMILIES)}.")
    if bounds not in get_args(BoundsChoice):
        raise InputError(f"There are no {bounds!r} bounds. Choose from {', '.join(get_args(BoundsChoice))}.")
    if shape is not None and not (0 < shape < np.inf and distribution in ("auto", "weibull")):
        raise InputError("shape is an assumed Weibull shape above zero. Correct it, or leave it out.")


def _conditions(
    columns: Columns, terms: Sequence[Term], steps: Schedule | None, use: Mapping[str, float]
) -> tuple[Indices, Conditions]:
    """Rows with the same stresses form a leg."""
    leg = np.zeros(columns.rows, dtype=np.intp)
    needed = list(dict.fromkeys(name for term in terms for name in term.needs))
    stepped = {name for _, levels in steps or () for name in levels}
    if lawless := (stepped | set(use) | columns.stresses) - set(needed):
        raise InputError(f"{min(lawless)} has no law. Give it one in acceleration, or leave it out.")
    if not terms:
        return leg, Conditions.alike()
    for name in needed:
        if not np.isfinite(use.get(name, np.nan)):
            raise InputError(f"The law on {name} needs its level in use, as use={{{name!r}: ...}}.")
    levels = {name: _levels(columns, name) for name in needed if name not in stepped}
    first = leg[:1]
    for values in levels.values():
        _, first, leg = np.unique(
            leg + 1j * values if leg.any() else values, return_index=True, return_inverse=True
        )
    constant = [{name: values[row] for name, values in levels.items()} for row in first]
    schedule = _checked_steps(steps, stepped) if steps else [(0.0, {})]
    return leg, Conditions.of(
        terms, [[(start, {**own, **step}) for start, step in schedule] for own in constant], use
    )


def _levels(columns: Columns, name: str) -> Floats:
    values = columns.numbers(name)
    require(np.isfinite(values), name, values, "Give every row its stress.")
    if name == "temperature":
        require(values > -ZERO_CELSIUS, name, values, "That is below absolute zero. Give it in °C.")
    return values


def _checked_steps(steps: Schedule, names: set[str]) -> Schedule:
    starts = [start for start, _ in steps]
    if starts[0] != 0 or not np.all(np.diff(starts) > 0) or any(set(levels) != names for _, levels in steps):
        raise InputError("Steps must start at 0, follow in order of time, and each give the same stresses.")
    return steps
