"""A lot's weak subpopulation, fitted from its failures and survivors, and the screen that removes it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relpipe.errors import InputError
from relpipe.messages import Message
from relpipe.stats.arguments import require_confidence, require_fraction
from relpipe.stats.conditions import Conditions
from relpipe.stats.estimate import Estimate, Floats, one_sided
from relpipe.stats.life.columns import Columns
from relpipe.stats.life.families import LOGNORMAL, WEIBULL
from relpipe.stats.life.sample import Sample
from relpipe.stats.screening.mixture import SPREADS, Peak, Rows, peaks, single_population
from relpipe.stats.screening.populations import Population
from relpipe.stats.screening.profile_bounds import Like, Quantity, Region, score

FEWEST_EARLY = 5
FARTHEST_PROJECTION = 6
"""No screen is recommended that is more than this many times as long as the test."""
_FAMILIES = {"auto": (LOGNORMAL, WEIBULL), "lognormal": (LOGNORMAL,), "weibull": (WEIBULL,)}
_EVIDENCE = 3.5
"""What a weak subpopulation must add to the log-likelihood of a single population, beyond any penalty."""
_FEWEST_TIMES = 3
_LEVELLED = 0.9
_MUCH_LIFE = 0.2
_ENOUGH_EARLY = 15
_THIN_RISK = 0.25
"""The share of the stated risk taken with few early failures, or if the test may not have outlasted them.

Such a test gives a screen only when its failures look early, which they often do by chance.
"""


@dataclass(frozen=True, slots=True)
class FittedScreen:
    duration: Estimate
    """The time by which the fraction of the defects have shown, with two-sided bounds."""
    recommended: float | None
    """Its one-sided upper bound, rounded up: the screen to run. None if the data support none."""
    problem: Message | None
    warnings: tuple[Message, ...] = ()


@dataclass(frozen=True, slots=True)
class WeakFit:
    """A weak subpopulation that the data show."""

    region: Region = field(repr=False)
    population: Population
    early_failures: float
    """How many of the failures the fit puts down to latent defects."""
    later_failures: float

    def like(self, fraction: float) -> Like:
        return Like(self.early_failures, fraction)

    def quantile(self, fraction: float, confidence: float) -> Estimate:
        return self.region.estimate(_time_to(fraction), confidence, like=self.like(fraction))

    def longest(self, fraction: float, confidence: float) -> float:
        """The one-sided upper bound on the time by which `fraction` of the defects have shown."""
        return self.region.bound(_time_to(fraction), 1, confidence, self.like(fraction))

    def main_b10(self, confidence: float) -> Estimate:
        """The good units' B10 life, if the data show any of them failing."""
        if self.population.main is None:
            return Estimate()
        return self.region.estimate(_main_b10, confidence, like=Like(self.later_failures, 0.1))

    def removed_band(self, times: Floats, fraction: float, confidence: float) -> tuple[Floats, Floats]:
        """Bounds on the share removed by each time: the envelope of the fits that bound three quantiles."""
        curves = [
            population.weak.cdf(times)
            for share in (0.2, 0.7, fraction)
            for side in (-1, 1)
            for population in self.region.edges(_time_to(share), side, one_sided(confidence, 2), self.like(share))
        ]
        return np.min(curves, axis=0), np.max(curves, axis=0)

    def estimates(self, confidence: float) -> dict[str, Estimate]:
        """The weak distribution's parameters are bounded within its own family; the rest over all models."""
        return {
            "weak_fraction": self.region.estimate(lambda each: each.weak_fraction, confidence),
            "weak_median": self.quantile(0.5, confidence),
            **{f"weak_{name}": value for name, value in self._parameters(confidence).items()},
            "main_b10": self.main_b10(confidence),
        }

    def _parameters(self, confidence: float) -> dict[str, Estimate]:
        family = self.region.best.model.weak
        own = Region([peak for peak in self.region.peaks if peak.model.weak is family])
        scale = own.estimate(_time_to(float(family.cdf(0.0))), confidence, like=self.like(float(family.cdf(0.0))))
        sigma = own.estimate(lambda each: each.weak.sigma, confidence, like=self.like(1.0))
        low, high = (
            end if end and SPREADS[0] * 1.001 < end < SPREADS[1] / 1.001 else None
            for end in (sigma.lower, sigma.upper)
        )
        if family.extreme_value:
            return {"shape": Estimate(*(end and 1 / end for end in (sigma.value, high, low))), "scale": scale}
        mu = Estimate(*(math.log(end) if end else None for end in (scale.value, scale.lower, scale.upper)))
        return {"mu": mu, "sigma": Estimate(sigma.value, low, high)}


@dataclass(frozen=True, slots=True)
class EarlyFailures:
    """`fit` is None when the data show no weak subpopulation, and `problem` then says why."""

    sample: Sample = field(repr=False)
    fit: WeakFit | None
    problem: Message | None

    @property
    def last_age(self) -> float:
        return float(self.sample.last_seen.max(initial=0))

    def estimates(self, *, confidence: float = 0.95) -> dict[str, Estimate]:
        """The weak fraction and distribution, and the good units' B10, with two-sided bounds."""
        require_confidence(confidence)
        return {} if self.fit is None else self.fit.estimates(confidence)

    def screen(
        self, *, fraction: float = 0.99, confidence: float = 0.9, bounds_confidence: float = 0.95
    ) -> FittedScreen:
        """The screen that removes `fraction` of the latent defects, with one-sided `confidence`."""
        require_fraction(fraction=fraction)
        require_confidence(confidence)
        require_confidence(bounds_confidence)
        if self.fit is None:
            return FittedScreen(Estimate(), None, self.problem)
        duration = self.fit.quantile(fraction, bounds_confidence)
        longest = self.fit.longest(fraction, 1 - (1 - confidence) * _THIN_RISK)
        if longest <= self.last_age and self.fit.early_failures >= _ENOUGH_EARLY:
            longest = self.fit.longest(fraction, confidence)
        if longest <= FARTHEST_PROJECTION * self.last_age:
            longest = _rounded_up(longest)
            return FittedScreen(duration, longest, None, tuple(self._warnings(self.fit, longest)))
        problem = Message(
            "The data cannot rule out defects that show long after the test's end at {end}. "
            "Run the test longer, or test more units.",
            end=self.last_age,
        )
        return FittedScreen(Estimate(duration.value, duration.lower), None, problem)

    def _warnings(self, fit: WeakFit, duration: float) -> Iterator[Message]:
        if duration > self.last_age:
            yield Message(
                "The screen is longer than the test, which ended at {end}. It rests on the fitted tail, "
                "and what it does to good units has not been seen.",
                end=self.last_age,
            )
        if (used := duration / _main_b10(fit.population)) > _MUCH_LIFE:
            yield Message(
                "The screen uses up about {share}% of the good units' B10 life. "
                "Consider removing a smaller fraction, or a stress that wears good units less.",
                share=100 * used,
            )


def fit_early_failures(
    data: Any,
    status: ArrayLike | None = None,
    *,
    time_upper: ArrayLike | None = None,
    count: ArrayLike | None = None,
    distribution: str = "auto",
) -> EarlyFailures:
    """Fit a weak subpopulation to the failures and survivors of one leg, given as for `fit_life`.

    `distribution` is that of the weak units: weibull, lognormal, or auto for bounds that allow for either.
    """
    lower, upper, counts = Columns(data, {"status": status, "time_upper": time_upper, "count": count}).lives()
    sample = Sample.of(lower, upper, counts, np.zeros(len(lower), np.intp), Conditions.alike())
    return fit_weak_units(sample.merged(), distribution)


def fit_weak_units(sample: Sample, distribution: str = "auto") -> EarlyFailures:
    """Fit a weak subpopulation, with and without a main one, and keep it only if the data demand it."""
    if distribution not in _FAMILIES:
        raise InputError(f"Early failures are fitted by {', '.join(_FAMILIES)}, not {distribution!r}.")
    if sample.failures < FEWEST_EARLY:
        return EarlyFailures(sample, None, _too_few(sample.failures))
    if len(times := np.unique(sample.upper[sample.failed])) < _FEWEST_TIMES:
        return EarlyFailures(sample, None, _too_close(float(times[-1])))
    rows = Rows.of(sample)
    mains = (None, WEIBULL, LOGNORMAL)
    region = Region(
        [peak for weak in _FAMILIES[distribution] for main in mains for peak in peaks(rows, weak, main)]
    )
    single = [single_population(rows, family) for family in (WEIBULL, LOGNORMAL)]
    if not region.peaks or score(region.best) - max(peak.height for peak in single) < _EVIDENCE:
        return EarlyFailures(sample, None, _one_population(sample, single[0]))
    population = region.best.population
    early = sample.count * _chance_of_weak(population, sample)
    fit = WeakFit(region, population, float(early.sum()), sample.failures - float(early.sum()))
    problem = _unsupported(sample, fit, early)
    return EarlyFailures(sample, None if problem else fit, problem)


def share_of_life(duration: float | None, life: Estimate) -> Estimate:
    """How much of a life a screen uses up."""
    if duration is None:
        return Estimate()
    return Estimate(*(duration / end if end else None for end in (life.value, life.upper, life.lower)))


def _time_to(fraction: float) -> Quantity:
    return lambda population: float(population.weak.quantile(fraction))


def _main_b10(population: Population) -> float:
    return math.inf if population.main is None else float(population.main.quantile(0.1))


def _rounded_up(duration: float) -> float:
    """To three digits, so that the printed figure still holds."""
    place = math.floor(math.log10(duration)) - 2
    return float(f"{math.ceil(duration / 10.0**place)}e{place}")


def _chance_of_weak(population: Population, sample: Sample) -> Floats:
    """For each row, the chance that it is the failure of a latent defect."""
    ends = np.array([sample.lower * (1 - 1e-6), sample.last_seen])
    weak = -np.diff(np.log1p(-population.weak_fraction * population.weak.cdf(ends)), axis=0)[0]
    main = -np.diff(np.log1p(-np.minimum(population.worn_out(ends), 1 - 1e-16)), axis=0)[0]
    return sample.failed * weak / (weak + main + 1e-300)


def _too_few(failures: float) -> Message:
    return Message(
        "Early failures seen: {count}. At least {fewest} are needed to tell when latent defects show. "
        "Test more units.",
        count=round(failures),
        fewest=FEWEST_EARLY,
    )


def _too_close(last: float) -> Message:
    return Message(
        "The early failures were all found by {last}, too close together to show how they are spread. "
        "Read out more often early in the test.",
        last=last,
    )


def _one_population(sample: Sample, weibull: Peak) -> Message:
    if sample.failed.all():
        return Message(
            "Every unit failed, and the failures fit one population. "
            "If the table lists only the failures, add the survivors as censored rows."
        )
    if weibull.population.weak.sigma > 1:
        return _not_levelled(sample)
    return Message(
        "The failures fit one population whose hazard does not fall, so a screen would only use up good life."
    )


def _not_levelled(sample: Sample) -> Message:
    return Message(
        "The early failures have not been seen to die out by {end}, so the number of latent defects is unknown. "
        "Run the test until they do, or test more units.",
        end=float(sample.last_seen.max()),
    )


def _unsupported(sample: Sample, fit: WeakFit, early: Floats) -> Message | None:
    weak = fit.population.weak
    if fit.population.weak_fraction > 0.5:
        return Message(
            "Over half of the units fail early. That is the product's own life, not a weak subpopulation."
        )
    if round(fit.early_failures) < FEWEST_EARLY:
        return _too_few(fit.early_failures)
    times = np.unique(sample.upper[early > 0.5 * sample.count])
    if len(times) < _FEWEST_TIMES or weak.sigma < SPREADS[0] * 1.001:
        return _too_close(float(times.max(initial=float(weak.quantile(0.5)))))
    if weak.cdf(sample.last_seen.max()) < _LEVELLED or weak.sigma > SPREADS[1] / 1.001:
        return _not_levelled(sample)
    return None
