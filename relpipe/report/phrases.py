"""Times and conditions of one plan, in words."""

from relpipe.lot.types.lot import LotResult
from relpipe.messages import Message
from relpipe.plan.fields import Duty
from relpipe.plan.plan import Plan
from relpipe.report.blocks import Text
from relpipe.report.digits import Side, number
from relpipe.report.labels import conditions, level, time_unit, with_unit

_ROUND_THE_CLOCK = Duty(1, "d")


def stated_conditions(result: LotResult) -> Message:
    """The conditions that the report's lives hold at. A use level that no law or leg speaks of is not claimed."""
    known = {stress for term in result.plan.terms for stress in term.needs}
    known.update(stress for leg in result.legs.values() for stress in leg.stress)
    use = {name: value for name, value in result.plan.use.items() if name in known}
    if not use:
        return Message("test conditions")
    *others, last = (level(name, value) for name, value in use.items())
    return Message("{others} and {last}", others=others, last=last) if others else conditions(use)


def amount(text: str, plan: Plan) -> Message:
    return Message("{amount}\u00a0{unit}", amount=text, unit=time_unit(plan.time_unit))


def timed(name: Text, plan: Plan) -> Text:
    """A heading or an axis title, with the plan's time unit."""
    return with_unit(name, time_unit(plan.time_unit))


def years(plan: Plan, time: float | None, side: Side = "value") -> str | None:
    """Years of service at the plan's duty or, from one year up, of continuous use."""
    count = _years(plan, time)
    return None if count is None else number(count, 2, side)


def in_service(plan: Plan, time: float | None, side: Side = "value") -> Message | None:
    """`years` with its unit, or days for less than a month."""
    count = _years(plan, time)
    if count is None:
        return None
    if count < 30 / 365:
        return Message("{days}\u00a0days", days=number(365 * count, 2, side))
    return Message("{years}\u00a0years", years=number(count, 2, side))


def with_years(text: str, plan: Plan, time: float | None, side: Side = "value") -> Text:
    return with_unit(amount(text, plan), in_service(plan, time, side))


def _years(plan: Plan, time: float | None) -> float | None:
    per_year = (plan.duty or _ROUND_THE_CLOCK).per_year(plan.time_unit)
    if time is None or time <= 0 or per_year is None or (plan.duty is None and time < per_year):
        return None
    return time / per_year
