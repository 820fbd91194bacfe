"""Build the few figures under the verdict: life, units, and how far the test has come."""

from dataclasses import dataclass, replace

from relpipe.lot.types.lot import LotResult
from relpipe.messages import Message
from relpipe.report.blocks import Text
from relpipe.report.digits import percent, recorded, share_done, shown
from relpipe.report.labels import LIVES
from relpipe.report.phrases import amount, in_service
from relpipe.report.sections.headline import round_estimate
from relpipe.stats.estimate import Estimate


@dataclass(frozen=True, slots=True)
class KeyFigure:
    """One figure, with a line of detail under it and perhaps an aside, such as the same life in years."""

    label: Message
    value: Text
    detail: Text
    aside: Text | None = None


def key_figures(result: LotResult) -> list[KeyFigure]:
    """Return the figures for B10 life, median life, units and exposure, leaving out any that is not known."""
    lives = (_life_figure(result, "b10", result.life.b10), _life_figure(result, "median", result.life.median))
    return [figure for figure in (*lives, _units_figure(result), _exposure_figure(result)) if figure is not None]


def progress(result: LotResult) -> float | None:
    """Return the share of its planned exposure that the leg furthest behind has earned, if any leg has one."""
    shares = [leg.exposure.progress for leg in result.legs.values() if leg.exposure.progress is not None]
    return min(shares, default=None)


def expected_finish(result: LotResult) -> str | None:
    """Return the latest date on which a running leg is expected to finish, if any has a forecast."""
    dates = [leg.exposure.expected_finish for leg in result.legs.values() if leg.exposure.expected_finish]
    return f"{max(dates):%Y-%m-%d}" if dates else None


def longest_exposure(result: LotResult) -> Message | None:
    """Return the greatest exposure that any leg has earned, with its unit, if any is known."""
    earned = [leg.exposure.earned for leg in result.legs.values() if leg.exposure.earned is not None]
    return amount(recorded(max(earned), 4), result.plan) if earned else None


def _life_figure(result: LotResult, name: str, estimate: Estimate) -> KeyFigure | None:
    """Show a life with its two-sided interval, unless it has no estimate or is too vague."""
    text = shown(estimate.value, estimate.lower, estimate.upper)
    if text.value is None or _is_vague(estimate):
        return None
    requirement, judged = result.plan.requirement, result.judgement.estimate
    if requirement is not None and judged.value == estimate.value:  # round it as the headline does
        text = replace(text, value=round_estimate(requirement, judged).value)
    detail = Message(
        "{confidence} interval: {lower} to {upper}",
        confidence=percent(result.plan.life.confidence),
        lower=text.lower,
        upper=text.upper,
    )
    service = in_service(result.plan, estimate.value) if result.plan.duty else None
    return KeyFigure(LIVES[name], amount(text.value or "", result.plan), detail, service)


def _is_vague(estimate: Estimate) -> bool:
    """Return whether a life lacks a bound, or has bounds a factor of 100 or more apart.

    Such a life lies far beyond the data, and is left off the first screen.
    """
    return not (estimate.lower and estimate.upper and estimate.upper < 100 * estimate.lower)


def _units_figure(result: LotResult) -> KeyFigure | None:
    if not result.units:
        return None
    failed = sum(unit.count for unit in result.units if unit.status == "failed")
    projected = sum(unit.count for unit in result.units if unit.status == "projected")
    detail = Message("{failed:,} failed", failed=failed)
    if projected:
        detail = Message("{failed:,} failed, {projected:,} projected", failed=failed, projected=projected)
    return KeyFigure(Message("Units tested"), f"{sum(unit.count for unit in result.units):,}", detail)


def _exposure_figure(result: LotResult) -> KeyFigure | None:
    """Show the progress and expected finish of a running test, or else the longest exposure."""
    longest, share, date = longest_exposure(result), progress(result), expected_finish(result)
    if longest is None:
        return None
    if share is not None and date is not None:
        return KeyFigure(
            Message("Test in progress"), share_done(share), Message("expected to finish {date}", date=date)
        )
    legs = len(result.legs)
    detail = Message("longest of {legs} legs", legs=legs) if legs > 1 else Message("earned on test")
    if share is not None and share < 1:
        detail = Message("{share} of the planned exposure", share=share_done(share))
    return KeyFigure(Message("Exposure"), longest, detail)
