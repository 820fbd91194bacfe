"""The scaled coordinates in which a life model is fitted.

The parameters are θ = (γ, τ), with τ = 1/σ and γ = (location, slopes)/σ. Then z = τ·y − γ·x is linear in θ
and the log-likelihood is concave (Burridge, 1981), so a peak that is found is the only one.
"""

from dataclasses import dataclass

import numpy as np

from relpipe.stats.estimate import Floats, Indices
from relpipe.stats.life.families import Family
from relpipe.stats.life.likelihood.matrices import eigen
from relpipe.stats.life.sample import Sample

_RANK_TOLERANCE = 1e-7


@dataclass(frozen=True, slots=True)
class CoordinateFrame:
    """The centring and scaling that take one sample's ages to y, and its covariates to x."""

    family: Family
    origin: float
    unit: float
    """y is (log age − origin), or for the normal distribution (age − origin)/unit."""
    centre: Floats
    basis: Floats
    """x is (covariates − centre) @ basis: one column for each direction in which the legs differ."""
    confounded: Floats
    """Rows that measure how far a change of covariates leaves those directions, which the legs cannot estimate."""

    @classmethod
    def of(cls, sample: Sample, family: Family) -> "CoordinateFrame":
        """Centre on the sample's ages (up to 1,000 of them) and on the stresses that its units reached."""
        some = slice(None, None, 1 + len(sample.leg) // 1000)
        lower = sample.lower[some]
        ages = sample.conditions.ages(lower if lower.all() else sample.last_seen[some], sample.leg[some])
        y = np.log(ages) if family.logarithmic else ages
        origin = float(y.sum()) / len(y)
        unit = 1.0 if family.logarithmic else float(y.std()) or origin
        if not sample.conditions.estimated:
            return cls(family, origin, unit, np.empty(0), np.empty((0, 0)), np.empty((0, 0)))
        return cls(family, origin, unit, *_directions(sample.conditions.covariates[sample.reached()]))

    def y(self, ages: Floats) -> Floats:
        """Convert ages to y."""
        return np.log(ages) - self.origin if self.family.logarithmic else (ages - self.origin) / self.unit

    def age(self, y: Floats) -> Floats:
        """Convert y to ages."""
        return np.exp(y + self.origin) if self.family.logarithmic else y * self.unit + self.origin

    def x(self, covariates: Floats) -> Floats:
        """Convert covariates to x."""
        return (covariates - self.centre) @ self.basis

    def can_estimate(self, change: Floats) -> bool:
        """Return whether the legs can estimate the effect of this change of covariates."""
        return bool(
            np.all(np.abs(self.confounded @ change) <= 1e-6 * (np.abs(self.confounded) @ np.abs(change)) + 1e-9)
        )

    def slopes(self, theta: Floats) -> Floats:
        """Return the slopes of log life in the laws' own covariates."""
        return self.basis @ theta[1:-1] / theta[-1]

    def to_centre(self, theta: Floats) -> float:
        """Return the factor that turns an age at use into one at the legs' centre, where the location is γ₀/τ."""
        return float(np.exp(self.centre @ self.slopes(theta)))

    def standardise(self, theta: Floats, ages: Floats) -> Floats:
        """Convert ages at use to standardised residuals."""
        return theta[-1] * self.y(ages * self.to_centre(theta)) - theta[0]

    def z(self, theta: Floats, sample: Sample, time: Floats, leg: Indices) -> Floats:
        """Convert times on test to standardised residuals."""
        return self.standardise(theta, sample.conditions.ages(time, leg, self.slopes(theta)))

    def time(self, theta: Floats, sample: Sample, z: Floats, leg: int) -> Floats:
        """Convert standardised residuals to times on test in one leg: the inverse of `z`."""
        ages = self.age((z + theta[0]) / theta[-1]) / self.to_centre(theta)
        return sample.conditions.times(ages, leg, self.slopes(theta))


def _directions(covariates: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the covariates' centre, the scaled directions in which they vary, and those in which they do not."""
    centre = covariates.sum(axis=0) / len(covariates)
    size = np.abs(covariates).max(axis=0)
    size[size == 0] = 1
    scaled = (covariates - centre) / size
    variances, vectors = eigen(scaled.T @ scaled / len(scaled))
    seen = variances > _RANK_TOLERANCE**2
    vectors = vectors / size[:, None]
    return centre, vectors[:, seen] / np.sqrt(variances[seen]), vectors[:, ~seen].T
