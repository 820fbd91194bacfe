"""The accelerated life fit and the mixed model, beside likelihoods written out here and maximised by SciPy."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from relpipe import fit_degradation, fit_life

BOLTZMANN = 8.617333262e-5
"""In eV/K."""


def inverse_kt(celsius):
    return 1 / (BOLTZMANN * (np.asarray(celsius) + 273.15))


def peak(log_likelihood, start):
    with np.errstate(all="ignore"):  # The first trial step may go where the likelihood underflows.
        found = optimize.minimize(lambda point: -log_likelihood(point), start, method="BFGS", jac="3-point")
    assert np.abs(found.jac).max() < 1e-3
    return found.x


def inverse_information(log_likelihood, point, step=1e-4):
    def curvature(a, b):
        corners = [log_likelihood(point + i * a + j * b) * i * j for i in (1, -1) for j in (1, -1)]
        return sum(corners) / (4 * step**2)

    steps = step * np.eye(len(point))
    return np.linalg.inv([[-curvature(a, b) for a in steps] for b in steps])


@pytest.mark.parametrize("inspected", [False, True], ids=["exact times", "intervals"])
@pytest.mark.parametrize(("distribution", "errors"), [("weibull", stats.gumbel_l), ("lognormal", stats.norm)])
def test_a_censored_fit_with_two_stresses(distribution, errors, inspected):
    """ln T = μ + Ea·Δ(1/kT) − n·Δ(ln V) + σ·ε, with each Δ taken from use. The test ends at 1,500 h."""
    celsius, volts = np.repeat([[85, 85, 125, 125], [10, 20, 10, 20]], 15, axis=1)
    design = np.c_[np.ones(60), inverse_kt(celsius) - inverse_kt(40), -np.log(volts / 5)]
    lives = np.exp(design @ [12, 0.6, 1.5] + 0.5 * errors.rvs(size=60, random_state=1))
    failed = lives < 1500
    time = np.where(failed, lives // 50 * 50 if inspected else lives, 1500)
    table = pd.DataFrame({"time": time, "status": failed, "temperature": celsius, "voltage": volts})
    if inspected:
        table["time_upper"] = np.where(failed, time + 50, np.nan)

    def log_likelihood(point):
        log_life = errors(design @ point[:3], np.exp(point[3]))
        lower = np.log(np.maximum(time, 1e-300))
        if inspected:
            failing = np.log((log_life.sf(lower) - log_life.sf(np.log(time + 50)))[failed])
        else:
            failing = (log_life.logpdf(lower) - lower)[failed]
        return failing.sum() + log_life.logsf(lower)[~failed].sum()

    best = peak(log_likelihood, [12, 0.6, 1.5, np.log(0.5)])
    covariance = inverse_information(log_likelihood, best)
    spread = errors.ppf(0.1) * np.exp(best[3])
    gradient, sides = np.array([1, 0, 0, spread]), np.array([0, -1, 1]) * stats.norm.ppf(0.975)
    laws, use = {"temperature": "arrhenius", "voltage": "power"}, {"temperature": 40, "voltage": 5}
    fit = fit_life(table, distribution=distribution, acceleration=laws, use=use, bounds="wald")

    assert 0 < (~failed).sum() < 30
    assert fit.log_likelihood == pytest.approx(log_likelihood(best), abs=1e-7)
    for place, name in ((1, "activation_energy"), (2, "voltage_exponent")):
        found = fit.estimates()[name]
        expected = best[place] + sides * covariance[place, place] ** 0.5
        assert [found.value, found.lower, found.upper] == pytest.approx(expected, rel=1e-4)
    b10, expected = fit.quantile(0.1), np.exp(best[0] + spread + sides * (gradient @ covariance @ gradient) ** 0.5)
    assert [b10.value, b10.lower, b10.upper] == pytest.approx(expected, rel=1e-4)
    assert np.diag(fit.covariance) == pytest.approx(np.diag(covariance), rel=1e-4)


@pytest.mark.parametrize("accelerated", [False, True], ids=["one leg", "three legs"])
def test_the_mixed_model(accelerated):
    """A reading is start + rate·AF·t + error, with start and rate jointly normal. Time is in 1,000 h."""
    rng = np.random.default_rng(2)
    time, celsius = np.arange(6.0), np.repeat([70, 80, 90] if accelerated else [70] * 3, 6)
    distance = inverse_kt(70) - inverse_kt(celsius)
    start, rate = rng.multivariate_normal([100, 1], [[0.25, 0.03], [0.03, 0.04]], 18).T
    values = start[:, None] + np.outer(rate * np.exp(0.5 * distance), time) + rng.normal(0, 0.2, (18, 6))

    def between_units(point):
        root = np.array([[point[2], 0], [point[3], point[4]]])
        return root @ root.T

    def log_likelihood(point):
        total = 0
        for level in np.unique(distance):
            design = np.c_[np.ones(6), time * np.exp(point[6] * level)]
            covariance = design @ between_units(point) @ design.T + np.exp(2 * point[5]) * np.eye(6)
            total += (
                stats.multivariate_normal(design @ point[:2], covariance).logpdf(values[distance == level]).sum()
            )
        return total

    best = peak(log_likelihood, [100, 1, 0.5, 0.06, 0.2, np.log(0.2), 0.5])

    def share_failed(age):
        line = np.array([1, age])
        return stats.norm.sf(110, line @ best[:2], (line @ between_units(best) @ line) ** 0.5)

    data = {"unit": np.repeat(np.arange(18), 6), "time": np.tile(time, 18), "value": values.ravel()}
    law = {"acceleration": {"temperature": "arrhenius"}, "use": {"temperature": 70}} if accelerated else {}
    data["temperature"] = np.repeat(celsius, 6)
    life = fit_degradation(data, fails={"above": 110}, method="mixed", path="linear", **law).life

    for fraction, found in ((0.1, life.b10), (0.5, life.median)):
        expected = optimize.brentq(lambda age, fraction=fraction: share_failed(age) - fraction, 1, 100)
        assert found.value == pytest.approx(expected, rel=1e-4)
    if accelerated:
        assert life.estimates["activation_energy"].value == pytest.approx(best[6], rel=1e-4)
