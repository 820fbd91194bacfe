"""Check acceleration laws as a plan or a caller writes them, and turn them into terms."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from relpipe.errors import InputError
from relpipe.stats.laws import LAWS, Term

StatedLaw = str | Mapping[str, Any]
"""A law's name alone, or a mapping such as `{"law": "power", "exponent": 2}`."""
Laws = Mapping[str, StatedLaw]

NORRIS_LANDZBERG = "norris-landzberg"
"""Shorthand for three terms: a power law on the swing, another on the frequency, and Arrhenius on the peak."""
LAW_NAMES = (*LAWS, NORRIS_LANDZBERG)


def law_terms(laws: Laws) -> tuple[Term, ...]:
    """Check all the stresses' laws and return their terms. A coefficient left out is to be estimated."""
    terms = [term for stress, law in laws.items() for term in terms_of(stress, law)]
    if len({term.stress for term in terms}) < len(terms):
        raise InputError("The norris-landzberg law covers frequency and peak. Leave out their own laws.")
    return _with_factors(terms)


def coefficient_names(law: str) -> tuple[str, ...]:
    """Return the keys under which a plan gives this law's coefficients."""
    if law == NORRIS_LANDZBERG:
        return "exponent", "frequency_exponent", "ea"
    if law not in LAWS:
        raise InputError(f"There is no law {law!r}. Choose from {', '.join(LAW_NAMES)}.")
    return (LAWS[law].coefficient,)


def terms_of(stress: str, law: StatedLaw) -> tuple[Term, ...]:
    """Check one stress's law and return its terms. An interaction does not have its factors yet."""
    stated = {"law": law} if isinstance(law, str) else law
    if not isinstance(stated, Mapping) or not isinstance(name := stated.get("law"), str) or ":" in name:
        raise InputError(f"Give {stress} a law by name, or like {{'law': 'power', 'exponent': 2}}.")
    keys = coefficient_names(name)
    single = LAWS.get(name)
    if single and stress in single.covers:
        raise InputError(f"The {name} law goes on another stress, such as humidity, and covers {stress} too.")
    if stated.keys() == {"law", "table"} and single and not single.product:
        return (_from_table(Term(stress, name), stated["table"]),)
    if unknown := stated.keys() - {"law", *keys}:
        raise InputError(f"The {name} law on {stress} takes {', '.join(keys)}, not {min(map(str, unknown))}.")
    for key in keys:
        if stated.get(key) is not None and not _is_finite_above(
            stated[key], 0 if key in ("ea", "degrees") else -math.inf
        ):
            needed = "a finite number" + (" above zero" if key in ("ea", "degrees") else "")
            raise InputError(f"The {key} of the law on {stress} cannot be {stated[key]!r}. Give {needed}.")
    values: list[Any] = [stated.get(key) for key in keys]
    return _norris_landzberg(stress, *values) if name == NORRIS_LANDZBERG else (Term(stress, name, values[0]),)


def _norris_landzberg(
    stress: str, exponent: float | None, frequency_exponent: float | None, ea: float | None
) -> tuple[Term, ...]:
    """Return the terms of cycles to failure ∝ stress⁻ⁿ · frequencyᵐ · exp(Ea/(k·peak)). None is to be estimated."""
    frequency = None if frequency_exponent is None else -frequency_exponent
    return Term(stress, "power", exponent), Term("frequency", "power", frequency), Term("peak", "arrhenius", ea)


def _with_factors(terms: Sequence[Term]) -> tuple[Term, ...]:
    """Give each interaction, such as `swing*dwell`, its stresses' own terms to multiply."""
    by_stress = {term.stress: term for term in terms}

    def joined(term: Term) -> Term:
        names = term.stress.split("*")
        if len(names) < 2 or not all(name in by_stress for name in names):
            raise InputError(
                f"The interaction on {term.stress} needs two or more stresses, like swing*dwell, "
                "each with its own law."
            )
        return replace(term, factors=tuple(by_stress[name] for name in names))

    return tuple(joined(term) if term.definition.product else term for term in terms)


def _from_table(free: Term, table: Any) -> Term:
    """Fit the law's coefficient to a maker's table of stress and life, by least squares on log life."""
    pairs = table.items() if isinstance(table, Mapping) else ()
    if len(pairs) < 2 or not all(
        _is_finite_above(level, -math.inf) and _is_finite_above(life, 0) for level, life in pairs
    ):
        raise InputError(f"The table for {free.stress} needs two or more levels, each with a life above zero.")
    levels = {free.stress: list(table)}
    log_lives = np.log(list(table.values())) - free.offset(levels)
    slope = float(np.polyfit(free.covariate(levels), log_lives, 1)[0])
    return Term(free.stress, free.law, free.slope(slope))


def _is_finite_above(value: Any, least: float) -> bool:
    return isinstance(value, Real) and least < float(value) < math.inf
