"""Fit a lot's weak subpopulation from its failures and survivors, and find the screen that removes it."""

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
from relpipe.stats.screening.profile_bounds import EquivalentSample, Quantity, Region, penalised_likelihood

FEWEST_EARLY = 5
FARTHEST_PROJECTION = 6
"""No screen is recommended that is more than this many times as long as the test."""
_FAMILIES = {"auto": (LOGNORMAL, WEIBULL), "lognormal": (LOGNORMAL,), "weibull": (WEIBULL,)}
_EVIDENCE = 3.5
"""What a weak subpopulation must add to the log-likelihood of a single population, beyond any penalty."""
_FEWEST_TIMES = 3
_LEVELLED = 0.9
"""The early failures have died out if the fit says that this share of the defects showed during the test."""
_MUCH_LIFE = 0.2
"""A screen gets a warning if it uses more than this share of the good units' B10 life."""
_ENOUGH_EARLY = 15
_REDUCED_RISK = 0.25
"""The share of the stated risk taken with few early failures, or if the test may not have outlasted them.

Such a test gives a screen only when its failures look early, which they often do by chance.
"""


@dataclass(frozen=True, slots=True)
class FittedScreen:
    """The result of `EarlyFailures.screen`. Times are in the unit of the fitted data.

    Attributes:
        duration: The time by which the fraction of the defects have shown, with two-sided bounds.
        recommended: The screen to run: the one-sided upper bound on that time, rounded up to three digits. None if
            the data support no screen.
        problem: Why there is no screen, or None if there is one.
        warnings: Sentences on a screen that is longer than the test, or that uses much of the good units' life.
    """

    duration: Estimate
    recommended: float | None
    problem: Message | None
    warnings: tuple[Message, ...] = ()


@dataclass(frozen=True, slots=True)
class WeakFit:
    """A weak subpopulation that the data show, with bounds on what follows from it."""

    region: Region = field(repr=False)
    population: Population
    early_failures: float
    """How many of the failures the fit puts down to latent defects."""
    later_failures: float

    def like(self, fraction: float) -> EquivalentSample:
        """Return the complete sample's quantile that is about as well known as this quantile of the defects."""
        return EquivalentSample(self.early_failures, fraction)

    def time_to(self, fraction: float) -> Quantity:
        """Return the time by which `fraction` of the defects have shown, as a quantity to bound."""
        return Quantity(lambda each: float(each.weak.quantile(fraction)), self.like(fraction))

    def quantile(self, fraction: float, confidence: float) -> Estimate:
        """Return the time by which `fraction` of the defects have shown, with two-sided bounds."""
        return self.region.estimate(self.time_to(fraction), confidence)

    def longest(self, fraction: float, confidence: float) -> float:
        """Return the one-sided upper bound on the time by which `fraction` of the defects have shown."""
        return self.region.bound(self.time_to(fraction), 1, confidence)

    def removed_band(self, times: Floats, fraction: float, confidence: float) -> tuple[Floats, Floats]:
        """Return bounds on the share removed by each time: the envelope of the fits that bound three quantiles."""
        curves = [
            population.weak.cdf(times)
            for share in (0.2, 0.7, fraction)
            for side in (-1, 1)
            for population in self.region.edges(self.time_to(share), side, one_sided(confidence, 2))
        ]
        return np.min(curves, axis=0), np.max(curves, axis=0)

    def estimates(self, confidence: float) -> dict[str, Estimate]:
        """Return the estimates by name, with two-sided bounds.

        The weak distribution's parameters are bounded within its own family, and the rest over all the models.
        `main_b10` is empty if the best model has no main population.
        """
        main_b10 = Quantity(_main_b10, EquivalentSample(self.later_failures, 0.1))
        return {
            "weak_fraction": self.region.estimate(Quantity(lambda each: each.weak_fraction), confidence),
            "weak_median": self.quantile(0.5, confidence),
            **self._parameters(confidence),
            "main_b10": Estimate() if self.population.main is None else self.region.estimate(main_b10, confidence),
        }

    def _parameters(self, confidence: float) -> dict[str, Estimate]:
        """Return the weak distribution's parameters. A bound on σ at the end of its allowed range is None."""
        family = self.region.best.model.weak
        own = Region([peak for peak in self.region.peaks if peak.model.weak is family])
        scale = own.estimate(self.time_to(float(family.cdf(0.0))), confidence)
        sigma = own.estimate(Quantity(lambda each: each.weak.sigma, self.like(1.0)), confidence)
        low, high = (
            end if end and SPREADS[0] * 1.001 < end < SPREADS[1] / 1.001 else None
            for end in (sigma.lower, sigma.upper)
        )
        if family.extreme_value:
            return {"weak_shape": Estimate(sigma.value, low, high).reciprocal(), "weak_scale": scale}
        mu = Estimate(*(math.log(end) if end else None for end in (scale.value, scale.lower, scale.upper)))
        return {"weak_mu": mu, "weak_sigma": Estimate(sigma.value, low, high)}


@dataclass(frozen=True, slots=True)
class EarlyFailures:
    """The result of `fit_early_failures`, which `burn_in` also takes.

    Attributes:
        sample: The data that were fitted.
        fit: The weak subpopulation, or None if the data show none.
        problem: Why there is no fit, or None if there is one.
    """

    sample: Sample = field(repr=False)
    fit: WeakFit | None
    problem: Message | None

    @property
    def last_age(self) -> float:
        """The greatest age at which any unit was seen: the test's length."""
        return float(self.sample.last_seen.max(initial=0))

    def estimates(self, *, confidence: float = 0.95) -> dict[str, Estimate]:
        """Return the estimates by name, with two-sided profile-likelihood bounds at `confidence`.

        They are `weak_fraction`, `weak_median`, the good units' `main_b10`, and either `weak_shape` and
        `weak_scale` or `weak_mu` and `weak_sigma`. Times are in the unit of the data. The result is empty if there
        is no fit. Raises InputError unless `confidence` is from 0.5 to below 1.
        """
        require_confidence(confidence)
        return {} if self.fit is None else self.fit.estimates(confidence)

    def screen(
        self, *, fraction: float = 0.99, confidence: float = 0.9, bounds_confidence: float = 0.95
    ) -> FittedScreen:
        """Return the screen, at the test's conditions, that removes a fraction of the latent defects.

        The recommended length is a one-sided upper profile-likelihood bound. It is taken at a quarter of the stated
        risk, unless there are 15 early failures and the test clearly outlasted them. No screen is recommended that
        is over six times as long as the test.

        Args:
            fraction: The fraction of the latent defects to remove, between 0 and 1.
            confidence: The one-sided confidence that the recommended screen removes that fraction.
            bounds_confidence: The two-sided confidence of the bounds on `duration`.

        Returns:
            A `FittedScreen`, whose `problem` says why if it recommends none.

        Raises:
            InputError: The fraction or a confidence is out of range.
        """
        require_fraction(fraction=fraction)
        require_confidence(confidence)
        require_confidence(bounds_confidence)
        if self.fit is None:
            return FittedScreen(Estimate(), None, self.problem)
        duration = self.fit.quantile(fraction, bounds_confidence)
        longest = self.fit.longest(fraction, 1 - (1 - confidence) * _REDUCED_RISK)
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
    """Fit a weak subpopulation to the failures and survivors of one leg, by maximum likelihood.

    A share p of the units has a latent defect, and every unit can also fail at random or wear out: S(t) = [1 −
    p·F_weak(t)]·S_main(t). The fit is kept only if it explains the data clearly better than one population does,
    with five or more early failures that have been seen to die out. The data must hold the survivors too.

    Args:
        data, status, time_upper, count: The times and outcomes, as for `fit_life`. Times may be in any one unit,
            but `burn_in` takes them as hours.
        distribution: That of the weak units: `weibull`, `lognormal`, or `auto` for bounds that allow for either.

    Returns:
        An `EarlyFailures`, with `estimates()` and `screen()`. Data that show no weak subpopulation are not an
        error: its `problem` then says why.

    Raises:
        InputError: A row or the distribution is wrong.

    Example:
        >>> early = [2, 3, 4, 5, 6, 7, 9, 11, 14, 18, 24, 35]
        >>> lot = fit_early_failures([*early, 500], [1] * 12 + [0], count=[1] * 12 + [388])
        >>> round(lot.estimates()["weak_fraction"].value, 3)
        0.03
        >>> round(lot.screen(fraction=0.9).recommended)
        69

    References:
        Chan and Meeker, A failure-time model for infant-mortality and wearout failure modes (1999).
    """
    lower, upper, counts = Columns(data, {"status": status, "time_upper": time_upper, "count": count}).lives()
    sample = Sample.of(lower, upper, counts, np.zeros(len(lower), np.intp), Conditions.unaccelerated())
    return fit_weak_units(sample.merged(), distribution)


def fit_weak_units(sample: Sample, distribution: str = "auto") -> EarlyFailures:
    """Fit a weak subpopulation, with and without a main one, and keep it only if the data demand it."""
    if distribution not in _FAMILIES:
        raise InputError(f"Early failures are fitted by {', '.join(_FAMILIES)}, not {distribution!r}.")
    if sample.failures < FEWEST_EARLY:
        return EarlyFailures(sample, None, _too_few_message(sample.failures))
    if len(times := np.unique(sample.upper[sample.failed])) < _FEWEST_TIMES:
        return EarlyFailures(sample, None, _too_close_message(float(times[-1])))
    rows = Rows.of(sample)
    mains = (None, WEIBULL, LOGNORMAL)
    region = Region(
        [peak for weak in _FAMILIES[distribution] for main in mains for peak in peaks(rows, weak, main)]
    )
    single = [single_population(rows, family) for family in (WEIBULL, LOGNORMAL)]
    if not region.peaks or penalised_likelihood(region.best) - max(peak.height for peak in single) < _EVIDENCE:
        return EarlyFailures(sample, None, _one_population_message(sample, single[0]))
    population = region.best.population
    early = sample.count * _chance_of_weak(population, sample)
    fit = WeakFit(region, population, float(early.sum()), sample.failures - float(early.sum()))
    problem = _reason_to_reject(sample, fit, early)
    return EarlyFailures(sample, None if problem else fit, problem)


def _main_b10(population: Population) -> float:
    return math.inf if population.main is None else float(population.main.quantile(0.1))


def _rounded_up(duration: float) -> float:
    """Round up to three significant digits, so that the printed figure still holds."""
    place = math.floor(math.log10(duration)) - 2
    return float(f"{math.ceil(duration / 10.0**place)}e{place}")


def _chance_of_weak(population: Population, sample: Sample) -> Floats:
    """Return, for each row, the chance that it is the failure of a latent defect."""
    ends = np.array([sample.lower * (1 - 1e-6), sample.last_seen])
    weak = -np.diff(np.log1p(-population.weak_fraction * population.weak.cdf(ends)), axis=0)[0]
    main = -np.diff(np.log1p(-np.minimum(population.worn_out(ends), 1 - 1e-16)), axis=0)[0]
    return sample.failed * weak / (weak + main + 1e-300)


def _too_few_message(failures: float) -> Message:
    return Message(
        "Early failures seen: {count}. At least {fewest} are needed to tell when latent defects show. "
        "Test more units.",
        count=round(failures),
        fewest=FEWEST_EARLY,
    )


def _too_close_message(last: float) -> Message:
    return Message(
        "The early failures were all found by {last}, too close together to show how they are spread. "
        "Read out more often early in the test.",
        last=last,
    )


def _one_population_message(sample: Sample, weibull: Peak) -> Message:
    """Explain why failures that one population fits give no screen."""
    if sample.failed.all():
        return Message(
            "Every unit failed, and the failures fit one population. "
            "If the table lists only the failures, add the survivors as censored rows."
        )
    if weibull.population.weak.sigma > 1:
        return _not_levelled_message(sample)
    return Message(
        "The failures fit one population whose hazard does not fall, so a screen would only use up good life."
    )


def _not_levelled_message(sample: Sample) -> Message:
    return Message(
        "The early failures have not been seen to die out by {end}, so the number of latent defects is unknown. "
        "Run the test until they do, or test more units.",
        end=float(sample.last_seen.max()),
    )


def _reason_to_reject(sample: Sample, fit: WeakFit, early: Floats) -> Message | None:
    """Return why the fitted weak subpopulation cannot be trusted, or None if it can."""
    weak = fit.population.weak
    if fit.population.weak_fraction > 0.5:
        return Message(
            "Over half of the units fail early. That is the product's own life, not a weak subpopulation."
        )
    if round(fit.early_failures) < FEWEST_EARLY:
        return _too_few_message(fit.early_failures)
    times = np.unique(sample.upper[early > 0.5 * sample.count])
    if len(times) < _FEWEST_TIMES or weak.sigma < SPREADS[0] * 1.001:
        return _too_close_message(float(times.max(initial=float(weak.quantile(0.5)))))
    if weak.cdf(sample.last_seen.max()) < _LEVELLED or weak.sigma > SPREADS[1] / 1.001:
        return _not_levelled_message(sample)
    return None
