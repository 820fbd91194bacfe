import math

import numpy as np
import pytest
from scipy import optimize, stats

from relpipe.calc import Population, failure_distribution, fit_early_failures
from relpipe.errors import InputError
from relpipe.stats.life.families import LOGNORMAL, WEIBULL
from relpipe.stats.screening.early_failures import fit_weak_units
from relpipe.stats.screening.mixture import Model, Rows
from relpipe.stats.screening.profile_bounds import EquivalentSample, likelihood_drop
from tests.stats.screening.lots import THERMAL, WITH_WEAR_OUT, lives, observed

PLAIN = Population(0.06, THERMAL)
READOUTS = [25, 50, 100, 200, 500, 1000, 2000, 3000]


@pytest.mark.parametrize("weak", [LOGNORMAL, WEIBULL])
@pytest.mark.parametrize("main", [None, LOGNORMAL, WEIBULL])
@pytest.mark.parametrize("readouts", [None, READOUTS])
def test_the_gradient_matches_differences(weak, main, readouts):
    model = Model(Rows.of(observed(lives(PLAIN, 300, 0), 3000, readouts)), weak, main)
    theta = np.array([-2.5, 5.3, 0.1, 9.5, -0.3][: 5 if main else 3])
    steps = 1e-4 * np.eye(len(theta))
    differences = [(model.evaluate(theta + step)[0] - model.evaluate(theta - step)[0]) / 2e-4 for step in steps]
    assert model.evaluate(theta)[1] == pytest.approx(differences, rel=1e-4, abs=1e-4)


def test_the_fit_and_its_bound_match_a_direct_profile():
    times = lives(PLAIN, 500, 3)
    seen, survivors = np.log(times[times < 900]), np.sum(times >= 900)

    def misfit(p, mu, sigma):
        surviving = 1 - p * stats.norm.cdf(math.log(900), mu, sigma)
        return -np.sum(math.log(p) + stats.norm.logpdf(seen, mu, sigma)) - survivors * math.log(surviving)

    peak = optimize.minimize(lambda x: misfit(*x), [0.05, 5, 1], method="Nelder-Mead", options={"xatol": 1e-6})
    early = fit_weak_units(observed(times, 900), "lognormal")
    found = early.fit.population
    assert (found.weak_fraction, found.weak.mu, found.weak.sigma) == pytest.approx(peak.x, rel=1e-3)

    bound = math.log(early.fit.quantile(0.99, 0.9).upper)
    held = optimize.minimize(lambda x: misfit(x[0], bound - 2.326348 * x[1], x[1]), [0.06, 1], method="Nelder-Mead")
    assert held.fun - peak.fun == pytest.approx(
        likelihood_drop(0.95, 1, EquivalentSample(len(seen), 0.99)), abs=0.01
    )


def test_with_every_defect_seen_the_bound_is_the_tabled_tolerance_limit():
    logs = 5 + 0.8 * stats.norm.ppf((np.arange(10) + 0.5) / 10)
    early = fit_early_failures(
        [*np.exp(logs), 1e7], status=[1] * 10 + [0], count=[1] * 10 + [490], distribution="lognormal"
    )
    limit = math.exp(logs.mean() + 3.981 * logs.std(ddof=1))  # n = 10, 99% of the population, 95% confidence
    assert limit <= early.screen(confidence=0.8).recommended < 1.01 * limit  # few failures: a quarter of the risk


@pytest.mark.parametrize("readouts", [None, [*READOUTS, 5000, 6500, 8000]])
def test_a_large_lot_gives_back_the_truth(readouts):
    early = fit_weak_units(observed(lives(WITH_WEAR_OUT, 50_000, 0), 8000, readouts))
    screen, estimates = early.screen(), early.estimates(confidence=0.99)
    truths = {"weak_fraction": 0.06, "weak_mu": 5.1614, "weak_sigma": 0.8225, "main_b10": 7976.3}
    for name, truth in truths.items():
        assert estimates[name].lower < truth < estimates[name].upper < 1.2 * estimates[name].lower
    assert screen.duration.value == pytest.approx(1181.8, rel=0.08)
    assert screen.duration.value < screen.recommended < screen.duration.upper


def test_the_unit_of_time_does_not_matter():
    times = lives(WITH_WEAR_OUT, 500, 2)
    hours, seconds = (fit_weak_units(observed(times * k, 8000 * k)).screen().duration for k in (1, 3600))
    assert np.array([seconds.value, seconds.lower, seconds.upper]) / 3600 == pytest.approx(
        [hours.value, hours.lower, hours.upper], rel=0.01
    )


def single(**weibull):
    return failure_distribution("weibull", **weibull).quantile((np.arange(300) + 0.5) / 300)


@pytest.mark.parametrize(
    ("sample", "says"),
    [
        (observed(np.full(50, np.inf), 100), "seen: 0"),
        (observed(np.array([3.0, 9, 20, 40, *[np.inf] * 90]), 1000), "seen: 4"),
        (observed(single(shape=3, scale=4000), 3000), "does not fall"),
        (observed(single(shape=0.5, scale=1e5), 3000), "not been seen to die out"),
        (observed(single(shape=1.5, scale=100), 1e6), "add the survivors"),
        (observed(lives(PLAIN, 500, 0), 6000, [3000, 4000, 5000, 6000]), "Read out more often"),
        (observed(lives(Population(0.8, THERMAL), 100, 0), 9000), "Over half"),
    ],
)
def test_data_that_support_no_screen_say_why(sample, says):
    screen = fit_weak_units(sample).screen()
    assert (screen.recommended, screen.duration.value) == (None, None)
    assert says in str(screen.problem)


def test_a_screen_far_beyond_the_test_is_refused_and_one_just_beyond_is_flagged():
    early = fit_weak_units(observed(lives(PLAIN, 500, 3), 1500), "lognormal")
    assert early.screen().recommended >= early.screen().duration.upper  # a quarter of the 10% risk
    assert "longer than the test" in str(early.screen().warnings[0])
    far = early.screen(fraction=0.99999, confidence=0.99)
    assert (far.recommended, far.duration.upper) == (None, None)
    assert far.duration.lower < far.duration.value


def test_bad_input():
    with pytest.raises(InputError, match="not 'gamma'"):
        fit_early_failures([1, 2], status=[1, 0], distribution="gamma")
    with pytest.raises(InputError):
        fit_early_failures([1, -2], status=[1, 0])
    with pytest.raises(InputError, match="fraction"):
        fit_early_failures([1, 2], status=[1, 0]).screen(fraction=99)
