"""Combine the life fitted to projected times with the life by sudden failures. A unit fails by the first."""

import math
from collections.abc import Sequence
from dataclasses import replace

from relpipe.lot.degradation import plots
from relpipe.lot.degradation.life.causes import Cause, own_cause
from relpipe.lot.degradation.life.choices import AnalysisSetup
from relpipe.lot.degradation.life.propagated_uncertainty import factor_estimates
from relpipe.lot.degradation.life.pseudo_life import pseudo_life
from relpipe.lot.degradation.life.sudden_failures import breaks_among, sudden_cause
from relpipe.lot.life.fit import fit_lot_life
from relpipe.lot.life.use_curves import with_use_life
from relpipe.lot.types.life import LifeResult, ModeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.stats.degradation.monte_carlo import draws_within, first_of, monte_carlo_from, seeded_rng
from relpipe.stats.degradation.propagation import CautiousLife
from relpipe.stats.estimate import LifeAtUse

SUDDEN = "sudden"
"""The name of the mode of sudden failures, unless a life table gives them another."""
INDEPENDENT = Message("A unit fails by the first of its causes, which are taken to be independent.")


def life_with_breaks(setup: AnalysisSetup, units: Sequence[UnitResult]) -> LifeResult:
    """Return the life of a lot in which some units broke and the others' drift is projected.

    The distribution and coefficients that it states are the drift's or, if no unit drifts out, the breaks'.
    """
    plan, legs, names = setup.plan, setup.study.legs, list(setup.choices)
    drifted = [unit for unit in setup.outcomes(names, breaks=False) if unit.status != "censored" and unit.failed_by]
    drift = own_cause(pseudo_life(setup, names), "")
    if not drifted:
        return _breaks_alone(setup, units, drift.fit.model)
    if drift.life is None:
        return _within_drift_bound(setup, units, drift.fit)
    factors = factor_estimates(plan, legs, drift.fit)
    draws = {name: draws_within(each, seeded_rng("")) for name, each in factors.items()}
    if (key := (SUDDEN, plan.life.distribution)) not in setup.others:
        setup.others[key] = sudden_cause(plan, legs, units, draws, alone=False, quick=True)
    sudden = setup.others[key]
    model = sudden.life and first_of([drift.life, sudden.life])
    life = LifeResult(
        distribution=drift.fit.distribution,
        bounds=drift.fit.bounds,
        log_likelihood=drift.fit.log_likelihood,
        estimates=drift.fit.estimates,
        assumed=drift.fit.assumed,
        tests=drift.fit.tests,
        acceleration_factors=drift.fit.acceleration_factors or factors,
        ranking=drift.fit.ranking,
        residuals=drift.fit.residuals,
        findings=(*drift.findings, *sudden.findings),
        assumptions=(*drift.assumptions, *sudden.assumptions, INDEPENDENT),
    )
    if setup.quick:
        return replace(life, model=model, b10=model.quantile(0.1)) if model else life
    broken, mode = breaks_among(units), _one_mode(drifted, "drift")
    worn = [unit for unit in units if 0 < unit.failed_by < math.inf and not unit.sudden]
    modes = dict(drift.fit.modes) or {mode: _mode_result(plan.life.confidence, drift, worn)}
    name = _one_mode(broken, SUDDEN)
    modes[SUDDEN if name in (*modes, *plan.parameters) else name] = _mode_result(
        plan.life.confidence, sudden, broken
    )
    own = [each for each in drift.fit.probability if each.mode] or [
        replace(each, mode=mode) for each in drift.fit.probability
    ]
    life = replace(life, modes=modes, probability=(*plots.probability_series(plan, legs, units, model, {}), *own))
    return with_use_life(life, model, plan.life.confidence) if model else life


def _breaks_alone(setup: AnalysisSetup, units: Sequence[UnitResult], drift: LifeAtUse | None) -> LifeResult:
    """Return the life by the breaks, with a lower bound that also allows for drift that the readings may hide."""
    plan = setup.plan
    sudden = sudden_cause(plan, setup.study.legs, units, {}, alone=True, quick=setup.quick)
    life = replace(sudden.fit, findings=sudden.findings, assumptions=(*sudden.fit.assumptions, *sudden.assumptions))
    hidden = monte_carlo_from(drift.cautious, seeded_rng("")) if isinstance(drift, CautiousLife) else None
    if life.model is None or sudden.life is None:
        return life
    base = life.model if sudden.life.ceiling < math.inf else sudden.life
    model = CautiousLife(base, first_of([sudden.life, hidden] if hidden else [sudden.life]))
    return replace(life, model=model) if setup.quick else with_use_life(life, model, plan.life.confidence)


def _within_drift_bound(setup: AnalysisSetup, units: Sequence[UnitResult], drift: LifeResult) -> LifeResult:
    """Fit all that was seen, when the drift has no estimate. The drift's own lower bound still applies."""
    plan = setup.plan
    life = fit_lot_life(plan, setup.study.legs, [unit.as_seen() for unit in units], quick=setup.quick)
    life = replace(life, findings=(*life.findings, *drift.findings))
    if life.model is None or drift.model is None:
        return LifeResult(findings=life.findings, assumptions=life.assumptions)
    model = CautiousLife(life.model, drift.model)
    return replace(life, model=model) if setup.quick else with_use_life(life, model, plan.life.confidence)


def _one_mode(units: Sequence[UnitResult], otherwise: str) -> str:
    """Return the mode that all these units failed by, or `otherwise` if there is no such name."""
    modes = {unit.mode for unit in units}
    return (modes.pop() if len(modes) == 1 else None) or otherwise


def _mode_result(confidence: float, cause: Cause, units: Sequence[UnitResult]) -> ModeResult:
    b10 = cause.life.quantile(0.1, confidence=confidence) if cause.life else cause.fit.b10
    return ModeResult(sum(unit.count for unit in units), cause.fit.distribution, cause.fit.estimates, b10)
