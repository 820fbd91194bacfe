"""Say what a life fit can and cannot support, as findings and assumptions in an engineer's words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.life.sample import LotSample
from relpipe.lot.requirement import billion_hours, kind_of
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Significance
from relpipe.stats.life.bounds.exact import KnownShape, ShapeFree
from relpipe.stats.life.fit import LifeFit
from relpipe.stats.life.modes import CompetingModes
from relpipe.units import SECONDS

_FEW_FAILURES = 5
_ENOUGH_FOR_PLAIN_BOUNDS = 50
_FIT_CONFIDENCE = 0.6
"""The confidence at which makers quote a FIT rate."""


def with_lot_findings(plan: Plan, units: Sequence[UnitResult], data: LotSample, life: LifeResult) -> LifeResult:
    """Add the findings and assumptions about the units and their stresses, whichever model gave the life.

    If the requirement is judged by counting survivors, the blockers among the result's findings become warnings.
    """
    findings = [*_about_units(units, data), *data.review.findings, *life.findings]
    if kind_of(plan.requirement).counted:  # it needs no model, so no flaw in one blocks it
        findings = [replace(each, severity="warning") if each.severity == "blocker" else each for each in findings]
    assumptions = dict.fromkeys((*life.assumptions, *data.review.assumptions))
    return replace(life, findings=tuple(dict.fromkeys(findings)), assumptions=tuple(assumptions))


def _about_units(units: Sequence[UnitResult], data: LotSample) -> Iterator[Finding]:
    """Report units that were dead on arrival, and a lot with no time on test."""
    if dead := [unit for unit in units if unit.failed_by == 0]:
        message = Message(
            "Dead on arrival: {count:,} ({units}). They failed at time zero and are outside the fit, "
            "so every life here is that of the units that started good.",
            count=sum(unit.count for unit in dead),
            units=[unit.unit for unit in dead],
        )
        yield Finding("dead-on-arrival", "warning", message)
    if not len(data.rows):
        yield Finding("no-exposure", "info", Message("No unit has time on test yet, so nothing is known of life."))


def about_fit(plan: Plan, data: LotSample, fit: LifeFit) -> Iterator[Finding]:
    """Report what the fit leaves undetermined, and whether it rests on too few failures."""
    sample = fit.sample
    if not len(sample.leg):
        return
    yield from _inestimable(plan, fit)
    if fit.condition == "no-failures":
        yield from _no_failures(plan, data, fit)
    elif fit.condition == "shape-undetermined":
        message = Message(
            "The failures show no spread in time: they fall at the end of the test, within one readout interval, "
            "or no more often later than earlier. The shape has no estimate, so only bounds are given. "
            "Run longer, read more often, or assume a Weibull shape."
        )
        yield Finding("shape-undetermined", "warning", message)
    elif fit.condition == "unbounded":
        yield _unbounded(data, fit)
    elif sample.failures < _FEW_FAILURES:
        message = Message(
            "The fit rests on very few failures ({count:,.0f}). Trust the bounds, not the estimate.",
            count=sample.failures,
        )
        yield Finding("few-failures", "warning", message)
    if fit.bounds != "calibrated" and sample.failures < _ENOUGH_FOR_PLAIN_BOUNDS:
        message = Message(
            "With so few failures ({count:,.0f}), {bounds} bounds hold less often than their confidence says. "
            "bounds: calibrated corrects for this.",
            count=sample.failures,
            bounds=fit.bounds,
        )
        yield Finding("bounds-approximate", "info", message)


def about_estimates(fit: LifeFit, life: LifeResult) -> Iterator[Finding]:
    """Warn of estimates that make no physical sense: life that grows with stress, or a negative B10 life."""
    for name, term in fit.coefficients.items():
        slope_is_negative = (life.estimates[name].value or 0) < 0 or (
            term.definition.reciprocal and fit.slopes is not None and life.estimates[name].value is None
        )
        if term.assumed is None and slope_is_negative and term.shortens_life:
            message = Message(
                "The fit has life growing with {stress}. Check the legs' stresses and the failure mechanism.",
                stress=term.stress,
            )
            yield Finding("acceleration-reversed", "warning", message)
    if not fit.family.logarithmic and (life.b10.value or 1) < 0:
        message = Message(
            "The normal distribution puts over a tenth of the failures before time zero. Use Weibull or lognormal."
        )
        yield Finding("negative-life", "warning", message)


def about_tests(plan: Plan, tests: Mapping[str, Significance]) -> Iterator[Finding]:
    """Report each test between legs that has p < 0.05. Shapes that differ at p < 0.01 are a blocker."""
    for key, test in tests.items():
        if not test.in_doubt:
            continue
        name, _, mode = key.partition(":")
        code, message = _rejection(plan, name, test.p)
        if mode:
            message = Message("Mode {mode}: {finding}", mode=mode, finding=message)
        yield Finding(code, "blocker" if name == "common_shape" and test.p < 0.01 else "warning", message)


def about_modes(model: CompetingModes) -> Iterator[Finding]:
    """Report the failure modes that are too sparse for a fit of their own."""
    if model.sparse and model.overall.solution:
        message = Message(
            "Mode {modes} has too few failures, or too few legs with any, for a life of its own. Its failures "
            "count in one fit through all modes, and the lot's life is no longer than that fit's.",
            modes=list(model.sparse),
        )
        yield Finding("mode-sparse", "warning" if model.overall.sample.conditions.estimated else "info", message)


def fit_assumptions(plan: Plan, model: LifeFit | CompetingModes) -> Iterator[Message]:
    """Yield what the fit takes for granted, to be printed beside the verdict."""
    if plan.life.shape is not None:
        yield Message("The Weibull shape is assumed to be {shape:g}, not estimated.", shape=plan.life.shape)
    if plan.life.distribution == "exponential":
        yield Message("The hazard is assumed constant: no wear-out and no early failures.")
    if any(fit.rivals for fit in ([model] if isinstance(model, LifeFit) else model.counted)):
        yield Message(
            "The data do not single out one distribution, so the bounds on life hold under each that may apply. "
            "Naming the distribution that the mechanism is known to follow narrows them."
        )
    if isinstance(model, CompetingModes) and model.parts:
        yield Message(
            "Each failure mode is fitted with the others censored, and a unit fails at the first of them. "
            "The distribution's own parameters describe all failures together."
        )
    if any(len(leg.steps) > 1 for leg in plan.legs.values()):
        yield Message("Under step stress, what remains of a unit's life depends only on the exposure so far.")


def _rejection(plan: Plan, name: str, p: float) -> tuple[str, Message]:
    """Return the finding's code and message for a test between legs that rejects its hypothesis."""
    if name == "common_shape":
        return "shape-differs", Message(
            "The legs do not share one shape (p = {p:.2g}), so they may not fail by the same mechanism. "
            "Examine the failures, and leave out a leg that fails differently.",
            p=p,
        )
    if name == "same_modes":
        return "modes-differ", Message(
            "The mix of failure modes differs between legs (p = {p:.2g}). The mode that leads on test may not "
            "lead in use.",
            p=p,
        )
    if plan.terms:
        return "law-misfit", Message(
            "The legs' lives do not follow the acceleration law (p = {p:.2g}). Life at use depends on that law.",
            p=p,
        )
    return "legs-differ", Message(
        "Legs at the same stress have different lives (p = {p:.2g}). One fit runs through them all.", p=p
    )


def _inestimable(plan: Plan, fit: LifeFit) -> Iterator[Finding]:
    """Report the coefficients that the legs cannot estimate, as a blocker if life at use needs any of them."""
    terms = fit.inestimable
    if not terms:
        return
    if fit.condition == "no-failures":
        message = Message(
            "With no failure, the effect of {stresses} cannot be estimated. Assume it under acceleration: {keys}."
        )
    elif len(terms) == 1 or len(np.unique(fit.sample.leg)) == 1:
        message = Message(
            "The effect of {stresses} cannot be estimated from one level. Add a leg at another level, "
            "or assume it under acceleration: {keys}."
        )
    else:
        message = Message(
            "The legs cannot tell apart the effects of {stresses}. Add a leg that changes only one of them, "
            "or assume all but one under acceleration: {keys}."
        )
    needs_no_slope = not fit.sample.conditions.covariates[fit.sample.reached()].any() or (
        fit.solution is not None
        and fit.solution.likelihood.frame.can_estimate(-fit.solution.likelihood.frame.centre)
    )
    at_use = needs_no_slope and all(name in plan.use for term in terms for name in term.needs)
    message = message.filled(stresses=[term.stress for term in terms], keys=[term.plan_line for term in terms])
    yield Finding("acceleration-not-estimable", "warning" if at_use else "blocker", message)


def _no_failures(plan: Plan, data: LotSample, fit: LifeFit) -> Iterator[Finding]:
    """Report that no unit failed, with the binomial and the constant-hazard bounds that hold at use."""
    sample, units = fit.sample, fit.sample.units
    yield Finding(
        "no-failures",
        "info",
        Message("No unit of {units:,.0f} failed, so life has no estimate, only a lower bound.", units=units),
    )
    if sample.conditions.estimated or not data.review.reaches_use:
        return
    ages = sample.at_use()
    oldest = ages.select(np.argsort(-ages.lower))
    unit_time = oldest.lower * np.cumsum(oldest.count)
    age = float(oldest.lower[unit_time.argmax()])
    confidence = plan.requirement.confidence if plan.requirement else plan.life.confidence
    message = Message(
        "Whatever the distribution, at least {share:.2%} survive {age} {unit} at use, "
        "with {confidence:g}% confidence.",
        share=ShapeFree(ages).reliability(age, confidence=confidence, sides=1).lower,
        age=age,
        unit=plan.time_unit,
        confidence=100 * confidence,
    )
    yield Finding("binomial-bound", "info", message)
    rates = [
        KnownShape(ages, 1.0).mean(confidence=level, sides=1).reciprocal(billion_hours(plan)).upper
        for level in (_FIT_CONFIDENCE, 0.9)
    ]
    message = Message(
        "If the hazard is constant, the failure rate at use is at most {sixty} per 10⁹ {unit} with 60% confidence, "
        "and {ninety} with 90%.",
        sixty=rates[0],
        ninety=rates[1],
        unit="h (FIT)" if plan.time_unit in SECONDS else plan.time_unit,
    )
    yield Finding("constant-hazard-bound", "info", message)


def _unbounded(data: LotSample, fit: LifeFit) -> Finding:
    """Explain why the likelihood has no maximum: all units failed early, or too few stress levels had failures."""
    sample = fit.sample
    if not sample.lower.any():
        message = Message(
            "Every unit had failed by its first readout, so life has only an upper bound. Read earlier."
        )
        return Finding("all-failed-early", "warning", message)
    names = list(data.legs)
    message = Message(
        "The failures (in leg {legs}) fix life at too few levels of stress, so the acceleration has no finite "
        "estimate and any number for it would be arbitrary. Only the bounds that exist are given. "
        "Run the milder stresses until units fail, or assume the coefficient.",
        legs=[names[leg] for leg in np.unique(sample.leg[sample.failed])],
    )
    return Finding("acceleration-unbounded", "warning", message)


def about_use_stress(life: LifeResult) -> Iterator[Finding]:
    """Warn if life at use is shorter than in every leg, which suggests a wrongly stated stress."""
    factors = [factor.value for factor in life.acceleration_factors.values()]
    if factors and all(factor is not None and factor < 0.999 for factor in factors):
        text = Message(
            "Life at use comes out shorter than in every leg, so the test was milder than use. "
            "Check the stresses under use and in the legs; temperatures are in °C."
        )
        yield Finding("test-milder-than-use", "warning", text)
