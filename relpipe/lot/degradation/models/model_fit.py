"""Fit a degradation model to one parameter over the whole lot, check it, and carry it to use conditions."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from relpipe.errors import FitError
from relpipe.findings import Finding
from relpipe.lot.degradation.acceleration import coefficients, not_estimable, reversed_laws, scaling_of
from relpipe.lot.degradation.models import model_findings
from relpipe.lot.degradation.models.model_input import ParameterInput
from relpipe.lot.types.curves import Curve
from relpipe.lot.types.degradation import LegFit
from relpipe.plan.models import Degradation
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.checks import available_tests, law_fit, normal_plot
from relpipe.stats.degradation.model_input import Checks, LegAcceleration, ModelFit, ModelInput, NotEstimable
from relpipe.stats.degradation.monte_carlo import MonteCarloLife, percentile_bounds, seeded_rng
from relpipe.stats.estimate import Estimate, Floats, Significance

Fitter = Callable[[ModelInput, LegAcceleration, np.random.Generator], ModelFit]

_RUNAWAY = 6.0
"""A standard error of log speed this large marks the place where a search gave up, not an estimate."""


@dataclass(frozen=True, slots=True)
class ParameterModel:
    """The fitted model of one parameter. If the fit failed, it has only the findings that say why."""

    life: MonteCarloLife | None = None
    """The life at use by this parameter alone, or None if it is not determined."""
    slopes: Floats | None = None
    """Draws of the slopes, with a column for each coefficient that the plan estimates. NaN is undetermined."""
    estimates: Mapping[str, Estimate] = field(default_factory=dict)
    tests: Mapping[str, Significance] = field(default_factory=dict)
    legs: Mapping[str, LegFit] = field(default_factory=dict)
    residuals: Floats | None = None
    leg_residuals: Mapping[str, Curve] = field(default_factory=dict)
    log_likelihood: float | None = None
    findings: tuple[Finding, ...] = ()


def fit_model(
    plan: Plan, choice: Degradation, inputs: ParameterInput, *, reaches_use: bool, quick: bool
) -> ParameterModel:
    """Fit the model of the chosen method under the plan's laws.

    With more legs than the laws need, it is also fitted with a free rate for each leg, to test the laws. Where no
    law carries the legs to use, that free fit still gives each leg its rate and checks. `quick` leaves out the test
    of the laws and what only the report needs. Raises FitError if the model cannot be fitted.
    """
    name, data, legs = inputs.parameter, inputs.data, list(inputs.stresses)
    fitter, no_law = choice.definition.fitter(choice.rate), LegAcceleration.free(len(legs))
    findings: list[Finding] = []
    fit, free, scaling = None, None, no_law
    if reaches_use:
        whole = scaling_of(plan, list(inputs.stresses.values()))
        acting = whole.matrix.any(axis=0)  # A stress that every leg holds at its use level needs no coefficient.
        scaling = LegAcceleration(whole.matrix[:, acting], whole.known)
        try:
            fit = _checked_fit(fitter, data, scaling, name)
        except NotEstimable:
            findings.append(not_estimable(plan, name))
    if fit is None or (not quick and len(legs) > 1 + scaling.size):
        with suppress(NotEstimable if fit is None else FitError):
            free = _checked_fit(fitter, data, no_law, name)
    if fit is None:
        model = _summarise(plan, inputs, no_law, free, at_use=False) if free else ParameterModel()
        return replace(model, findings=tuple(findings))

    tests = {**fit.checks.tests, **available_tests(law_fit=law_fit(scaling, free.slopes) if free else None)}
    slopes = np.full((len(fit.slopes), whole.size), np.nan)
    slopes[:, acting] = fit.slopes
    findings += [
        *model_findings.about_tests(plan, name, choice.method, tests),
        *model_findings.about_fit(name, choice, data, fit, [legs[leg] for leg in fit.left_out]),
        *reversed_laws(plan, name, slopes),
    ]
    model = ParameterModel() if quick else _summarise(plan, inputs, scaling, fit, at_use=True)
    return replace(
        model,
        life=fit.life(data, scaling),
        slopes=slopes,
        estimates={**model.estimates, **coefficients(plan, slopes)},
        tests=tests,
        log_likelihood=fit.log_likelihood,
        findings=tuple(findings),
    )


def _checked_fit(fitter: Fitter, data: ModelInput, scaling: LegAcceleration, name: str) -> ModelFit:
    """Run the fitter. Raises NotEstimable if the acceleration is undetermined, and else FitError if it fails."""
    scaling.require_estimable()
    try:
        with np.errstate(all="ignore"):
            fit = fitter(data, scaling, seeded_rng(name))
    except np.linalg.LinAlgError as error:
        raise (NotEstimable if scaling.size else FitError)("The model is singular for these readings.") from error
    if not (fit.slopes @ scaling.gradient.T).std(axis=0).max() < _RUNAWAY:
        raise NotEstimable("The drift in the legs does not determine the acceleration.")
    if not np.isfinite([fit.intercept, fit.rate]).all():
        raise FitError("The model has no finite estimate for these readings.")
    return fit


def _summarise(
    plan: Plan, inputs: ParameterInput, scaling: LegAcceleration, fit: ModelFit, *, at_use: bool
) -> ParameterModel:
    """Return a fit's estimates, each leg's rate and tests, and the residuals.

    Without `at_use`, the estimates that depend on the use conditions are left out.
    """
    data, names = inputs.data, list(inputs.stresses)
    checks = fit.leg_checks or [Checks()] * len(names)

    def estimates(draws: Mapping[str, Floats]) -> dict[str, Estimate]:
        if data.path.log_value and fit.leg_checks:  # The pooled model is usually quoted in common logarithms.
            draws = {**draws, **{f"{key}_log10": values / np.log(10) for key, values in draws.items()}}
        return {key: percentile_bounds(values, plan.life.confidence) for key, values in draws.items()}

    legs = {
        name: LegFit(estimates({"rate": rate}), own.tests)
        for name, rate, own in zip(names, fit.rates_in_legs(data, scaling).T, checks, strict=True)
    }
    return ParameterModel(
        estimates=estimates(fit.at_use(data, scaling) if at_use else fit.others),
        tests=fit.checks.tests,
        legs=legs,
        residuals=fit.checks.residuals,
        leg_residuals={
            name: plot for name, own in zip(names, checks, strict=True) if (plot := residual_plot(own.residuals))
        },
    )


def residual_plot(residuals: Floats | None) -> Curve | None:
    """Return a normal probability plot of the residuals, or None if there are fewer than three."""
    return Curve(*normal_plot(residuals)) if residuals is not None and len(residuals) > 2 else None
