"""Put times and conditions into words, in a plan's own time unit and duty."""

from relpipe.lot.types.lot import LotResult
from relpipe.messages import Message
from relpipe.plan.fields import Duty
from relpipe.plan.plan import Plan
from relpipe.report.blocks import Text
from relpipe.report.digits import Side, number
from relpipe.report.labels import conditions, level, time_unit, with_unit

_ROUND_THE_CLOCK = Duty(1, "d")


def stated_conditions(result: LotResult) -> Message:
    """Name the conditions at which the report's lives hold.

    These are the plan's use conditions, less any stress that no law reads and no leg states, since the test says
    nothing about it. If none is left, they are "test conditions".
    """
    known = {stress for term in result.plan.terms for stress in term.needs}
    known.update(stress for leg in result.legs.values() for stress in leg.stress)
    use = {name: value for name, value in result.plan.use.items() if name in known}
    if not use:
        return Message("test conditions")
    *others, last = (level(name, value) for name, value in use.items())
    return Message("{others} and {last}", others=others, last=last) if others else conditions(use)


def amount(text: str, plan: Plan) -> Message:
    """Follow a printed time with the plan's time unit."""
    return Message("{amount}\u00a0{unit}", amount=text, unit=time_unit(plan.time_unit))


def with_time_unit(name: Text, plan: Plan) -> Text:
    """Add the plan's time unit, in brackets, to a heading or an axis title."""
    return with_unit(name, time_unit(plan.time_unit))


def years(plan: Plan, time: float | None) -> str | None:
    """Print a time as a number of years, or return None where `_years` does."""
    count = _years(plan, time)
    return None if count is None else number(count, 2)


def in_service(plan: Plan, time: float | None, side: Side = "value") -> Message | None:
    """Print a time in years with the word, or in days if under 30, or return None where `_years` does."""
    count = _years(plan, time)
    if count is None:
        return None
    if count < 30 / 365:
        return Message("{days}\u00a0days", days=number(365 * count, 2, side))
    return Message("{years}\u00a0years", years=number(count, 2, side))


def with_years(text: str, plan: Plan, time: float | None, side: Side = "value") -> Text:
    """Follow `text`, which is `time` as printed, with its unit and, where that applies, its years in brackets."""
    return with_unit(amount(text, plan), in_service(plan, time, side))


def _years(plan: Plan, time: float | None) -> float | None:
    """Convert a time to years of service at the plan's duty or, without a duty, of continuous use.

    The result is None if the time is not positive, if its unit does not convert, or if it is under a year of
    continuous use.
    """
    per_year = (plan.duty or _ROUND_THE_CLOCK).per_year(plan.time_unit)
    if time is None or time <= 0 or per_year is None or (plan.duty is None and time < per_year):
        return None
    return time / per_year
