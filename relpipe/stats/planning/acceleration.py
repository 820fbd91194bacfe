"""The acceleration factor of a test, and the test time that stands for a life in use."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import permutations

import numpy as np

from relpipe.errors import InputError
from relpipe.stats.arguments import finite, require_positive, require_possible
from relpipe.stats.laws import Stress, Term, acceleration_factor
from relpipe.stats.stated_laws import Laws, law_terms

DAYS_A_YEAR = 365
_USUAL_ENERGIES = (0.05, 2.5)
_SHARE_ROUNDING = 1e-3
_KELVIN_LIKE = 250
"""Temperatures that all lie above this many °C were probably given in kelvin."""
_SUSPECT_RATIO = 100
"""Levels of one stress that differ by more than this factor may be in different units."""


@dataclass(frozen=True, slots=True)
class Phase:
    """A share of the operating life, spent at one set of conditions."""

    share: float
    conditions: Stress
    factors: Mapping[str, float]
    """The test's acceleration factor over this phase from each law, by stress."""

    @property
    def acceleration_factor(self) -> float:
        """The test's acceleration factor over this phase: the product of `factors`."""
        return math.prod(self.factors.values())


@dataclass(frozen=True, slots=True)
class Acceleration:
    """The result of `acceleration`.

    Attributes:
        acceleration_factor: Life in use over life on test.
        test_time: The hours or cycles on test that do the damage of `life`. None if no time was given.
        life: The hours or cycles of operation in use. None if no time was given.
        years: The years of service that hold `life`. None unless `years` or `per_day` was given.
        terms: The laws that were applied.
        phases: The phases of the operating life. There is one if no profile was given.
        warnings: Sentences on what looks wrong, such as a test that is milder than use.
    """

    acceleration_factor: float
    test_time: float | None
    life: float | None
    years: float | None
    terms: tuple[Term, ...] = field(repr=False)
    phases: tuple[Phase, ...]
    warnings: tuple[str, ...]


def acceleration(
    *,
    test: Stress,
    laws: Laws,
    use: Stress | None = None,
    profile: Sequence[tuple[float, Stress]] = (),
    life: float | None = None,
    years: float | None = None,
    test_time: float | None = None,
    per_day: float | None = None,
) -> Acceleration:
    """Return the acceleration factor of a test, and the test time that stands for a life in use.

    Each stress has one law, and the laws' factors multiply. Over a mission profile, damage adds up by Miner's rule.
    Give at most one of `life`, `years` and `test_time`, and the others follow.

    Args:
        test: The level of each stress on test. Temperatures are in °C and humidity is in %RH. Any other stress has
            one unit of your choice throughout.
        laws: Each stress's law with its coefficient, written as a plan's `acceleration`. `ea` is in eV.
        use: The level of each stress in use.
        profile: Pairs of a share of the operating life, from 0 to 1, and its conditions, laid over `use`. What is
            left of the life is spent at `use`.
        life: The operating life in use, in hours or cycles.
        years: The service life, in years of 365 days.
        test_time: The time on test, in the unit of `life`.
        per_day: The duty, in hours or cycles of operation a day. `years` alone assumes 24 hours, and needs a duty
            if a law reads `swing`.

    Returns:
        An `Acceleration`, with the factor, the times and any warnings.

    Raises:
        InputError: A law lacks its coefficient or a level, a stress differs between test and use but has no law, or
            a value is impossible.

    Example:
        >>> laws = {"temperature": {"law": "arrhenius", "ea": 0.7}}
        >>> test = acceleration(use={"temperature": 85}, test={"temperature": 105}, laws=laws, life=2000)
        >>> round(test.acceleration_factor, 4), round(test.test_time, 1)
        (3.3187, 602.6)

    References:
        Nelson, Accelerated Testing, chapter 2.
    """
    terms = assumed_terms(laws)
    require_possible(test, "test")
    phases = tuple(
        _phase(share, conditions, test, terms) for share, conditions in _mission_phases(use or {}, profile)
    )
    factor = finite(1 / sum(phase.share / phase.acceleration_factor for phase in phases), "acceleration factor")
    a_year = _use_in_a_year(terms, per_day, years)
    life = _life(life, years, test_time, factor, a_year)
    return Acceleration(
        acceleration_factor=factor,
        test_time=None if life is None else finite(life / factor, "test time"),
        life=life,
        years=None if life is None or a_year is None else finite(life / a_year, "service life"),
        terms=terms,
        phases=phases,
        warnings=(
            *_mildness_warnings(factor, terms, phases),
            *_law_warnings(terms),
            *_unit_warnings(terms, test, phases),
        ),
    )


def assumed_terms(laws: Laws) -> tuple[Term, ...]:
    """Return the laws' terms. Each needs its coefficient, since a calculator has no data to estimate one."""
    terms = law_terms(laws)
    if not terms:
        raise InputError("No law is given. Give one for each stress, such as arrhenius for temperature.")
    for term in terms:
        if term.assumed is None:
            raise InputError(
                f"The law on {term.stress} has no coefficient. Give it, like {{'law': 'arrhenius', 'ea': 0.7}}."
            )
    return terms


def counts_cycles(terms: Sequence[Term]) -> bool:
    """Return whether life is counted in cycles, as it is when a law reads the temperature swing."""
    return any("swing" in term.needs for term in terms)


def _mission_phases(use: Stress, profile: Sequence[tuple[float, Stress]]) -> list[tuple[float, Stress]]:
    """Return each phase's share and full conditions, with what is left of the life spent at `use`."""
    for share, _ in profile:
        if not 0 < share <= 1:
            raise InputError(f"A share of {share:g} is impossible. Give a fraction from 0 to 1, or like 30%.")
    total = sum(share for share, _ in profile)
    if abs(total - 1) <= _SHARE_ROUNDING:
        return [(share / total, {**use, **conditions}) for share, conditions in profile]
    if total > 1 or any(stress not in use for _, conditions in profile for stress in conditions):
        raise InputError(
            f"The profile's shares add up to {total * 100:g}%. "
            "Make them 100%, or give use conditions for what is left of the life."
        )
    return [*((share, {**use, **conditions}) for share, conditions in profile), (1 - total, dict(use))]


def _phase(share: float, use: Stress, test: Stress, terms: Sequence[Term]) -> Phase:
    require_possible(use, "use")
    require_covered(terms, test, use)
    with np.errstate(all="ignore"):
        factors = {
            term.stress: finite(float(acceleration_factor([term], test, use)), "acceleration factor")
            for term in terms
        }
    finite(math.prod(factors.values()), "acceleration factor")
    return Phase(share, use, factors)


def require_covered(terms: Sequence[Term], test: Stress, use: Stress) -> None:
    """Raise InputError unless every law has its stresses, and every stress that differs has a law."""
    covered = {stress: term for term in terms for stress in term.needs}
    for stress, term in covered.items():
        for where, conditions in (("use", use), ("test", test)):
            if stress not in conditions:
                raise InputError(f"The {term.law} law needs the {where} {stress}. Give it, or correct its name.")
    for stress in {**use, **test}:
        if stress not in covered and use.get(stress) != test.get(stress):
            raise InputError(f"{stress} differs between use and test but has no law. Give it one, or leave it out.")


def _use_in_a_year(terms: Sequence[Term], per_day: float | None, years: float | None) -> float | None:
    """Return the hours or cycles of operation in a year, or None if neither a duty nor years were given."""
    require_positive(duty=per_day)
    if per_day is not None:
        return per_day * DAYS_A_YEAR
    if years is not None and counts_cycles(terms):
        raise InputError("Years of service need a duty to become cycles. Give one, such as 5 cycles/day.")
    return None if years is None else 24 * DAYS_A_YEAR


def _life(
    life: float | None, years: float | None, test_time: float | None, factor: float, a_year: float | None
) -> float | None:
    """Return the operating life from whichever of the three times was given, or None if none was."""
    require_positive(life=life, number_of_years=years, test_time=test_time)
    if sum(value is not None for value in (life, years, test_time)) > 1:
        raise InputError("Give only one of life, years and test time: each fixes the others.")
    if years is not None and a_year is not None:
        return finite(years * a_year, "life")
    return life if test_time is None else finite(test_time * factor, "life")


def _mildness_warnings(factor: float, terms: Sequence[Term], phases: Sequence[Phase]) -> list[str]:
    """Warn if the test is milder than use: as a whole, in one phase or in one stress."""
    if factor < 1 - 1e-12:
        return [
            f"The test is milder than use: it takes {1 / factor:.3g} times as long as the life that it stands for. "
            "Check that use and test are not swapped."
        ]
    if len(phases) > 1:
        return [
            f"The test is milder than phase {number} of the profile, and may miss what only that phase brings out."
            for number, phase in enumerate(phases, 1)
            if phase.acceleration_factor < 1
        ]
    return [
        f"In {term.stress} the test is milder than use: that law alone gives a factor of {own:.3g}."
        for term, own in zip(terms, phases[0].factors.values(), strict=True)
        if own < 1 and term.shortens_life
    ]


def _law_warnings(terms: Sequence[Term]) -> Iterator[str]:
    """Warn of an unusual activation energy, and of a stress that two laws count."""
    low, high = _USUAL_ENERGIES
    for energy in (term.assumed for term in terms if term.definition.coefficient == "ea"):
        if energy is not None and not low <= energy <= high:
            yield f"An activation energy of {energy:g} eV is unusual. Check that it is in eV (1 eV is 96.5 kJ/mol)."
    for term, other in permutations(terms, 2):
        if other.stress in term.definition.covers:
            yield f"The {term.law} law already covers {other.stress}, so {other.stress} is counted twice."


def _unit_warnings(terms: Sequence[Term], test: Stress, phases: Sequence[Phase]) -> Iterator[str]:
    """Warn of levels that look as if they were given in another unit than their law reads."""
    conditions = [test, *(phase.conditions for phase in phases)]
    for term in terms:
        stress, axis = term.stress, term.definition.axis
        levels = [each[stress] for each in conditions if stress in each]
        if not levels:
            continue
        if axis == "arrhenius" and min(levels) > _KELVIN_LIKE:
            yield f"{stress} is taken in °C, not kelvin. If {min(levels):g} is in kelvin, convert it."
        if axis == "log" and stress in ("temperature", "peak"):
            yield f"A power of {stress} in °C depends on where that scale has its zero. Use arrhenius."
        elif stress == "humidity" and any(0 < level <= 1 for level in levels):
            yield "Humidity is taken in %RH, and one level is 1% or less. Write 85% RH as 85, not 0.85."
        elif axis == "log" and stress != "frequency" and max(levels) > _SUSPECT_RATIO * min(levels):
            yield f"{stress} runs from {min(levels):g} to {max(levels):g}. Check that all are in one unit."
