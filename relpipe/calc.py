"""The planning calculators: what `relpipe calc` prints, as functions that return frozen results.

- Acceleration and test time: `acceleration`.
- Demonstration tests: `demonstration` for a reliability, `rate_demonstration` for a FIT or an MTBF.
- Constant failure rates: `failure_rate` from a test, `series_system` from a list of `Part`.
- Test design: `expected_precision` of a list of `PlannedLeg`, `readout_times`, `destructive_samples`.
- Stress screens: `screen_duration` and `screen_pair` from a `failure_distribution`, or `fit_early_failures` from a
  lot's own failures.
- Burn-in: `burn_in`, with `Population` and `BurnInCosts`.

Temperatures are in °C and humidity is in %RH. Fractions and confidences lie between 0 and 1. An impossible value
raises InputError; a doubtful one gives a sentence in the result's `warnings`. docs/planning.md is the manual.
"""

from relpipe.stats.planning.acceleration import acceleration
from relpipe.stats.planning.demonstration import demonstration
from relpipe.stats.planning.precision import PlannedLeg, expected_precision
from relpipe.stats.planning.rates import Part, failure_rate, rate_demonstration, series_system
from relpipe.stats.planning.schedule import destructive_samples, readout_times
from relpipe.stats.screening.burn_in import BurnInCosts, burn_in
from relpipe.stats.screening.early_failures import fit_early_failures
from relpipe.stats.screening.populations import Population, failure_distribution
from relpipe.stats.screening.screens import screen_duration, screen_pair

__all__ = [
    "BurnInCosts",
    "Part",
    "PlannedLeg",
    "Population",
    "acceleration",
    "burn_in",
    "demonstration",
    "destructive_samples",
    "expected_precision",
    "failure_distribution",
    "failure_rate",
    "fit_early_failures",
    "rate_demonstration",
    "readout_times",
    "screen_duration",
    "screen_pair",
    "series_system",
]
