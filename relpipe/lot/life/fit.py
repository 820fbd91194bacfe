"""Fit a life distribution and the plan's acceleration laws to a lot's units, by maximum likelihood.

All legs share one fit if the laws join them. Several failure modes are fitted as competing risks. If some
failures are too early for one population, the bounds also hold under a mixture. If the legs cannot be joined, or
the fit does not converge, the result has no life at use and a finding says why.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from relpipe.errors import FitError
from relpipe.findings import Finding
from relpipe.lot.life import plots
from relpipe.lot.life.early_failures import about_ruling_failures, check_one_population, keeps_plain_bounds
from relpipe.lot.life.findings import (
    about_estimates,
    about_fit,
    about_modes,
    about_tests,
    fit_assumptions,
    with_lot_findings,
)
from relpipe.lot.life.sample import LotSample, lot_sample
from relpipe.lot.life.use_curves import with_use_life
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import Candidate, LifeResult, ModeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.estimate import Estimate, Significance
from relpipe.stats.life.checks import same_modes
from relpipe.stats.life.families import EXPONENTIAL, FAMILIES, WEIBULL
from relpipe.stats.life.fit import LifeFit
from relpipe.stats.life.modes import CompetingModes, fit_competing_modes
from relpipe.stats.life.ranking import FAILURES_FOR_EXPONENTIAL, Ranking, choose_distribution

_MOST_MODES = 20
"""With more failure modes than this, the modes are not fitted apart."""


def fit_lot_life(
    plan: Plan, legs: Mapping[str, LegStress], units: Sequence[UnitResult], *, quick: bool = False
) -> LifeResult:
    """Return the lot's life at use, with its findings and plots. A fit that fails gives a blocker, not an error.

    With `quick`, the result has no bounds and no curves. It has only values, findings, and a model that a verdict
    can be asked of.
    """
    data = lot_sample(plan, legs, units)
    if data.review.joinable:
        try:
            life = _fit_jointly(plan, units, data, quick)
        except FitError:
            message = Message(
                "The life fit did not converge, so it is not shown. "
                "Try another distribution, or assume the shape or an acceleration coefficient."
            )
            life = _fit_legs_separately(plan, data, quick, Finding("fit-failed", "blocker", message))
    else:
        life = _fit_legs_separately(plan, data, quick)
    return with_lot_findings(plan, units, data, life)


def _fit_legs_separately(plan: Plan, data: LotSample, quick: bool, *findings: Finding) -> LifeResult:
    """Return a result with no life for the lot, in which each leg is still plotted with a fit of its own."""
    family = FAMILIES.get(plan.life.distribution, WEIBULL)
    if not data.sample.failures:
        return LifeResult(findings=(*findings, Finding("no-failures", "info", Message("No unit has failed."))))
    series = () if quick else plots.separate_series(plan, replace(data, sample=data.sample.as_tested()), family)
    return LifeResult(distribution=family.name, probability=series, findings=findings)


def _fit_jointly(plan: Plan, units: Sequence[UnitResult], data: LotSample, quick: bool) -> LifeResult:
    """Fit all the legs together. Raises FitError if no distribution converges."""
    distribution, findings = _usable_distribution(plan, data)
    settings = distribution, plan.life.shape, plan.life.bounds
    ranking = choose_distribution(data.sample.merged(), *settings)
    fit = ranking.best
    model: plots.Model = fit
    if 1 < len(set(data.modes[data.sample.failed])) <= _MOST_MODES:
        model = fit_competing_modes(
            fit, data.sample, data.modes, lambda own: choose_distribution(own, *settings).best
        )
        findings += about_modes(model)
    life = _summarise_fit(plan, data, ranking, model, quick)
    mixture, early = check_one_population(plan, units, data, model)
    at_use = model if mixture is None or keeps_plain_bounds(plan) else mixture
    if data.review.reaches_use and quick:
        b10 = Estimate(model.with_wald_bounds().quantile(0.1).value)
        life = replace(life, fit=fit, mixture=mixture, model=at_use, b10=b10)
    elif data.review.reaches_use:
        life = replace(life, fit=fit, mixture=mixture, acceleration_factors=_acceleration_factors(plan, data, fit))
        life = with_use_life(life, at_use, plan.life.confidence)
    findings += [
        *early,
        *(() if quick else about_ruling_failures(units, data, fit)),
        *about_fit(plan, data, fit),
        *about_estimates(fit, life),
        *about_tests(plan, life.tests),
    ]
    life = replace(life, findings=tuple(findings))
    return life if quick or not len(data.rows) else _with_plots(plan, data, fit, model, life)


def _usable_distribution(plan: Plan, data: LotSample) -> tuple[str, list[Finding]]:
    """Return the plan's distribution, or the lognormal and a warning if a normal would have to estimate a law."""
    if plan.life.distribution != "normal" or not data.sample.conditions.estimated:
        return plan.life.distribution, []
    message = Message(
        "A law multiplies life, so the normal distribution cannot estimate its coefficient. The lognormal, "
        "which is close to it when the spread is small, is fitted instead. "
        "Assume the coefficient to keep the normal."
    )
    return "lognormal", [Finding("distribution-replaced", "warning", message)]


def _summarise_fit(plan: Plan, data: LotSample, ranking: Ranking, model: plots.Model, quick: bool) -> LifeResult:
    """Return the best fit's estimates, tests, ranking and assumptions. The lives at use are added later."""
    fit = ranking.best
    estimates = _estimates(plan, data, fit.with_wald_bounds() if quick else fit)
    assumed = {name for name, term in fit.coefficients.items() if term.assumed is not None}
    has_shape = fit.condition != "no-failures" or fit.assumed_shape is not None
    return LifeResult(
        distribution=fit.distribution if has_shape or plan.life.distribution != "auto" else None,
        bounds=fit.bounds if len(data.rows) else None,
        log_likelihood=fit.log_likelihood,
        estimates={name: Estimate(each.value) for name, each in estimates.items()} if quick else estimates,
        assumed=frozenset(assumed | ({"shape"} if plan.life.shape else set())),
        tests=_leg_tests(data, model),
        ranking=tuple(
            _candidate(data, name, each, fit) for name, each in ranking.fits.items() if fit.sample.failures
        ),
        assumptions=tuple(fit_assumptions(plan, model)),
    )


def _estimates(plan: Plan, data: LotSample, fit: LifeFit) -> dict[str, Estimate]:
    """Return the fit's estimates. Those that depend on use are empty if the laws do not reach it."""
    estimates = fit.estimates(confidence=plan.life.confidence)
    if data.review.reaches_use:
        return estimates
    at_use = {"scale", "mu"} if fit.family.logarithmic else {"mu", "sigma"}
    return {name: Estimate() if name in at_use else estimate for name, estimate in estimates.items()}


def _candidate(data: LotSample, name: str, fit: LifeFit | None, best: LifeFit) -> Candidate:
    """Return one row of the ranking. `fit` is None for a distribution that did not converge."""
    if fit is None:
        return Candidate(name, None, None, None, False, Message("The fit did not converge."))
    problem = None
    chosen = name == best.distribution
    if fit.condition == "shape-undetermined":
        problem = Message("The shape has no finite estimate.")
    elif fit.family is EXPONENTIAL and not chosen and fit.sample.failures < FAILURES_FOR_EXPONENTIAL:
        problem = Message("Not chosen with fewer than {count} failures.", count=FAILURES_FOR_EXPONENTIAL)
    b10 = fit.with_wald_bounds().quantile(0.1).value if data.review.reaches_use else None
    return Candidate(name, fit.log_likelihood, fit.aicc, b10, chosen, problem)


def _leg_tests(data: LotSample, model: plots.Model) -> dict[str, Significance]:
    """Return the tests between legs. With several modes, also test whether the legs share one mix of modes."""
    if isinstance(model, LifeFit):
        return model.tests()
    # A mix of modes that shifts with stress bends the overall shape, so sound modes are tested one by one.
    tests = model.overall.tests() if model.sparse else {}
    if not model.sparse:
        tests = {f"{name}:{mode}": test for mode, fit in model.parts.items() for name, test in fit.tests().items()}
    sample = data.sample
    failures = sample.count * sample.failed
    counts = [np.bincount(sample.leg, failures * (data.modes == mode)) for mode in model.names]
    mix = same_modes(np.column_stack(counts))
    return tests | ({"same_modes": mix} if mix else {})


def _acceleration_factors(plan: Plan, data: LotSample, fit: LifeFit) -> dict[str, Estimate]:
    """Return each leg's acceleration factor. A step-stress leg has its mean over the test, without bounds."""
    factors = {}
    for index, (name, leg) in enumerate(data.legs.items()):
        if len(leg.steps) < 2:
            factors[name] = fit.acceleration_factor(leg.stress, confidence=plan.life.confidence)
        elif fit.slopes is not None and (rows := fit.sample.leg == index).any():
            time = fit.sample.last_seen[rows].max(keepdims=True)
            factors[name] = Estimate(fit.sample.conditions.ages(time, np.array([index]), fit.slopes)[0] / time[0])
    return factors


def _with_plots(plan: Plan, data: LotSample, fit: LifeFit, model: plots.Model, life: LifeResult) -> LifeResult:
    """Add what only the report needs: the plots, each mode's fit and the rank regression."""
    reaches_use = data.review.reaches_use
    return replace(
        life,
        modes=_mode_results(plan, data, model) if isinstance(model, CompetingModes) else {},
        rank_regression=fit.rank_regression() if reaches_use else {},
        probability=plots.probability_series(plan, data, model),
        stress_plots=plots.stress_plots(plan, data, model) if reaches_use else (),
        residuals=plots.residuals(fit),
    )


def _mode_results(plan: Plan, data: LotSample, model: CompetingModes) -> dict[str, ModeResult]:
    results = {}
    for name in model.names:
        failures = int(data.sample.count[data.sample.failed & (data.modes == name)].sum())
        results[name] = ModeResult(failures, None, {}, Estimate())
        if fit := model.modes.get(name):
            b10 = fit.quantile(0.1, confidence=plan.life.confidence) if data.review.reaches_use else Estimate()
            results[name] = ModeResult(failures, fit.distribution, _estimates(plan, data, fit), b10)
    return results
