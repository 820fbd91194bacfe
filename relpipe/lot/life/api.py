"""Fit life distributions to plain arrays or a DataFrame: the public `fit_life` and `fit_modes`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from relpipe.errors import InputError, warn
from relpipe.lot.life.frame_columns import column_doubts, use_known_headers
from relpipe.stats.conditions import Conditions, Schedule
from relpipe.stats.estimate import Floats, Indices
from relpipe.stats.laws import ZERO_CELSIUS, Term
from relpipe.stats.life.columns import Columns, require
from relpipe.stats.life.families import FAMILIES
from relpipe.stats.life.fit import BoundsChoice, LifeFit
from relpipe.stats.life.modes import CompetingModes, fit_competing_modes
from relpipe.stats.life.ranking import choose_distribution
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
    """Fit a life distribution, and any acceleration laws, to failure and survival times by maximum likelihood.

    Times may be exact, or right-, left- or interval-censored. They may be in any one unit, such as hours or cycles,
    and lives come out in that unit. Stress multiplies life and leaves the shape alone. A failure at time zero is
    counted as dead on arrival and stays outside the fit.

    Args:
        data: The times. Or a DataFrame or a dict of arrays, with `time` and any of `status`, `time_upper`, `count`
            and the stresses. An array given as an argument takes the place of the column of that name. The usual
            headers of a life table serve too, such as `quantity`, `censored` and `end`.
        status: For each row, true, 1, `F` or `failed` for a failure, and false, 0, `S` or `censored` for a
            survivor. By default every unit failed.
        time_upper: For a failure found at a readout, the time of that readout; the row's time is then when it was
            last seen good. NaN for an exact time or a survivor.
        count: How many units each row stands for. By default, one.
        stress: Each stress's level in each row, by name. Temperatures are in °C and humidity is in %RH. Rows with
            the same levels form a leg.
        steps: A step-stress schedule that all units followed, as each step's starting time and its stresses, such
            as `[(0, {"volts": 10}), (100, {"volts": 14})]`. Steps add up by cumulative exposure.
        acceleration: Each stress's law, as in a plan. `{"temperature": "arrhenius"}` has its coefficient estimated,
            and `{"current": {"law": "power", "exponent": 2}}` assumes it. `ea` is in eV.
        use: The level in use of each stress that a law reads. Life is stated at these conditions.
        distribution: `weibull`, `lognormal`, `exponential`, `loglogistic` or `normal`. `auto` takes the best of the
            first three by AICc (the exponential only with 30 failures or more), and widens the bounds on lives to
            hold under a Weibull or lognormal that is not ruled out.
        shape: A Weibull shape to assume and not estimate. It gives a bound on life even with no failure.
        bounds: `wald` is the normal approximation and `likelihood` the profile likelihood. `calibrated` corrects
            the profile for small samples, by Skovgaard's r* or by exact pivots. `auto` is `calibrated`, or `wald`
            from 2,000 failures, where they agree, unless a coefficient rests on a leg with few.

    Returns:
        The fit. Data that leave an estimate open, such as a test with no failure, are not an error: the value is
        None, the bounds that exist are given, and the fit's `condition` says why.

    Warns:
        UserWarning: A column is not used and may bear on the fit, as a supplier by which lives differ does.

    Raises:
        InputError: An argument or a row is wrong. Rows are counted from 0.
        FitError: The likelihood has a maximum, but the search did not reach it.

    Example:
        >>> fit = fit_life([410, 620, 785, 930, 1000], ["F", "F", "F", "F", "S"], count=[1, 1, 1, 1, 6])
        >>> round(fit.estimates()["shape"].value, 2)
        2.71
        >>> b10 = fit.quantile(0.1, confidence=0.9, sides=1)
        >>> round(b10.value), round(b10.lower)
        (555, 259)

    References:
        Meeker, Escobar and Pascual, Statistical Methods for Reliability Data. Nelson, Accelerated Testing.
    """
    _check_options(distribution, shape, bounds)
    columns = Columns(data, {"status": status, "time_upper": time_upper, "count": count, **(stress or {})})
    sample = _sample(columns, acceleration, steps, use, modes=False)
    return _fit(columns, sample, distribution, shape, bounds)


def _sample(
    columns: Columns,
    acceleration: Laws | None,
    steps: Schedule | None,
    use: Mapping[str, float] | None,
    *,
    modes: bool,
) -> Sample:
    """Gather the columns into a sample, and warn of those that are left over and may matter."""
    terms = law_terms(acceleration or {})
    stresses = [name for term in terms for name in term.needs]
    use_known_headers(columns, stresses, modes=modes)
    lower, upper, counts = columns.lives()
    leg, conditions = _group_legs(columns, terms, steps, use or {})
    for doubt in column_doubts(columns, stresses, leg, modes=modes):
        warn(doubt)
    return Sample.of(lower, upper, counts, leg, replace(conditions, warns=True))


def _fit(columns: Columns, sample: Sample, distribution: str, shape: float | None, bounds: BoundsChoice) -> LifeFit:
    fit = choose_distribution(sample, distribution, shape, bounds).best
    _, upper, counts = columns.lives()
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
    """Fit a life distribution to each failure mode, and combine them into the life until the first failure.

    Each mode is fitted by maximum likelihood with the other modes' failures censored. The modes are taken as
    independent, so their cumulative hazards add. A mode needs five failures and a finite fit to stand alone;
    `CompetingModes` says how the others count.

    Args:
        mode: The name of each failure's mode, unless `data` has a column `mode`. A survivor needs none.
        data, status, time_upper, count, stress, steps, acceleration, use, distribution, shape, bounds: As for
            `fit_life`. Each mode gets its own estimates of the parameters and coefficients that are not assumed.

    Returns:
        The combined life, with `quantile`, `mean` and `reliability`. Its `modes` holds each mode's own fit.

    Raises:
        InputError: As for `fit_life`, or a failure has no mode.
        FitError: The fit of one distribution through all the failures did not converge.

    Example:
        >>> flaws, wear = [15, 60, 140, 330, 700], [820, 900, 960, 1010, 1100]
        >>> both = fit_modes(flaws + wear, mode=["flaw"] * 5 + ["wear"] * 5)
        >>> {name: round(fit.estimates()["shape"].value, 1) for name, fit in both.modes.items()}
        {'flaw': 0.6, 'wear': 11.3}
        >>> round(both.quantile(0.1).value)
        36

    References:
        Meeker, Escobar and Pascual, Statistical Methods for Reliability Data. Zou and Donner (2008), for the
        bounds.
    """
    _check_options(distribution, shape, bounds)
    given = {"status": status, "mode": mode, "time_upper": time_upper, "count": count}
    columns = Columns(data, {**given, **(stress or {})})
    overall = _fit(columns, _sample(columns, acceleration, steps, use, modes=True), distribution, shape, bounds)
    lower, upper, counts = columns.lives()
    names = columns.words("mode")
    require((names != "") | np.isinf(upper), "mode", names, "Name the mode of every failure.")
    names = names[informative(lower, upper, counts)]
    return fit_competing_modes(
        overall, overall.sample, names, lambda own: choose_distribution(own, distribution, shape, bounds).best
    )


def _check_options(distribution: str, shape: float | None, bounds: str) -> None:
    if distribution != "auto" and distribution not in FAMILIES:
        raise InputError(f"There is no distribution {distribution!r}. Choose from auto, {', '.join(FAMILIES)}.")
    if bounds not in get_args(BoundsChoice):
        raise InputError(f"There are no {bounds!r} bounds. Choose from {', '.join(get_args(BoundsChoice))}.")
    if shape is not None and not (0 < shape < np.inf and distribution in ("auto", "weibull")):
        raise InputError("shape is an assumed Weibull shape above zero. Correct it, or leave it out.")


def _group_legs(
    columns: Columns, terms: Sequence[Term], steps: Schedule | None, use: Mapping[str, float]
) -> tuple[Indices, Conditions]:
    """Group rows with the same stresses into legs, and return each row's leg and the legs' conditions."""
    leg = np.zeros(columns.rows, dtype=np.intp)
    needed = list(dict.fromkeys(name for term in terms for name in term.needs))
    stepped = {name for _, levels in steps or () for name in levels}
    if without_law := (stepped | set(use) | columns.stresses) - set(needed):
        raise InputError(f"{min(without_law)} has no law. Give it one in acceleration, or leave it out.")
    if not terms:
        return leg, Conditions.unaccelerated()
    for name in needed:
        if not np.isfinite(use.get(name, np.nan)):
            raise InputError(f"The law on {name} needs its level in use, as use={{{name!r}: ...}}.")
    levels = {name: _stress_levels(columns, name) for name in needed if name not in stepped}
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


def _stress_levels(columns: Columns, name: str) -> Floats:
    """Return one stress's level in each row, checked."""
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
