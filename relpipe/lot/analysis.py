"""Run the stages of a lot's analysis in order, from its files to its verdict.

The files become a dataset, and the failures typed in its sheets are weighed against the readings. A lot with
readings gets its units' outcomes and its life from the analysis of degradation, and any other from its life tables
alone. The verdict comes next, and is given again if trying other choices of model raises a blocker. A pass or a
fail by bounds must then stand up to each of `_CHECKS`, and a pass that does is given its margins. Last, where
the files can be read in another way, a pass or a fail must hold under that reading too.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from relpipe.findings import Finding
from relpipe.lot.dataset.build import LotDataset, build_dataset
from relpipe.lot.dataset.checks.file_limits import check_file_limits
from relpipe.lot.dataset.checks.summary_counts import check_summaries
from relpipe.lot.dataset.checks.suspect_readings import check_readings
from relpipe.lot.degradation.analysis import analyse_degradation
from relpipe.lot.degradation.typed_failures import weigh_typed_failures
from relpipe.lot.fates.explain import explain_files
from relpipe.lot.life.findings import about_use_stress
from relpipe.lot.life.fit import fit_lot_life
from relpipe.lot.requirement import kind_of
from relpipe.lot.types.degradation import ParameterResult
from relpipe.lot.types.inputs import LotFiles, OtherReading
from relpipe.lot.types.life import LifeResult
from relpipe.lot.types.lot import LegResult, LotResult
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.types.verdict import Margin, Outcome, Sensitivity, Verdict
from relpipe.lot.verdict.judge import judge
from relpipe.lot.verdict.judged_lot import JudgedLot
from relpipe.lot.verdict.lost_units import check_lost_units
from relpipe.lot.verdict.margins import find_margins
from relpipe.lot.verdict.next_steps import steps_to_clear_blockers
from relpipe.lot.verdict.rejected_law import check_rejected_law
from relpipe.lot.verdict.repeated_looks import check_early_verdict, steps_while_running
from relpipe.lot.verdict.sensitivity import analyse_sensitivity
from relpipe.lot.verdict.stated_model import check_stated_model
from relpipe.plan.plan import Plan
from relpipe.plan.settings import Settings
from relpipe.stats.estimate import Estimate

_SEVERITIES = ("blocker", "warning", "info")
_CHECKS: tuple[Callable[[JudgedLot, Outcome], Iterable[Finding]], ...] = (
    check_early_verdict,
    check_rejected_law,
    check_stated_model,
    check_lost_units,
)
"""Each is given a pass or a fail by bounds, and yields its findings. A blocker makes either one inconclusive."""


def analyse_lot(plan: Plan, files: LotFiles, settings: Settings) -> LotResult:
    """Analyse one lot under its plan. A file that cannot be used gives a finding in the result, not an error."""
    data = build_dataset(plan, files, settings.timezone)
    result = _analyse_dataset(files, data)
    questions = _open_questions(data.other_readings, result.verdict, settings)
    unasked = (other.question for other in data.other_readings if other.warns and other.question not in questions)
    findings = [*result.findings, *(replace(question, severity="warning") for question in unasked)]
    if all(question.severity != "blocker" for question in questions):
        return replace(result, findings=_by_severity(findings))
    verdict, choices = _withheld(result.judgement, result.sensitivity, questions)
    findings = [*(finding for finding in findings if finding.code != "influential-unit"), *questions]
    return replace(result, judgement=verdict, findings=_by_severity(findings), sensitivity=choices, margins=())


def _open_questions(others: Sequence[OtherReading], verdict: str, settings: Settings) -> list[Finding]:
    """Return the questions of the other readings under which the verdict does not hold.

    Several tables may offer the same reading, which is analysed only once.
    """
    tried: list[tuple[OtherReading, str]] = []
    questions = []
    for other in others:
        if verdict not in other.verdicts or other.question in questions:
            continue
        found = next((own for one, own in tried if one.files is other.files and one.plan == other.plan), None)
        if found is None:
            data = build_dataset(other.plan, other.files, settings.timezone)
            tried.append((other, found := _analyse_dataset(other.files, data, verdict_only=True).verdict))
        if found != verdict:
            questions.append(other.question)
    return questions


def _analyse_dataset(files: LotFiles, data: LotDataset, *, verdict_only: bool = False) -> LotResult:
    """Analyse one reading of the files. `verdict_only` leaves out the margins and the screen."""
    plan = data.plan
    series, note_findings = weigh_typed_failures(plan, data.series, data.notes)
    findings = [*data.file_findings, *note_findings, *data.lot_findings]
    legs, assumptions = data.legs, list(data.assumptions)
    parameters: Mapping[str, ParameterResult] = {}
    choices: tuple[Sensitivity, ...] = ()

    if series:
        outcome = analyse_degradation(plan, legs, series, data.recorded)
        units, life, parameters = tuple(outcome.units), outcome.life, outcome.parameters
        findings += outcome.findings
        assumptions += outcome.assumptions
    else:
        units, life = data.recorded, fit_lot_life(plan, legs, data.recorded)
    findings += [*life.findings, *check_readings(plan, series, units), *about_use_stress(life)]
    findings += check_file_limits(plan, data.breaches, units)
    findings += check_summaries(plan, data.summaries, units)
    lot = JudgedLot(plan, legs, data.exposures, series, data.recorded, units, life, findings)
    explained = explain_files(plan, files, data, units, lot.passes_on_units)
    findings += explained.findings
    assumptions += explained.assumptions

    verdict = judge(plan, legs, units, life, findings)
    if series:
        choices, choice_findings = analyse_sensitivity(plan, legs, outcome, verdict)
        findings += choice_findings
        if any(finding.severity == "blocker" for finding in choice_findings):
            verdict = judge(plan, legs, units, life, findings)
    margins: tuple[Margin, ...] = ()
    if plan.requirement and not kind_of(plan.requirement).counted:
        verdict, choices = _checked(lot, verdict, choices)
        margins = find_margins(lot) if verdict.outcome == "pass" and not verdict_only else ()
    screen = None
    if plan.screening and not verdict_only:
        # This import loads scipy.optimize, which most lots never need.
        from relpipe.lot.screening.recommend import recommend_screen

        screen = recommend_screen(plan, legs, units)

    return LotResult(
        plan=plan,
        inputs=explained.inputs,
        judgement=verdict,
        findings=_by_severity([*findings, *verdict.findings, *(screen.findings if screen else ())]),
        assumptions=tuple(dict.fromkeys([*assumptions, *life.assumptions, *verdict.assumptions])),
        legs=_leg_results(data, units, life),
        units=units,
        life=life,
        degradation={
            name: replace(result, unit=result.unit or data.logged_units.get(name))
            for name, result in parameters.items()
        },
        sensitivity=choices,
        screening=screen,
        margins=margins,
    )


def _checked(
    lot: JudgedLot, verdict: Verdict, choices: tuple[Sensitivity, ...]
) -> tuple[Verdict, tuple[Sensitivity, ...]]:
    """Put a verdict by bounds to each of `_CHECKS`. An outcome that they block is blocked under every choice."""
    outcome = verdict.outcome
    if outcome == "inconclusive":
        return replace(verdict, settle=(*verdict.settle, *steps_while_running(lot))), choices
    findings = [finding for check in _CHECKS for finding in check(lot, outcome)]
    if all(finding.severity != "blocker" for finding in findings):
        return replace(verdict, findings=(*verdict.findings, *findings)), choices
    return _withheld(verdict, choices, findings)


def _withheld(
    verdict: Verdict, choices: tuple[Sensitivity, ...], findings: Sequence[Finding]
) -> tuple[Verdict, tuple[Sensitivity, ...]]:
    """Make a verdict inconclusive for the blockers among `findings`, under every choice that had its outcome."""
    outcome, blockers = verdict.outcome, [finding for finding in findings if finding.severity == "blocker"]
    kept = (finding for finding in verdict.findings if finding.code != "influential-unit")
    verdict = replace(
        verdict,
        outcome="inconclusive",
        findings=(*kept, *findings),
        settle=tuple(steps_to_clear_blockers(blockers)),
    )
    return verdict, tuple(
        replace(row, verdict="inconclusive") if row.verdict == outcome else row for row in choices
    )


def _by_severity(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Drop repeated findings, and put the gravest first. Those of one severity keep the order of the stages."""
    return tuple(sorted(dict.fromkeys(findings), key=lambda finding: _SEVERITIES.index(finding.severity)))


def _leg_results(data: LotDataset, units: Sequence[UnitResult], life: LifeResult) -> dict[str, LegResult]:
    return {
        name: LegResult(
            stress=leg.stress,
            units=sum(unit.count for unit in units if unit.leg == name),
            failures=sum(unit.count for unit in units if unit.leg == name and unit.status == "failed"),
            exposure=data.exposures[name],
            acceleration_factor=life.acceleration_factors.get(name, Estimate()),
        )
        for name, leg in data.legs.items()
    }
