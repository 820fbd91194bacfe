"""Say in a sentence how far each assumption may be wrong before the pass is lost."""

from relpipe.lot.types.verdict import Margin
from relpipe.messages import Message
from relpipe.report.digits import Side, number, recorded

_QUANTITIES = {
    "ea": Message("an activation energy of {value}\u00a0eV"),
    "exponent": Message("an exponent of {value} on {stress}"),
    "coefficient": Message("a coefficient of {value} on {stress}"),
    "degrees": Message("a halving of life every {value}\u00a0°C"),
}
"""The words for a law's coefficient, by its key in the plan. Any other key is called a coefficient."""


def margin_sentence(margin: Margin) -> Message:
    """State the values over which the pass holds, and the value that the analysis used."""
    if margin.assumption == "later_drift":
        return _later_drift_sentence(margin)
    estimated = margin.term is not None and margin.term.assumed is None
    if estimated:
        basis = Message("the legs give an estimate of {value}", value=number(margin.assumed, 2))
    else:
        basis = Message("you assumed {value}", value=recorded(margin.assumed, 4))
    if margin.beyond_test:
        return Message(
            "Between use and the nearest stress tested, the pass holds {extent}; {basis}.",
            extent=_extent(margin),
            basis=basis,
        )
    return Message("The pass holds {extent}; {basis}.", extent=_extent(margin), basis=basis)


def _extent(margin: Margin) -> Message:
    """Word the range of values that pass, to follow "the pass holds"."""
    lowest, highest = _edge(margin, margin.lowest, "upper"), _edge(margin, margin.highest, "lower")
    if lowest and highest:
        return Message("from {lowest} to {highest}", lowest=_quantity(margin, lowest), highest=highest)
    if margin.term and margin.needs_no_law:
        return Message("even if {stress} does not shorten life", stress=margin.term.stress)
    if lowest:
        return Message("down to {quantity}", quantity=_quantity(margin, lowest))
    if highest:
        return Message("up to {quantity}", quantity=_quantity(margin, highest))
    if margin.term:
        return Message("whatever the effect of {stress}", stress=margin.term.stress)
    return Message("for any likely Weibull shape")


def _quantity(margin: Margin, value: str) -> Message:
    if margin.term is None:
        return Message("a Weibull shape of {value}", value=value)
    words = _QUANTITIES.get(margin.term.definition.coefficient, _QUANTITIES["coefficient"])
    return words.filled(value=value, stress=margin.term.stress)


def _edge(margin: Margin, value: float | None, side: Side) -> str | None:
    """Round a break-even towards the assumed value, so that the pass holds at the number that is printed."""
    if value is None:
        return None
    return number(value, 3 if abs(value - margin.assumed) < 0.1 * abs(value) else 2, side)


def _later_drift_sentence(margin: Margin) -> Message:
    if margin.highest is None:
        return Message("The pass holds however much the drift speeds up after the ages tested.")
    return Message(
        "The pass holds if the drift after the ages tested is up to {factor} times as fast as projected.",
        factor=_edge(margin, margin.highest, "lower"),
    )
