"""Times and conditions of one plan, in words."""

from relpipe.messages import Message
from relpipe.plan.fields import time_factor
from relpipe.plan.plan import Plan
from relpipe.report.blocks import Text
from relpipe.report.digits import Side, number
from relpipe.report.words import conditions, time_unit, with_unit


def stated_conditions(plan: Plan) -> Message:
    """The conditions that the report's lives hold at: use, for the stresses that have a law, or else the test's."""
    needed = {stress for term in plan.terms for stress in term.needs}
    use = {name: value for name, value in plan.use.items() if name in needed}
    return conditions(use) if use else Message("test conditions")


def amount(text: str, plan: Plan) -> Message:
    return Message("{amount} {unit}", amount=text, unit=time_unit(plan.time_unit))


def timed(name: Text, plan: Plan) -> Text:
    """A heading or an axis title, with the plan's time unit."""
    return with_unit(name, time_unit(plan.time_unit))


def years(plan: Plan, time: float | None, side: Side = "value") -> str | None:
    """Years of service at the plan's duty or, from one year up, of continuous use."""
    if plan.duty is not None:
        per_year = plan.duty.per_year(plan.time_unit)
    else:
        per_year = time_factor("d", plan.time_unit)
        per_year = per_year and 365 * per_year
    if time is None or time <= 0 or per_year is None or (plan.duty is None and time < per_year):
        return None
    return number(time / per_year, 2, side)


def with_years(text: str, plan: Plan, time: float | None, side: Side = "value") -> Message:
    in_years = years(plan, time, side)
    if in_years is None:
        return amount(text, plan)
    return Message("{amount} ({years} years)", amount=amount(text, plan), years=in_years)
