"""Small lots for the tests of the life fit and the verdict."""

import numpy as np

from relpipe.lot.life.fit import fit_lot_life
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.verdict.judge import judge
from relpipe.plan.plan import Plan

ONE_LEG = {"A": LegStress({})}
OVENS = {name: LegStress({"temperature": level}) for name, level in {"A": 85, "B": 105, "C": 125}.items()}
ARRHENIUS = {"acceleration": {"temperature": "arrhenius"}, "use": {"temperature": 40}}


def ideal(leg="A", scale=1000, shape=2.0, count=12, end=np.inf, mode=None):
    """Units that fail at the Weibull's evenly spaced quantiles."""
    lives = scale * (-np.log1p(-(np.arange(count) + 0.5) / count)) ** (1 / shape)
    return [
        UnitResult(leg, f"{leg}{n}", "failed" if life <= end else "censored", min(life, end), mode=mode)
        for n, life in enumerate(lives)
    ]


def accelerated():
    """Ea is 0.7 eV, and the scale at 40 °C is 100,000."""
    factors = {
        name: np.exp(8123.1627 * (1 / 313.15 - 1 / (leg.stress["temperature"] + 273.15)))
        for name, leg in OVENS.items()
    }
    return [unit for name, factor in factors.items() for unit in ideal(name, 1e5 / factor)]


def survivors(time, count, leg="A"):
    return [UnitResult(leg, "S", "censored", time, count=count)]


def analyse(units, legs=ONE_LEG, *, draw=False, findings=(), **keys):
    plan = Plan.model_validate({"lot": "L", "life": {"distribution": "weibull"}} | keys)
    life = fit_lot_life(plan, legs, units, quick=not draw)
    return life, judge(plan, legs, units, life, [*findings, *life.findings])


def severities(*results):
    return {finding.code: finding.severity for result in results for finding in result.findings}
