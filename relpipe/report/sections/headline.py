"""State a lot's answer in one sentence, and lay out the gauge that draws it.

The verdict and its estimate come from the result. The words for each kind of requirement come from its entry in
`relpipe.lot.requirement`.
"""

from dataclasses import dataclass

from relpipe.lot.requirement import kind_of
from relpipe.lot.types.lot import LotResult
from relpipe.messages import Message
from relpipe.plan.models import Requirement
from relpipe.plan.plan import Plan
from relpipe.report.blocks import Text
from relpipe.report.charts.ranges import Range, Scale
from relpipe.report.digits import Shown, Side, percent, recorded, shown, shown_percent
from relpipe.report.labels import time_unit
from relpipe.report.phrases import amount, stated_conditions, with_years
from relpipe.report.sections.margins import margin_sentence
from relpipe.stats.estimate import Estimate
from relpipe.units import SECONDS

_MEANINGS = {
    "pass": Message("The requirement is met"),
    "fail": Message("The requirement is not met"),
    "inconclusive": Message("The data do not settle the requirement"),
    "none": Message("Life is reported without a verdict"),
}
_EARLY_MEANINGS = {
    "pass": Message("An early pass, before the planned end"),
    "fail": Message("An early fail, before the planned end"),
}


@dataclass(frozen=True, slots=True)
class Gauge:
    """The required quantity and its one-sided bounds, drawn against the requirement."""

    range: Range
    text: Shown
    target: Text
    ceiling: bool
    """Whether the requirement is met below its line."""
    caption: Message


@dataclass(frozen=True, slots=True)
class Headline:
    """The top of a lot's page: what the verdict means, the answer, notes on its terms, the gauge and margins."""

    meaning: Message
    sentence: Message
    glossary: list[Message]
    gauge: Gauge | None
    margins: list[Message]


@dataclass(frozen=True, slots=True)
class _Amounts:
    """An estimate and its requirement in words, units included."""

    value: Text | None
    lower: Text | None
    upper: Text | None
    target: Text | None


def headline(result: LotResult) -> Headline:
    """Build the top of a lot's page."""
    sentence = _sentence(result)
    early = any(finding.code == "early-verdict" for finding in result.findings)
    meaning = (_MEANINGS | _EARLY_MEANINGS if early else _MEANINGS)[result.verdict]
    margins = [margin_sentence(margin) for margin in result.margins]
    return Headline(meaning, sentence, _glossary(result.plan, sentence), _gauge(result), margins)


def _sentence(result: LotResult) -> Message:
    """State what the data show, and then the requirement if there is one."""
    requirement = result.plan.requirement
    if requirement is not None and kind_of(requirement).counted:
        return _survival_sentence(result, requirement)
    claim = _claim(result, requirement) if result.units else _no_results_text(result)
    if requirement is None:
        return Message("{claim}.", claim=claim)
    target = _amounts(result.plan, requirement, Estimate()).target
    if not result.units:
        target = Message(
            "{quantity} of {target}", quantity=_fill_in(result.plan, kind_of(requirement).quantity), target=target
        )
    if kind_of(requirement).ceiling:
        return Message("{claim}; the requirement is {target} or less.", claim=claim, target=target)
    return Message("{claim}; the requirement is {target}.", claim=claim, target=target)


def _claim(result: LotResult, requirement: Requirement | None) -> Message:
    """State the required quantity, or B10 life without a requirement, with its conditions and its bound."""
    plan = result.plan
    amounts = _amounts(plan, requirement, result.judgement.estimate if requirement else result.life.b10)
    words = {"conditions": stated_conditions(result), "quantity": quantity_name(plan)}
    bound = _bound_text(result, requirement, amounts)
    if amounts.value is not None and bound is not None:
        return Message(
            "At {conditions}, {quantity} is about {value}, and {bound}", **words, value=amounts.value, bound=bound
        )
    if amounts.value is not None:
        return Message("At {conditions}, {quantity} is about {value}, with no bound", **words, value=amounts.value)
    if bound is not None:
        return Message("At {conditions}, {quantity} is {bound}", **words, bound=bound)
    return Message("At {conditions}, the data do not determine {quantity}", **words)


def _bound_text(result: LotResult, requirement: Requirement | None, amounts: _Amounts) -> Message | None:
    """Quote the bound that the verdict rests on, or return None if the data do not give it.

    That is the hopeful bound for a fail, and the cautious one otherwise. Without a requirement, the two-sided
    interval is quoted, or whichever end of it is known.
    """
    lower, upper = amounts.lower, amounts.upper
    if requirement is None:
        confidence = percent(result.plan.life.confidence)
        if lower is not None and upper is not None:
            return Message(
                "between {lower} and {upper} with {confidence} confidence",
                lower=lower,
                upper=upper,
                confidence=confidence,
            )
        quote_upper = lower is None
    else:
        confidence = percent(requirement.confidence)
        quote_upper = kind_of(requirement).ceiling != (result.verdict == "fail")
    if quote_upper and upper is not None:
        return Message("at most {upper} with {confidence} confidence", upper=upper, confidence=confidence)
    if not quote_upper and lower is not None:
        return Message("at least {lower} with {confidence} confidence", lower=lower, confidence=confidence)
    return None


def _fill_in(plan: Plan, text: Message | None) -> Message | None:
    """Fill in the percentage, age and unit in a message of the plan's kind of requirement."""
    share, age = (plan.requirement.b, plan.requirement.at) if plan.requirement else (10, None)
    return text and text.filled(
        percent=share and recorded(share),
        age=age and with_years(recorded(age), plan, age),
        unit=time_unit("h" if plan.time_unit in SECONDS else plan.time_unit),
    )


def round_estimate(requirement: Requirement | None, estimate: Estimate) -> Shown:
    """Round an estimate of the required quantity for print, never across the requirement's target."""
    rounding = shown_percent if kind_of(requirement).fraction else shown
    return rounding(estimate.value, estimate.lower, estimate.upper, requirement.target if requirement else None)


def _amounts(plan: Plan, requirement: Requirement | None, estimate: Estimate) -> _Amounts:
    """Write the estimate, its bounds and the target as percentages, in the quantity's own unit, or as times."""
    text = round_estimate(requirement, estimate)
    if requirement is not None and kind_of(requirement).fraction:
        return _Amounts(text.value, text.lower, text.upper, percent(requirement.target))
    if requirement is not None and (unit := kind_of(requirement).unit):
        parts = (text.value, text.lower, text.upper, recorded(requirement.target))
        return _Amounts(*(part and f"{part}\u00a0{unit}" for part in parts))
    return _Amounts(
        text.value and amount(text.value, plan),
        text.lower and with_years(text.lower, plan, estimate.lower, "lower"),
        text.upper and with_years(text.upper, plan, estimate.upper, "upper"),
        with_years(recorded(requirement.target), plan, requirement.target) if requirement else None,
    )


def quantity_name(plan: Plan) -> Message | None:
    """Name the required quantity, or B10 life without a requirement. One that counts units has no name."""
    return _fill_in(plan, kind_of(plan.requirement).quantity)


def bound_in_words(plan: Plan, estimate: Estimate, side: Side) -> Text | None:
    """Write one bound on that quantity with its unit, or return None if the data do not give it."""
    amounts = _amounts(plan, plan.requirement, estimate)
    return amounts.lower if side == "lower" else amounts.upper


def _survival_sentence(result: LotResult, requirement: Requirement) -> Message:
    """State how many units survived the required time and how many failed, as the verdict counted them."""
    target = requirement.target
    time = amount(recorded(target), result.plan)
    if requirement.failures:
        asked = Message("the requirement allows at most {count:,} to fail", count=requirement.failures)
    else:
        asked = Message("the requirement allows none to fail")
    if not result.units:
        return Message("{claim}; {asked} within {time}.", claim=_no_results_text(result), asked=asked, time=time)
    return Message(
        "{survived:,} of {units:,} units have survived {time} on test, and {failed:,} failed within it; {asked}.",
        survived=result.judgement.survived,
        units=sum(unit.count for unit in result.units),
        time=time,
        failed=result.judgement.failed,
        asked=asked,
    )


def _no_results_text(result: LotResult) -> Message:
    """Say why no unit has a result: no data have arrived, or they give no unit a life."""
    if any(file.role == "lot" for file in result.inputs):
        return Message("The data give no unit a life yet")
    return Message("No data have arrived yet")


def _glossary(plan: Plan, sentence: Message) -> list[Message]:
    """Explain the sentence's terms, and what a year of use means, for a reader who is no statistician."""
    duty, note = plan.duty, _fill_in(plan, kind_of(plan.requirement).glossary)
    notes = [note] if note else []
    if not any(unit in sentence.text() for unit in ("years)", "days)")):
        return notes
    if duty is None:
        return [*notes, Message("Years are of continuous use.")]
    daily = {"amount": recorded(duty.amount, 4), "unit": time_unit(duty.unit)}
    return [*notes, Message("Service is {amount}\u00a0{unit} a day.", **daily)]


def _gauge(result: LotResult) -> Gauge | None:
    """Lay out the gauge, or return None without a requirement, for one that counts units, or without a bound."""
    requirement, estimate = result.plan.requirement, result.judgement.estimate
    kind = kind_of(requirement)
    if requirement is None or kind.counted or not (estimate.lower or estimate.upper):
        return None
    parts = [estimate.value, estimate.lower, estimate.upper, requirement.target]
    if kind.fraction:  # draw the odds of surviving, which set 99% well apart from 99.9%
        parts = [None if part is None or part >= 1 else part / (1 - part) for part in parts]
    caption = Message(
        "The bar ends at the one-sided {confidence} bounds.",
        confidence=percent(requirement.confidence),
    )
    target = _amounts(result.plan, requirement, Estimate()).target if kind.fraction or kind.unit else None
    return Gauge(
        Scale.spanning(parts, margin=0.22).range(*parts),
        round_estimate(requirement, estimate),
        target or amount(recorded(requirement.target), result.plan),
        kind.ceiling,
        caption,
    )
