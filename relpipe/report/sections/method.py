"""Build the section that states the method and its formulas, leaving out steps that the lot did not take."""

from collections.abc import Iterator

from relpipe.lot.requirement import kind_of
from relpipe.lot.types.lot import LotResult
from relpipe.messages import Message
from relpipe.report.blocks import Block, Formula, Heading, Paragraph
from relpipe.report.digits import percent
from relpipe.report.labels import DISTRIBUTIONS, PATHS
from relpipe.stats.degradation.methods import METHODS
from relpipe.stats.degradation.propagation import PropagatedLife
from relpipe.stats.laws import Term

_CLOCKS = {
    "wall": Message("A unit's age is the time that elapsed on test, or the age written in its table."),
    "in-tolerance": Message(
        "A unit's age is the time that its chamber was logged within tolerance. Excursions, gaps and pauses earn "
        "nothing."
    ),
    "equivalent": Message(
        "A unit's age is the time at the set point that would age it as much as the logged conditions did. "
        "Gaps and pauses earn nothing."
    ),
}
_PATHS = {
    "linear": "y = a + b·t",
    "exponential": "ln y = a + b·t",
    "power": "ln y = a + b·ln t",
    "logarithmic": "y = a + b·ln t",
    "sqrt": "y = a + b·√t",
}
_LEARNT = Message(
    "g is the lot's curve, τ is the life of unit i, and e is the error that a leg shares at a readout"
)

_DISTRIBUTIONS = {
    "weibull": "F(t) = 1 − exp[−(t / η)^{β}]",
    "lognormal": "F(t) = Φ[(ln t − μ) / σ]",
    "exponential": "F(t) = 1 − exp(−t / η)",
    "loglogistic": "F(t) = 1 / {1 + exp[−(ln t − μ) / σ]}",
    "normal": "F(t) = Φ[(t − μ) / σ]",
}

_BOUNDS = {
    "wald": Message("Bounds are Wald (Fisher matrix) bounds, on the log scale for positive quantities."),
    "likelihood": Message("Bounds are profile-likelihood bounds."),
    "bootstrap": Message("Bounds come from refitting the model to many resamples of whole units."),
    "simulation": Message("Bounds come from simulating the uncertainty in the model's parameters."),
    "calibrated": Message(
        "Bounds are exact where this kind of test has exact ones. Otherwise they are profile-likelihood bounds, "
        "corrected for the small sample (r*)."
    ),
}


def method(result: LotResult) -> Iterator[Block]:
    """Build the section with a heading and an explanation for each step of the analysis."""
    steps = (
        (Message("Age"), _age(result)),
        (Message("Degradation"), _degradation(result)),
        (Message("Life"), _life(result)),
        (Message("Acceleration"), _acceleration(result)),
        (Message("Verdict"), _verdict(result)),
    )
    for title, step in steps:
        if content := list(step):
            yield from (Heading(title), *content)


def _age(result: LotResult) -> Iterator[Block]:
    exposures = [leg.exposure for leg in result.legs.values()]
    clocks = dict.fromkeys(exposure.clock for exposure in exposures if exposure.cycles is None)
    yield from (Paragraph(_CLOCKS[clock]) for clock in clocks if clock in _CLOCKS)
    if "equivalent" in clocks:
        yield Formula("t = ∫ AF(S(τ)) dτ", Message("AF is relative to the set point"))
    if any(exposure.cycles is not None for exposure in exposures):
        yield Paragraph(
            Message(
                "A cycle counts when the chamber held both extremes for the dwell, within tolerance or beyond it."
            )
        )


def _degradation(result: LotResult) -> Iterator[Block]:
    judged = [
        fit for name, fit in result.degradation.items() if getattr(result.plan.parameters.get(name), "fails", None)
    ]
    for name in dict.fromkeys(fit.method for fit in judged):
        yield Paragraph(METHODS[name].description)
        if formula := METHODS[name].formula:
            yield Formula(*formula)
    for path in dict.fromkeys(fit.path for fit in judged if not METHODS[fit.method].by_standard):
        if path is not None and path not in _PATHS:
            yield Formula("y = a_{i} + g(t / τ_{i}) + e_{t} + ε", _LEARNT)
        elif path is not None:
            yield Formula(_PATHS[path], Message("{path} path of a reading y at age t", path=PATHS[path]))


def _life(result: LotResult) -> Iterator[Block]:
    life = result.life
    fitted = dict.fromkeys((life.distribution, *(mode.distribution for mode in life.modes.values())))
    from_times = not any(METHODS[fit.method].models_lot for fit in result.degradation.values())
    if from_times and life.log_likelihood is not None:
        yield Paragraph(Message("The distribution of life is fitted to all units by maximum likelihood."))
        yield Formula(
            "Λ = Π f(t_{i}) · Π [F(u_{j}) − F(t_{j})] · Π [1 − F(t_{k})]",
            Message("units that failed at a known age, failed within an interval, and are censored"),
        )
    for name in fitted:
        if name is not None and name in _DISTRIBUTIONS:
            yield Formula(
                _DISTRIBUTIONS[name],
                Message("{distribution}: the fraction failed by age t", distribution=DISTRIBUTIONS[name]),
            )
    if any(finding.code == "no-failures" for finding in result.findings):
        yield from _no_failures(result)
    elif life.bounds is not None and life.bounds in _BOUNDS:
        yield Paragraph(_BOUNDS[life.bounds])
        if isinstance(life.model, PropagatedLife):
            yield Paragraph(
                Message(
                    "They are widened for the uncertainty of the fitted paths and for errors that units share. "
                    "Unless the plan names the path, they hold under every continuation of the drift that the "
                    "readings allow."
                )
            )


def _no_failures(result: LotResult) -> Iterator[Block]:
    yield Paragraph(
        Message("With no failure, life has a lower bound but no estimate. Ages are moved to use conditions first.")
    )
    if result.plan.life.shape is not None:
        yield Formula("η ≥ [Σ t_{i}^{β} / −ln(1 − C)]^{1/β}", Message("at confidence C, with the shape β assumed"))
    else:
        yield Formula("R ≥ (1 − C)^{1/n}", Message("at confidence C, for an age that n units survived"))
        yield Formula("λ ≤ −ln(1 − C) / Σ t_{i}", Message("the failure rate, if it is constant"))


def _acceleration(result: LotResult) -> Iterator[Block]:
    if terms := result.plan.terms:
        yield Paragraph(
            Message(
                "Stress changes life L by one factor for each law. This holds only if the mechanism is the same "
                "in test and use."
            )
        )
        yield from map(_law, terms)


def _law(term: Term) -> Formula:
    formula, meaning = term.definition.formula, term.definition.meaning
    words = {"stress": term.stress, "meaning": meaning}
    if term.assumed is None:
        return Formula(formula, Message("{stress}: {meaning}. Estimated from the legs.", **words))
    return Formula(
        formula, Message("{stress}: {meaning}. Assumed, so its uncertainty is not in the bounds.", **words)
    )


def _verdict(result: LotResult) -> Iterator[Block]:
    requirement = result.plan.requirement
    if requirement is None:
        return
    if kind_of(requirement).counted:
        yield Paragraph(
            Message(
                "The lot fails once more units than allowed have failed within the time. It passes once all the "
                "others have reached it and no blocker stands."
            )
        )
        return
    lower, upper = Message("lower bound"), Message("upper bound")
    worst, best = (upper, lower) if kind_of(requirement).ceiling else (lower, upper)
    yield Paragraph(
        Message(
            "The lot passes when the one-sided {confidence} {worst} meets the requirement and no blocker stands. "
            "It fails when even the {best} misses it. Otherwise the verdict is inconclusive.",
            confidence=percent(requirement.confidence),
            worst=worst,
            best=best,
        )
    )
