"""The back-test of one parameter, and the warning when it goes badly."""

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.degradation.study import ParameterReadings
from relpipe.lot.types.degradation import BackTest
from relpipe.messages import Message
from relpipe.plan.models import Degradation
from relpipe.stats.degradation.back_test import back_test
from relpipe.stats.degradation.paths import PATHS

_LARGE_BIAS = 0.25
"""As a share of the change since the first reading."""
_CLEAR_BIAS = 3.0
"""In standard errors."""


def run_back_test(measured: ParameterReadings, choice: Degradation) -> tuple[BackTest | None, list[Finding]]:
    panel, path = measured.panel, measured.path(choice)
    misses = back_test(panel, measured.leg, PATHS[path], choice.definition.forecast)
    if misses is None:
        return None, []
    errors = np.clip(misses.error, -1e150, 1e150)
    count, rms, change = len(errors), np.sqrt(np.mean(errors**2)), np.sqrt(np.mean(misses.change**2))
    result = BackTest(
        fitted_until=misses.fitted_until,
        predicted_at=float(misses.time.max()),
        units=count,
        bias=float(errors.mean()),
        rms_error=float(rms),
        relative_error=float(rms / change) if change else None,
    )
    bias = abs(result.bias)
    if (
        count < 3
        or not change
        or bias <= max(_LARGE_BIAS * change, _CLEAR_BIAS * errors.std(ddof=1) / np.sqrt(count))
    ):
        return result, []
    text = Message(
        "Fitted to the first half of the test, the {path} path misses the last readouts of {parameter} by "
        "{share:.0%} of their change, on average. Projections further out may be as far off.",
        path=path,
        parameter=measured.name,
        share=bias / change,
    )
    return result, [Finding("back-test", "warning", text)]
