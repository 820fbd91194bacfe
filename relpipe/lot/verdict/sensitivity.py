"""Show how the B10 life and the verdict change with the path, the method, the horizon and the distribution.

The degradation analysis is repeated with one choice changed at a time. A setting matters if it fits the data about
as well as the one in force and gives another verdict.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.degradation.analysis import DegradationOutcome
from relpipe.lot.degradation.life.choices import AnalysisSetup
from relpipe.lot.degradation.life.lot_life import estimate_life
from relpipe.lot.life.early_failures import keeps_plain_bounds
from relpipe.lot.requirement import kind_of
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.verdict import Choice, Sensitivity, Verdict, outcome_word
from relpipe.lot.verdict.judge import judge
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.horizon import HORIZON_MEDIANS
from relpipe.stats.degradation.methods import METHODS
from relpipe.stats.degradation.propagation import PropagatedLife

_OTHER_METHODS = [name for name, method in METHODS.items() if method.follows_units and not method.by_standard]
"""The methods that are tried in place of one that models the lot."""
_DISTRIBUTIONS = ("weibull", "lognormal", "loglogistic")
_HORIZONS = (0.5, 1.0, 3.0)
"""The horizons to try, as multiples of the one in force."""
_MOST_PARAMETERS = 3
_EQUAL_DEVIANCE = 2.0
"""A distribution fits about as well if twice its loss of log-likelihood is less than this."""
_MISFITS = {"lack-of-fit", "variance-differs", "units-differ", "reading-error", "not-monotone", "leg-left-out"}
"""The codes of the findings which show that a model does not suit the readings."""


@dataclass(frozen=True, slots=True)
class _Trial:
    """One setting of one choice, to be analysed."""

    choice: Choice
    setting: str
    parameter: str | None
    setup: AnalysisSetup | None
    """The analysis to run, or None for the setting in force."""
    fits_as_well: bool = True


def analyse_sensitivity(
    plan: Plan,
    legs: Mapping[str, LegStress],
    outcome: DegradationOutcome,
    verdict: Verdict,
) -> tuple[tuple[Sensitivity, ...], tuple[Finding, ...]]:
    """Return a row for each setting, and a finding for each that fits as well and changes the verdict.

    Both are empty if no parameter is projected.
    """
    setup = replace(outcome.setup, quick=True)
    if not any(choice.definition.projects for choice in setup.choices.values()):
        return (), ()
    if plan.requirement is None or kind_of(plan.requirement).counted:  # No bound is asked for.
        setup = replace(setup, plan=plan.with_life(bounds="wald"))
    elif isinstance(outcome.life.model, PropagatedLife):
        setup = replace(setup, refits=outcome.life.model.refits)
    own = judge(plan, legs, outcome.units, outcome.life, outcome.life.findings, quick=True)
    # A blocker from elsewhere, such as an unread file, stands whatever is chosen here.
    blocked = own.outcome == "pass" and verdict.outcome != "pass"
    rows, b10 = [], outcome.life.b10.value
    for trial in _trials(setup, outcome):
        row = Sensitivity(
            trial.choice, trial.setting, trial.parameter, b10, verdict.outcome, trial.fits_as_well, not trial.setup
        )
        with np.errstate(all="ignore"):
            if trial.setup and not _changes_nothing(trial, trial.setup, outcome):
                row = _run_trial(row, trial.setup, outcome.life)
        rows.append(replace(row, verdict="inconclusive") if blocked and row.verdict == "pass" else row)
    return tuple(rows), tuple(_verdict_changes(setup, rows, verdict))


def _trials(setup: AnalysisSetup, outcome: DegradationOutcome) -> Iterator[_Trial]:
    """Yield the trials for the parameters that fail most units, and then those for the whole lot."""
    projected = [name for name, choice in setup.choices.items() if choice.definition.projects]
    modes = [unit.mode for unit in outcome.units]
    for rank, name in enumerate(sorted(projected, key=modes.count, reverse=True)[:_MOST_PARAMETERS]):
        yield from _parameter_trials(setup, name, other_methods=rank == 0)
    if all(setup.choices[name].definition.pseudo_times for name in projected):
        yield from _horizon_trials(setup, projected)
        yield from _distribution_trials(setup, outcome.life)


def _varied(setup: AnalysisSetup, name: str, **changes: object) -> AnalysisSetup:
    """Return `setup` with some of one parameter's degradation settings changed."""
    return replace(setup, choices={**setup.choices, name: setup.choices[name].model_copy(update=changes)})


def _changes_nothing(trial: _Trial, setup: AnalysisSetup, outcome: DegradationOutcome) -> bool:
    """Return whether a trial of a path or a horizon leaves every unit's outcome as it is, and so needs no fit."""
    if trial.choice not in ("path", "horizon") or any(one.definition.models_lot for one in setup.choices.values()):
        return False
    pairs = zip(setup.outcomes(list(setup.choices)), outcome.units, strict=True)
    return all((new.status, new.time, new.mode) == (old.status, old.time, old.mode) for new, old in pairs)


def _parameter_trials(setup: AnalysisSetup, name: str, *, other_methods: bool) -> Iterator[_Trial]:
    """Yield the trials of one parameter's path, its method and the distribution of its rates."""
    choice, readings = setup.choices[name], setup.study.parameters[name]
    learns = choice.definition.pseudo_times
    chosen, comparison = readings.projection(choice).path if learns else readings.path(choice), readings.comparison
    spanned = learns and choice.path == "auto"  # The learnt shape has ruled the other paths out.
    as_good = readings.shape.allowed if spanned else comparison.rivals(chosen)
    for path in dict.fromkeys((*choice.definition.paths, chosen)):
        if path == chosen:
            yield _Trial("path", path, name, None)
        elif comparison.deviations[path] is not None and (path in as_good or not spanned):
            refits = setup.refits and setup.refits.without_continuations()
            yield _Trial(
                "path", path, name, replace(_varied(setup, name, path=path), refits=refits), path in as_good
            )
    yield _Trial("method", choice.method, name, None)
    for method in _OTHER_METHODS if other_methods and not (learns or readings.destructive) else ():
        other = replace(_varied(setup, name, method=method, path=chosen), refits=None)
        if method != choice.method and chosen in METHODS[method].paths:
            yield _Trial("method", method, name, other, not choice.definition.by_standard)
    if len(choice.definition.models) > 1:
        for rate in choice.definition.models:
            yield _Trial(
                "distribution", rate, name, None if rate == choice.rate else _varied(setup, name, rate=rate)
            )


def _horizon_trials(setup: AnalysisSetup, names: list[str]) -> Iterator[_Trial]:
    stated = [horizon for name in names if (horizon := setup.choices[name].horizon)]
    for multiple in _HORIZONS:
        other = replace(setup, medians=HORIZON_MEDIANS * multiple)
        for name in names:
            horizon = setup.choices[name].horizon
            other = _varied(other, name, horizon=horizon and horizon * multiple)
        setting = f"{max(stated) * multiple:,.12g} {setup.plan.time_unit}" if stated else f"{other.medians:g} × B50"
        yield _Trial("horizon", setting, None, None if multiple == 1 else other)


def _distribution_trials(setup: AnalysisSetup, life: LifeResult) -> Iterator[_Trial]:
    """Yield the trials of the life distribution, unless there is no fit or the Weibull shape is assumed."""
    plan = setup.plan
    if life.distribution is None or life.log_likelihood is None or plan.life.shape is not None:
        return
    for name in dict.fromkeys((life.distribution, *_DISTRIBUTIONS)):
        other = plan.with_life(distribution=name)
        yield _Trial("distribution", name, None, None if name == life.distribution else replace(setup, plan=other))


def _run_trial(row: Sensitivity, setup: AnalysisSetup, chosen: LifeResult) -> Sensitivity:
    """Analyse the lot under `setup`, compare the fit with the `chosen` one, and put the results in `row`."""
    result = estimate_life(setup)
    life, fits = result.life, row.fits_as_well
    misfits = [one for one in life.findings if one.code in _MISFITS or one.severity == "blocker"]
    note = next((one.message for one in misfits if one not in chosen.findings), None)
    if life.model is None:
        return replace(row, b10=None, verdict=None, fits_as_well=False, note=note)
    if row.choice == "method":
        fits = fits and not misfits
    elif row.choice == "distribution":
        own, other = chosen.log_likelihood, life.log_likelihood
        fits = own is not None and other is not None and 2 * (own - other) < _EQUAL_DEVIANCE
    verdict = judge(setup.plan, setup.study.legs, result.units, life, life.findings, quick=True)
    return replace(row, b10=life.b10.value, verdict=verdict.outcome, fits_as_well=fits, note=note)


def _verdict_changes(setup: AnalysisSetup, rows: Sequence[Sensitivity], verdict: Verdict) -> Iterator[Finding]:
    """Report each setting that fits about as well and changes the verdict.

    A pass cannot rest on a path that `auto` picked from among equals, so that is a blocker. Any other choice is the
    user's own, and gives a warning. Bounds that already span every path need neither.
    """
    raised = {finding.code for finding in verdict.findings}
    bounds_span_paths = not keeps_plain_bounds(setup.plan)
    for row in rows:
        if not row.fits_as_well or row.verdict is None or row.verdict == verdict.outcome:
            continue
        if row.choice == "distribution" and "distribution-matters" in raised:
            continue
        automatic = row.choice == "path" and setup.choices[row.parameter or ""].path == "auto"
        if automatic and setup.choices[row.parameter or ""].definition.pseudo_times and bounds_span_paths:
            continue
        text = Message(
            "With {choice}: {setting}, which fits about as well, the result would be {outcome}. "
            "The readings cannot settle this choice; knowledge of the mechanism must.",
            choice=row.choice if row.parameter is None else f"{row.parameter} {row.choice}",
            setting=row.setting,
            outcome=outcome_word(row.verdict),
        )
        yield Finding("choice-matters", "blocker" if automatic and verdict.outcome == "pass" else "warning", text)
