"""Find the value at which a pass is lost, for each assumption that the lot's data cannot test.

No data show a law between use and the nearest stress tested. A change of its coefficient there only rescales life
at use, so one spare factor on life gives every law's break-even. An assumed Weibull shape, and an assumed
coefficient that joins levels of stress unchecked, change the fit itself, and the lot is analysed again for those.
Each margin changes one assumption and keeps the others.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from relpipe.lot.requirement import kind_of
from relpipe.lot.types.verdict import Margin
from relpipe.lot.verdict.judged_lot import JudgedLot
from relpipe.lot.verdict.lost_units import with_lost_failed
from relpipe.lot.verdict.rejected_law import is_law_rejected, mildest_legs
from relpipe.lot.verdict.repeated_looks import needed_confidence, outcome_so_far
from relpipe.lot.verdict.stated_model import by_default
from relpipe.plan.models import Law
from relpipe.stats.break_even import break_even_factor, break_even_slope, break_even_speed
from relpipe.stats.laws import Term, by_coefficient
from relpipe.stats.life.families import WEIBULL

_MOST_SPARE = 1e30
_MOST_CHANGE = 10.0
"""An assumed shape is tried from a tenth of its value to ten times it, and an assumed slope up to ten times."""
_NEARLY_NONE = 1000.0
"""A slope that has been divided by this much stands for no acceleration."""


def find_margins(lot: JudgedLot) -> tuple[Margin, ...]:
    """Return the margins of a lot that has passed by its bounds.

    The pass may also rest on the lot as a check judged it again: on its mildest legs, with its lost units failed,
    or by the default method. The margins are those of whichever has the least life to spare.
    """
    if not lot.plan.terms and not _rests_on_projections(lot):
        return tuple(_shape_margin(lot))
    others = (mildest_legs(lot, "pass") if is_law_rejected(lot) else None, with_lost_failed(lot), by_default(lot))
    spare, least = min(
        ((_spare_factor(each), each) for each in (lot, *filter(None, others))), key=lambda pair: pair[0]
    )
    laws = (_law_margin(least, name, term, spare) for name, term in by_coefficient(lot.plan.terms).items())
    return (*filter(None, laws), *_shape_margin(least), *_later_drift_margin(lot, spare))


def _passes(lot: JudgedLot) -> bool:
    return outcome_so_far(lot) == "pass"


def _spare_factor(lot: JudgedLot) -> float:
    """Return the factor by which life at use may shrink, found as that by which the required ages may grow."""
    requirement, kind = lot.requirement, kind_of(lot.requirement)

    def passes(factor: float) -> bool:
        changes = {} if requirement.at is None else {"at": requirement.at * factor}
        if not kind.fraction:
            changes[requirement.kind] = requirement.target * (1 / factor if kind.ceiling else factor)
        return _passes(lot.requiring(**changes))

    guess = None
    if requirement.at is None:
        estimate = lot.requiring(confidence=needed_confidence(lot, "pass")).verdict().estimate
        bound = estimate.upper if kind.ceiling else estimate.lower
        guess = bound and (requirement.target / bound if kind.ceiling else bound / requirement.target)
    return break_even_factor(passes, _MOST_SPARE, guess=guess) or _MOST_SPARE


def _law_margin(lot: JudgedLot, name: str, term: Term, spare: float) -> Margin | None:
    """Return the margin on a law's coefficient, or None if it has no value or the test ran at the use level."""
    estimated = term.assumed is None
    value = lot.life.estimates[name].value if estimated and name in lot.life.estimates else term.assumed
    steps = {
        round(float(term.covariate(lot.plan.use) - term.covariate(stress)), 12)
        for leg, age in lot.last_seen().items()
        for start, stress in lot.legs[leg].schedule
        if start < age
    }
    if value is None or not any(steps):
        return None
    margin = Margin(name, value, term=term)
    slope, nearest = term.slope(value), min(steps, key=abs)
    checked = any(test.partition(":")[0] == "law_fit" for test in lot.life.tests)
    if len(steps) > 1 and slope and not (estimated or checked):
        return _with_slopes(margin, term, slope, _refitted_slopes(lot, term, slope, steps))
    edges = [break_even_slope(slope, nearest, spare)] if nearest else []
    return _with_slopes(replace(margin, beyond_test=estimated or len(steps) > 1), term, slope, edges)


def _refitted_slopes(lot: JudgedLot, term: Term, slope: float, steps: set[float]) -> Iterator[float]:
    """Yield the slopes at which the pass is lost when they are put in the plan, on each side that shortens life."""

    def passes(other: float) -> bool:
        terms = (replace(term, assumed=term.slope(other)) if each == term else each for each in lot.plan.terms)
        laws = {
            each.stress: Law.model_validate({"law": each.law, each.definition.coefficient: each.assumed})
            for each in terms
        }
        return _passes(lot.replanned(acceleration=laws))

    if any(slope * step > 0 for step in steps):
        factor = break_even_factor(lambda factor: passes(slope / factor), _NEARLY_NONE)
        yield slope / factor if factor else 0.0
    if any(slope * step < 0 for step in steps) and (
        factor := break_even_factor(lambda factor: passes(slope * factor), _MOST_CHANGE)
    ):
        yield slope * factor


def _with_slopes(margin: Margin, term: Term, slope: float, edges: Iterable[float]) -> Margin:
    """Enter the slopes at which the pass is lost as coefficients. One that shortens life stops at no effect."""
    for edge in edges:
        if edge <= 0 < slope and term.shortens_life:
            margin = replace(margin, lowest=None if term.definition.reciprocal else 0.0, needs_no_law=True)
        elif (edge < slope) != term.definition.reciprocal:
            margin = replace(margin, lowest=term.slope(edge))
        else:
            margin = replace(margin, highest=term.slope(edge))
    return margin


def _rests_on_projections(lot: JudgedLot) -> bool:
    """Return whether life at some age is required, and the drift is carried on beyond the readings."""
    read = {one.parameter for one in lot.series}
    choices = (
        lot.plan.degradation_of(name) for name, each in lot.plan.parameters.items() if each.fails and name in read
    )
    return not kind_of(lot.requirement).constant_hazard and any(each.definition.projects for each in choices)


def _later_drift_margin(lot: JudgedLot, spare: float) -> Iterator[Margin]:
    """Yield how many times as fast the drift may run beyond the oldest age at use that any leg has reached."""
    if not _rests_on_projections(lot):
        return
    factors, ages = lot.life.acceleration_factors, lot.last_seen()
    at_use = (
        age * (factors[leg].lower or factors[leg].value or 0.0) for leg, age in ages.items() if leg in factors
    )
    tested = max(at_use if lot.plan.terms else ages.values(), default=0.0)
    yield Margin(
        "later_drift", 1.0, highest=break_even_speed(lot.requirement.at or lot.requirement.target, tested, spare)
    )


def _shape_margin(lot: JudgedLot) -> Iterator[Margin]:
    """Yield the margin on an assumed Weibull shape. A plan that names the exponential assumes a shape of 1."""
    life, fit = lot.plan.life, lot.life.fit
    shape = 1.0 if life.distribution == "exponential" and fit else life.shape
    if shape is None or kind_of(lot.requirement).constant_hazard:
        return

    def passes(other: float) -> bool:
        if fit is not None and fit is lot.life.model and not fit.sample.failures:  # There is nothing to fit again.
            bound = replace(fit, family=WEIBULL, assumed_shape=other)
            return _passes(replace(lot, life=replace(lot.life, model=bound, fit=bound)))
        return _passes(lot.replanned(life=life.model_copy(update={"distribution": "weibull", "shape": other})))

    down = break_even_factor(lambda factor: passes(shape / factor), _MOST_CHANGE, tolerance=0.005)
    up = break_even_factor(lambda factor: passes(shape * factor), _MOST_CHANGE, tolerance=0.005)
    yield Margin("shape", shape, down and shape / down, up and shape * up)
