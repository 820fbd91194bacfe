"""Recommend the screen that a lot's own early failures call for.

The lot is fitted as a mixture of weak units, which have a latent defect, and good ones. The screen lasts until the
plan's fraction of the weak units have failed, with the plan's confidence.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from relpipe.errors import InputError
from relpipe.findings import Finding
from relpipe.lot.screening.sample import ScreenData, screen_data
from relpipe.lot.types.curves import Curve
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.screening import ScreenResult
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.plan.screening import Screening
from relpipe.stats.estimate import Estimate
from relpipe.stats.screening.burn_in import BurnInCosts, bathtub_times, burn_in
from relpipe.stats.screening.early_failures import EarlyFailures, FittedScreen, WeakFit, fit_weak_units
from relpipe.units import factor


def recommend_screen(plan: Plan, legs: Mapping[str, LegStress], units: Sequence[UnitResult]) -> ScreenResult:
    """Return the screen to run, with its estimates and plots. If the data support none, the advice says why."""
    screening, confidence = plan.screening or Screening(), plan.life.confidence
    try:
        data = screen_data(plan, screening, legs, units)
    except InputError as error:
        data = Message("The legs cannot be moved to the screen's stress. {problem}", problem=str(error))
    if isinstance(data, Message):
        return _unsupported(data, ())
    early = fit_weak_units(data.sample, screening.distribution)
    screen = early.screen(
        fraction=screening.fraction, confidence=screening.confidence, bounds_confidence=confidence
    )
    if early.fit is None:
        return _unsupported(screen.problem, data.notes)
    burn_in_times, burn_in_cautions = _burn_in(early, plan, screening, data)
    estimates = {**early.estimates(confidence=confidence), **burn_in_times}
    estimates |= {"recommended": Estimate(screen.recommended), "good_life_used": Estimate()}
    findings = [
        *_basis_findings(data.notes),
        Finding("weak-subpopulation", "warning", _weak_units_warning(early.fit)),
        *(Finding("screen-caution", "warning", caution) for caution in screen.warnings),
        *(Finding("burn-in-caution", "warning", caution) for caution in burn_in_cautions),
    ]
    if screen.recommended is None:
        advice = _no_screen(screen.problem)
        findings.append(Finding("screen-unsupported", "warning", advice))
    else:
        advice = _advice(plan, screening, data, screen.recommended)
        estimates["good_life_used"] = estimates["main_b10"].reciprocal(screen.recommended)
    return ScreenResult(
        advice=advice,
        duration=screen.duration,
        estimates=estimates,
        figures=tuple(_figures(plan, screening, screen, estimates)),
        removed=_removal(early.fit, screen, early.last_age, screening.fraction, confidence),
        bathtub=_bathtub_curve(early.fit, early.last_age),
        findings=tuple(findings),
    )


def _no_screen(problem: Message | None) -> Message:
    return Message("No screen can be recommended. {problem}", problem=problem)


def _unsupported(problem: Message | None, notes: Sequence[Message]) -> ScreenResult:
    """Return the result for a lot whose weak units could not be fitted."""
    advice = _no_screen(problem)
    findings = (Finding("screen-unsupported", "warning", advice), *_basis_findings(notes))
    return ScreenResult(advice, estimates={"recommended": Estimate()}, findings=findings)


def _basis_findings(notes: Sequence[Message]) -> list[Finding]:
    return [Finding("screen-basis", "info", note) for note in notes]


def _advice(plan: Plan, screening: Screening, data: ScreenData, duration: float) -> Message:
    return Message(
        "Screen for {duration} {unit} {where} to remove {fraction:g}% of the latent defects, "
        "with {confidence:g}% confidence.",
        duration=duration,
        unit=plan.time_unit,
        where=data.where,
        fraction=100 * screening.fraction,
        confidence=100 * screening.confidence,
    )


def _burn_in(
    early: EarlyFailures, plan: Plan, screening: Screening, data: ScreenData
) -> tuple[dict[str, Estimate], Sequence[Message]]:
    """Return the burn-in times for the plan's target rate and costs, keyed as in results.json, and cautions."""
    if screening.target_fit is None and screening.costs is None:
        return {}, ()
    if data.acceleration_factor is None:
        unknown = Message(
            "No burn-in time is given: the screen's acceleration over use is unknown. "
            "Assume every law's coefficient."
        )
        return {}, [unknown]
    # FIT is per 10⁹ hours, so time in use goes to hours. Time in the screen stays in the plan's unit.
    hours = factor(plan.time_unit, "h") or 1.0
    costs = None
    if screening.costs:
        costs = BurnInCosts(**screening.costs.model_dump() | {"mission": screening.costs.mission * hours})
    burn = burn_in(
        early,
        target_fit=screening.target_fit,
        costs=costs,
        acceleration_factor=data.acceleration_factor * hours,
        confidence=plan.life.confidence,
    )
    goals = {"burn_in_to_target": burn.to_target, "burn_in_least_cost": burn.least_cost}
    return {name: goal.time for name, goal in goals.items() if goal is not None}, burn.warnings


def _weak_units_warning(fit: WeakFit) -> Message:
    return Message(
        "About {share}% of the units are weak. The life figures take the unscreened lot as one population, "
        "and do not describe screened units.",
        share=100 * fit.population.weak_fraction,
    )


def _figures(
    plan: Plan, screening: Screening, screen: FittedScreen, estimates: Mapping[str, Estimate]
) -> Iterator[tuple[Message, Estimate]]:
    """Yield the labelled rows of the report's table. An empty estimate has no row, except for the duration."""
    unit = plan.time_unit
    label = Message("Time to remove {fraction:g}% ({unit})", fraction=100 * screening.fraction, unit=unit)
    yield label, screen.duration
    rows = (
        ("weak_fraction", Message("Units with a latent defect (%)"), 100),
        ("weak_median", Message("Median time for a defect to show ({unit})", unit=unit), 1),
        ("main_b10", Message("B10 life of good units in the screen ({unit})", unit=unit), 1),
        ("good_life_used", Message("Share of that life that the screen uses up (%)"), 100),
        (
            "burn_in_to_target",
            Message("Burn-in to reach {fit} FIT ({unit})", fit=screening.target_fit, unit=unit),
            1,
        ),
        ("burn_in_least_cost", Message("Burn-in of least cost ({unit})", unit=unit), 1),
    )
    for key, label, scale in rows:
        figure = estimates.get(key, Estimate())
        if figure != Estimate():
            parts = (figure.value, figure.lower, figure.upper)
            yield label, Estimate(*(part and scale * part for part in parts))


def _removal(fit: WeakFit, screen: FittedScreen, last_age: float, fraction: float, confidence: float) -> Curve:
    """Plot the share of latent defects removed against the screen's duration, with its band."""
    end = 1.2 * (screen.recommended or last_age)
    times = end * np.linspace(0, 1, 120) ** 2
    return Curve(times, fit.population.weak.cdf(times), *fit.removed_band(times, fraction, confidence))


def _bathtub_curve(fit: WeakFit, last_age: float) -> Curve:
    """Plot the hazard of the whole lot, weak and good units together, against time."""
    times = bathtub_times(fit.population, until=last_age)
    return Curve(times, fit.population.hazard(times))
