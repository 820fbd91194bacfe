"""Hold back a verdict that rests on an acceleration law which the legs reject.

The legs nearest to use are the ones most likely to fail as use does. The verdict stands if the fewest of them that
determine the law give it too.
"""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.degradation.acceleration import scaling_of
from relpipe.lot.types.verdict import Outcome, outcome_word
from relpipe.lot.verdict.judged_lot import JudgedLot
from relpipe.lot.verdict.repeated_looks import outcome_so_far
from relpipe.messages import Message
from relpipe.stats.laws import by_coefficient


def check_rejected_law(lot: JudgedLot, outcome: Outcome) -> Iterator[Finding]:
    """If the legs reject the law, say whether the mildest legs alone give this outcome, and block it if not."""
    if not is_law_rejected(lot):
        return
    mildest = mildest_legs(lot, outcome)
    if mildest is None:
        text = Message(
            "The legs reject the acceleration law, so the result cannot be {outcome} on that law, and the milder "
            "legs alone do not determine life at use. Run them until more of their units fail or drift.",
            outcome=outcome_word(outcome),
        )
        yield Finding("law-rejected", "blocker", text)
    elif (own := outcome_so_far(mildest)) == outcome:
        text = Message(
            "The legs reject the acceleration law, but the mildest alone ({legs}) also give {outcome}, so the "
            "verdict stands.",
            legs=list(mildest.legs),
            outcome=outcome_word(outcome),
        )
        yield Finding("law-rejected", "info", text)
    else:
        text = Message(
            "The legs reject the acceleration law. On all legs the result would be {outcome}, but on the mildest "
            "alone ({legs}) it would be {own}. Test more units, or for longer, at the mildest stress; or leave out "
            "a leg that fails by another mechanism.",
            outcome=outcome_word(outcome),
            legs=list(mildest.legs),
            own=outcome_word(own),
        )
        yield Finding("law-rejected", "blocker", text)


def is_law_rejected(lot: JudgedLot) -> bool:
    """Return whether the legs reject the law, for the whole lot or for any failure mode or parameter.

    If the law can pass through every stress that was tested, the misfit lies between legs at one stress, and says
    nothing against the law.
    """
    if all(finding.code != "law-misfit" for finding in lot.life.findings):
        return False
    legs = [lot.legs[name] for name in lot.last_seen()]
    if any(len(leg.steps) > 1 for leg in legs):
        return True
    scaling = scaling_of(lot.plan, [leg.stress for leg in legs])
    levels = np.unique(np.column_stack([scaling.matrix, scaling.known]), axis=0)
    free = np.column_stack([np.ones(len(legs)), scaling.matrix])
    return bool(len(levels) > np.linalg.matrix_rank(free))


def mildest_legs(lot: JudgedLot, outcome: Outcome) -> JudgedLot | None:
    """Analyse the fewest mildest legs that estimate the required quantity, or that give `outcome` by bounds alone.

    Legs of equal severity are taken together. Returns None if it takes all the legs.
    """
    severity = _severities(lot)
    groups = [list(names) for _, names in groupby(sorted(severity, key=severity.__getitem__), severity.get)]
    for count in range(1, len(groups)):
        part = lot.on_legs([name for group in groups[:count] for name in group])
        verdict = part.verdict()
        if verdict.estimate.value is not None or verdict.outcome == outcome:
            return part
    return None


def _severities(lot: JudgedLot) -> dict[str, float]:
    """Return how far each leg's harshest step lies from use, in log life.

    Each law counts by the size of its effect, so a fit that has life growing with stress does not turn the order
    round. A coefficient with no estimate counts as 1.
    """
    slopes = {}
    for name, term in by_coefficient(lot.plan.terms).items():
        value = lot.life.estimates[name].value if name in lot.life.estimates else None
        slopes[term] = term.slope(value) if value else 1.0
    return {
        name: max(
            sum(
                abs(slope * float(term.covariate(step) - term.covariate(lot.plan.use)))
                for term, slope in slopes.items()
            )
            for start, step in lot.legs[name].schedule
            if start < age
        )
        for name, age in lot.last_seen().items()
    }
