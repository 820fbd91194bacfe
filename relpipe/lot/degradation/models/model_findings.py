"""Say what a degradation model's checks mean, as findings in an engineer's words."""

from collections.abc import Iterator, Mapping

import numpy as np

from relpipe.errors import FitError
from relpipe.findings import Finding
from relpipe.lot.life import findings as life_findings
from relpipe.messages import Message
from relpipe.plan.models import Degradation
from relpipe.plan.plan import Plan
from relpipe.stats.degradation.checks import against_the_trend
from relpipe.stats.degradation.model_input import ModelFit, ModelInput, TooFewReadings
from relpipe.stats.degradation.monte_carlo import MonteCarloLife
from relpipe.stats.degradation.shape.projection import LEARNT
from relpipe.stats.estimate import Significance

LEG_TESTS = ("common_shape", "law_fit")
"""The tests between legs, which a degradation model has in common with a life fit."""

_BLOCKER_P = 0.001
"""Below this p, a model that ignores differences between units blocks a pass, since it then overstates B10."""
_REJECTIONS = {
    "lack_of_fit": (
        "lack-of-fit",
        Message("The readings of {parameter} bend away from the fitted path (p = {p:.2g}). Try another path."),
    ),
    "bartlett": (
        "variance-differs",
        Message(
            "The spread of {parameter} is not the same at every readout (p = {p:.2g}), as the {method} method "
            "assumes, so early failures may be underrated. Use the pseudo or mixed method if units are read "
            "repeatedly, or the exponential path if the spread follows the level."
        ),
    ),
    "unit_to_unit": (
        "units-differ",
        Message(
            "In {parameter}, units keep rates of their own (p = {p:.2g}). The {method} process gives them all one, "
            "so it overstates B10. Use the pseudo or mixed method."
        ),
    ),
    "reading_error": (
        "reading-error",
        Message(
            "Successive changes in {parameter} undo each other (p = {p:.2g}), as errors of reading do. The "
            "{method} process counts those as wear, so it understates B10. Use the mixed method."
        ),
    ),
}
"""For each test of a model's own assumptions, the finding's code and message when it rejects that assumption."""


def about_tests(plan: Plan, name: str, method: str, tests: Mapping[str, Significance]) -> Iterator[Finding]:
    """Report each of a model's tests that has p < 0.05, as a warning or a blocker."""
    shared = {key: test for key, test in tests.items() if key in LEG_TESTS}
    for finding in life_findings.about_tests(plan, shared):
        text = Message("{parameter}: {finding}", parameter=name, finding=finding.message)
        yield Finding(finding.code, finding.severity, text)
    for key, test in tests.items():
        if key not in shared and test.in_doubt:
            code, text = _REJECTIONS[key]
            blocks = key in ("bartlett", "unit_to_unit") and test.p < _BLOCKER_P
            text = text.filled(parameter=name, method=method, p=test.p)
            yield Finding(code, "blocker" if blocks else "warning", text)


def about_fit(
    name: str, choice: Degradation, data: ModelInput, fit: ModelFit, left_out: list[str]
) -> Iterator[Finding]:
    """Report legs that were left out of the law, and readings that move in a way that the model forbids."""
    if left_out:
        text = Message(
            "{parameter} does not drift in leg {legs} as it does in the others, so the law is fitted without it.",
            parameter=name,
            legs=left_out,
        )
        yield Finding("leg-left-out", "warning", text)
    if choice.definition.monotone and fit.log_likelihood is None and "unit_to_unit" in fit.checks.tests:
        text = Message(
            "{parameter} sometimes stands still or goes back, which a gamma process cannot. It is fitted to the "
            "mean and variance of the changes instead; the wiener method allows such readings.",
            parameter=name,
        )
        yield Finding("not-monotone", "warning", text)
    lognormal = choice.rate == "lognormal" and choice.rate in choice.definition.models
    if lognormal and (against := against_the_trend(data.lines, fit.rate[0])):
        text = Message(
            "In {parameter}, some units ({count:,}) clearly drift against the rest, which a lognormal rate "
            "cannot describe. Use rate: normal, or the pseudo method.",
            parameter=name,
            count=against,
        )
        yield Finding("rate-not-lognormal", "blocker", text)


def about_life(name: str, life: MonteCarloLife) -> Iterator[Finding]:
    """Report a model whose B10 life is zero or infinite."""
    b10 = life.times(0.1)[0]
    if b10 == 0:
        text = Message(
            "The model puts over a tenth of the units past the limit of {parameter} from the start. "
            "Check the limit and its unit.",
            parameter=name,
        )
        yield Finding("failed-at-start", "warning", text)
    elif np.isinf(b10):
        text = Message(
            "{parameter} is not drifting towards its limit, so its life has no estimate.", parameter=name
        )
        yield Finding("not-degrading", "info", text)


def failed_fit(name: str, choice: Degradation, error: FitError) -> Finding:
    """Return the blocker for a model that could not be fitted, or had too few readings."""
    if not isinstance(error, TooFewReadings):
        text = Message(
            "The {method} model of {parameter} could not be fitted. Try another path, or the pseudo method.",
            method=choice.method,
            parameter=name,
        )
        return Finding("fit-failed", "blocker", text)
    text = Message(
        "There are too few readings of {parameter} for the {method} method, which needs {needs}. "
        "Add readings, or use the pseudo method.",
        parameter=name,
        method=choice.method,
        needs=choice.definition.needs,
    )
    return Finding("too-few-readings", "blocker", text)


def unsuited_path(name: str, choice: Degradation) -> Finding:
    """Return the blocker for a path that the chosen method cannot follow."""
    text = Message(
        "The {method} process of {parameter} starts at time zero, which the {path} path never reaches. "
        "Use the linear, exponential or sqrt path.",
        method=choice.method,
        parameter=name,
        path=choice.path,
    )
    return Finding("path-unsuited", "blocker", text)


def projection_assumption(name: str, choice: Degradation, path: str) -> Message:
    """State the path and the model by which a parameter is projected, to be printed beside the verdict."""
    if path == LEARNT:
        return Message(
            "{parameter} is projected along one curve learnt from the lot: each unit goes the same way at its "
            "own pace.",
            parameter=name,
        )
    model = choice.definition.assumes and choice.definition.assumes.filled(rate=choice.rate)
    return Message("{parameter} is projected on the {path} path: {model}.", parameter=name, path=path, model=model)
