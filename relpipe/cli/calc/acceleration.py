"""`calc af`, and the acceleration that other calculators take."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import typer

from relpipe.cli.calc import options
from relpipe.cli.calc.answer import Answer, number, percent
from relpipe.cli.common import JsonOption
from relpipe.errors import InputError

if TYPE_CHECKING:
    from relpipe.stats.laws import Stress, Term
    from relpipe.stats.planning.acceleration import Acceleration, Phase

app = typer.Typer()


@app.command("af")
def acceleration_factor(
    use: options.Use = None,
    test: options.Test = None,
    law: options.Laws = None,
    life: Annotated[
        float | None, typer.Option(help="Operating hours or cycles in use, to find the test time.")
    ] = None,
    years: Annotated[float | None, typer.Option(help="Years of service, to find the test time.")] = None,
    test_time: Annotated[
        float | None, typer.Option(help="Time on test, to find the life that it stands for.")
    ] = None,
    duty: Annotated[str | None, typer.Option(help="Such as 6h/day or '5 cycles/day'.")] = None,
    profile: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SHARE:STRESS=LEVEL,...", help="A share of the life, such as 20%:temperature=85. Repeats."
        ),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """The acceleration factor of a test, and the test time that stands for a life."""
    from relpipe.stats.planning.acceleration import acceleration, assumed_terms, counts_cycles

    laws, on_test = options.laws(law), options.numbers(test, "--test")
    per_day, unit = _duty(duty, counts_cycles(assumed_terms(laws)))
    phases = [options.prefixed(item, "--profile", "20%:temperature=85,humidity=60") for item in profile or ()]
    result = acceleration(
        use=options.numbers(use, "--use"),
        test=on_test,
        laws=laws,
        profile=[(options.to_fraction(share, "--profile"), conditions) for share, conditions in phases],
        life=life,
        years=years,
        test_time=test_time,
        per_day=per_day,
    )
    unit = unit or ("h" if years else "")
    values = {name: getattr(result, name) for name in ("acceleration_factor", "test_time", "life", "years")}
    Answer(
        values | {"time_unit": unit or None, "phases": [_phase_values(result, phase) for phase in result.phases]},
        _lines(result, f" {unit}".rstrip()),
        [*_formula(result, on_test), *_time_formula(result, per_day, from_years=years is not None)],
        list(_assumptions(result, per_day)),
        result.warnings,
    ).show(as_json)


@dataclass(frozen=True, slots=True)
class StatedFactor:
    """An acceleration factor given as a number or by laws, with what to say about it."""

    value: float = 1.0
    formula: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def stated_factor(
    factor: float | None, use: list[str] | None, test: list[str] | None, law: list[str] | None
) -> StatedFactor:
    """Return the factor from `--af`, or from `--use`, `--test` and `--law`. With none of them it is 1."""
    from relpipe.stats.planning.acceleration import acceleration

    if use or test or law:
        if factor is not None:
            raise InputError("Give either --af, or --use, --test and --law.")
        on_test = options.numbers(test, "--test")
        result = acceleration(use=options.numbers(use, "--use"), test=on_test, laws=options.laws(law))
        formula = tuple(_formula(result, on_test))
        return StatedFactor(result.acceleration_factor, formula, tuple(_assumptions(result)), result.warnings)
    if factor is None:
        return StatedFactor(assumptions=("There is no acceleration: time on test counts as time in use.",))
    return StatedFactor(
        factor,
        assumptions=(f"The acceleration factor of {number(factor)} is taken as exact.",),
        warnings=("The test is milder than use: its acceleration factor is under 1.",) if factor < 1 else (),
    )


def _duty(text: str | None, in_cycles: bool) -> tuple[float | None, str]:
    """Return the operation in a day and its unit, which is hours for any unit of time."""
    if text is None:
        return None, "cycles" if in_cycles else ""
    from relpipe.plan.fields import parse_duty
    from relpipe.units import factor

    try:
        duty = parse_duty(text)
    except ValueError as error:
        raise InputError(f"--duty {error}.") from None
    hours = factor(duty.unit, "h")
    if hours is not None and in_cycles:
        raise InputError("A law on swing counts cycles. Give --duty like '5 cycles/day'.")
    return (duty.amount, duty.unit) if hours is None else (duty.amount * hours, "h")


def _phase_values(result: "Acceleration", phase: "Phase") -> dict[str, object]:
    return {
        "share": phase.share,
        "conditions": phase.conditions,
        "acceleration_factor": phase.acceleration_factor,
        "factors": phase.factors,
        "share_of_damage": _damage(result, phase),
    }


def _damage(result: "Acceleration", phase: "Phase") -> float:
    """Return the phase's share of the damage that is done in use."""
    return phase.share / phase.acceleration_factor * result.acceleration_factor


def _lines(result: "Acceleration", unit: str) -> list[str]:
    lines = [f"Acceleration factor: {number(result.acceleration_factor)}"]
    if result.test_time is not None and result.life is not None:
        lines += [f"Test time: {number(result.test_time)}{unit}", f"Life in use: {number(result.life)}{unit}"]
    if result.years is not None:
        lines.append(f"Years of service: {number(result.years, 4)}")
    return lines


def _formula(result: "Acceleration", test: "Stress") -> Iterator[str]:
    if len(result.phases) == 1:
        yield from _phase_formula(result, result.phases[0], test)
        return
    for place, phase in enumerate(result.phases, 1):
        yield f"Phase {place}: {percent(phase.share)} of the life, {percent(_damage(result, phase))} of the damage"
        yield from (f"  {line}" for line in _phase_formula(result, phase, test))
    shares = " + ".join(f"{number(phase.share)}/{number(phase.acceleration_factor)}" for phase in result.phases)
    yield f"AF = 1 / Σ(share/AF) = 1 / ({shares}) = {number(result.acceleration_factor)}"


def _phase_formula(result: "Acceleration", phase: "Phase", test: "Stress") -> Iterator[str]:
    for term in result.terms:
        yield f"{term.stress}: {_law_formula(term, test, phase.conditions)} = {number(phase.factors[term.stress])}"
    if len(result.terms) > 1:
        yield f"AF = {' × '.join(map(number, phase.factors.values()))} = {number(phase.acceleration_factor)}"


def _law_formula(term: "Term", test: "Stress", use: "Stress") -> str:
    at_test, at_use = (_operand(float(term.level(each))) for each in (test, use))
    return term.definition.factor_formula.format(value=_operand(term.assumed or 0.0), test=at_test, use=at_use)


def _operand(value: float) -> str:
    return f"({value:g})" if value < 0 else f"{value:g}"


def _time_formula(result: "Acceleration", per_day: float | None, *, from_years: bool) -> Iterator[str]:
    if result.life is None or result.test_time is None:
        return
    life, a_year = number(result.life), f"365 × {number(per_day or 24)}"
    if result.years is not None and from_years:
        yield f"life = years × 365 × duty = {number(result.years)} × {a_year} = {life}"
    yield f"test time = life / AF = {life} / {number(result.acceleration_factor)} = {number(result.test_time)}"
    if result.years is not None and not from_years:
        yield f"years = life / (365 × duty) = {life} / ({a_year}) = {number(result.years, 4)}"


def _assumptions(result: "Acceleration", per_day: float | None = None) -> Iterator[str]:
    interactions = [term for term in result.terms if term.factors]
    joint = [*interactions, *(term for term in result.terms if term.definition.covers)]
    yield "The same failure mechanism acts on test and in use."
    yield "The laws' coefficients are taken as exact, and temperatures as the part's own, self-heating included."
    if len(result.terms) > 1 and not interactions:
        yield "The stresses act independently: their factors multiply."
    yield from dict.fromkeys(term.definition.note for term in joint)
    if len(result.phases) > 1:
        yield "Damage adds up over the phases, in whatever order (Miner's rule)."
    for term in result.terms:
        if term not in joint and term.stress not in ("temperature", "peak", "humidity"):
            yield term.definition.note.format(stress=term.stress)
    if result.years is not None:
        yield "The part ages only while it operates." if per_day else "The part operates 24 h a day."
