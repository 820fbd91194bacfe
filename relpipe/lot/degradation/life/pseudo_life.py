"""Fit a life distribution to the units' observed and projected times, with bounds that allow for the projections.

The bounds take in each unit's noise, the uncertainty of the shape and of shared errors, and every continuation of
the drift that the readings allow. They stay plain if the plan asks for `wald` or `likelihood` bounds, which take
projected times as exact.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from relpipe.errors import FitError
from relpipe.lot.degradation.data_checks import about_extrapolation, far_projections
from relpipe.lot.degradation.life.choices import AnalysisSetup
from relpipe.lot.degradation.life.propagated_uncertainty import propagate
from relpipe.lot.life.early_failures import keeps_plain_bounds
from relpipe.lot.life.findings import about_tests
from relpipe.lot.life.fit import fit_lot_life
from relpipe.lot.life.sample import lot_sample
from relpipe.lot.life.use_curves import with_use_life
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.unit import UnitResult
from relpipe.stats.degradation.monte_carlo import seeded_rng
from relpipe.stats.degradation.propagation import CautiousLife, PropagatedLife, Refits, allow_for_paths
from relpipe.stats.degradation.shape.projection import Projection
from relpipe.stats.estimate import Floats
from relpipe.stats.life.fit import LifeFit, fit_sample

_PERTURBED_UNITS = 4000
_PAIRS = (4, 16)
"""The fewest and most pairs of refits to perturbed paths. Between them, about `_PERTURBED_UNITS` are perturbed."""

Crossings = Mapping[str, Floats]


def pseudo_life(setup: AnalysisSetup, names: Sequence[str]) -> LifeResult:
    """Return the life by the drift of the named parameters. A unit that broke counts as far as it was read."""
    plan, study, projections = setup.plan, setup.study, setup.projections(names)
    units = setup.outcomes(names, breaks=False)
    life = fit_lot_life(plan, study.legs, units, quick=setup.quick)
    life = replace(life, findings=(*life.findings, *about_extrapolation(study, far_projections(study, units))))
    fit, model = life.fit, life.model
    if not projections or keeps_plain_bounds(plan) or model is None or fit is None:
        return life
    if fit.condition != "fitted":
        return _with_cautious_bound(setup, names, life)
    refits = setup.refits
    if refits is None or any(test.in_doubt for test in life.tests.values()):
        groups = _continuations(setup, projections)
        fits = _refit(setup, names, fit, [{}, *(each for group in groups for each in group)])
        edges = pairwise(accumulate(map(len, groups), initial=1))
        life = _with_weakened_tests(setup, life, [fits[start:end] for start, end in edges])
        noisy = [] if refits else _refit(setup, names, fit, _perturbed(projections, len(units)))
        refits = refits or Refits.of(fit, fits + noisy, [len(group) for group in groups])
    life = replace(life, model=PropagatedLife(model, refits))
    return life if setup.quick else propagate(plan, study.legs, life, refits)


def _continuations(setup: AnalysisSetup, projections: Mapping[str, Projection]) -> list[list[Crossings]]:
    """Return each continuation of each parameter, followed by its extremes.

    Beside a parameter that drifts, one that only scatters gets just the straight lines through its noise.
    """
    groups: list[list[Crossings]] = []
    for name, projection in projections.items():
        if projection.trend:
            groups += [
                [{name: each} for each in (one.crossings, *one.extremes)] for one in projection.continuations
            ]
    scatter = {name: each.paths.crossings for name, each in projections.items() if not each.trend}
    if len(scatter) == len(projections):
        return [[_earliest(setup, projections)]]
    return [*groups, [scatter]] if scatter else groups


def _perturbed(projections: Mapping[str, Projection], units: int) -> list[Crossings]:
    """Return opposite pairs of the crossings that the units' own noise allows, for all parameters at once."""
    pairs = int(np.clip(_PERTURBED_UNITS // (2 * units), *_PAIRS))
    draws = {
        name: each.paths.perturbed(pairs, seeded_rng(name)) for name, each in projections.items() if each.trend
    }
    return [dict(zip(draws, draw, strict=True)) for draw in zip(*draws.values(), strict=True)]


def _refit(
    setup: AnalysisSetup, names: Sequence[str], fit: LifeFit, crossings: Sequence[Crossings]
) -> list[LifeFit | None]:
    """Fit the distribution of `fit` to the outcomes under each set of crossings. None is a fit that failed."""
    fits: dict[tuple[UnitResult, ...], LifeFit | None] = {}
    tables = setup.outcomes_under(names, crossings, breaks=False)
    for units in dict.fromkeys(tables):
        fits[units] = None
        with suppress(FitError):
            sample = lot_sample(setup.plan, setup.study.legs, units).sample.merged()
            fits[units] = fit_sample(sample, fit.family, fit.assumed_shape, "wald")
    return [fits[units] for units in tables]


def _with_weakened_tests(
    setup: AnalysisSetup, life: LifeResult, groups: Sequence[Sequence[LifeFit | None]]
) -> LifeResult:
    """Allow for the uncertainty of the paths in the tests between legs, which would take it for a difference."""
    doubted = {name: test for name, test in life.tests.items() if test.in_doubt}
    if not doubted:
        return life
    results = [[fit.tests() if fit else {} for fit in group] for group in groups]
    weakened = {
        name: allow_for_paths(test, [[each.get(name) for each in group] for group in results])
        for name, test in doubted.items()
    }
    changed = {name: test for name, test in weakened.items() if test != doubted[name]}
    outdated = {finding.message for finding in about_tests(setup.plan, {name: doubted[name] for name in changed})}
    findings = [finding for finding in life.findings if finding.message not in outdated]
    return replace(life, tests={**life.tests, **changed}, findings=(*findings, *about_tests(setup.plan, changed)))


def _earliest(setup: AnalysisSetup, projections: Mapping[str, Projection]) -> Crossings:
    """Return the earliest crossings that each parameter's readings allow."""
    return {name: setup.study.parameters[name].shape.earliest(each) for name, each in projections.items()}


def _with_cautious_bound(setup: AnalysisSetup, names: Sequence[str], life: LifeResult) -> LifeResult:
    """Bound life from below by the units' earliest crossings, when the projections themselves give no fit."""
    plan, projections = setup.plan, setup.projections(names)
    units = setup.outcomes_under(names, [_earliest(setup, projections)], breaks=False)[0]
    # These times are a bound and not lives, so their own tail is no sign of a weak population.
    cautious = fit_lot_life(plan, setup.study.legs, units, quick=True).fit
    if life.model is None or cautious is None or cautious.condition != "fitted":
        return life
    model = CautiousLife(life.model, cautious, seen_alone=life.fit is not None and not life.fit.sample.failures)
    # The plots would show the bounds from the observed outcomes alone, which are not those of the result.
    life = replace(life, probability=() if life.b10.value is None else life.probability, stress_plots=())
    return replace(life, model=model) if setup.quick else with_use_life(life, model, plan.life.confidence)
