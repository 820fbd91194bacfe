"""Results built by hand, so that a report can be tested without a fit."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.types.curves import Curve
from relpipe.lot.types.degradation import ParameterResult, UnitPath
from relpipe.lot.types.exposure import Excursion, LegExposure, Span, Trace
from relpipe.lot.types.inputs import Series
from relpipe.lot.types.life import Candidate, LifeResult, ProbabilitySeries, StressPlot
from relpipe.lot.types.lot import InputFile, LegResult, LotResult
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.types.verdict import Sensitivity, Verdict
from relpipe.messages import Message
from relpipe.plan.load import parse_plan
from relpipe.stats.estimate import Estimate

PLAN = """\
lot: L1
title: Resistors, hot storage
product: R-100
use: {temperature: 40}
duty: 6 h/day
acceleration: {temperature: arrhenius}
parameters:
  r: {unit: ohm, fails: {above: 110}}
requirement: {b10: 8760}
"""
START = datetime(2026, 3, 2, 9)
SHAPE, SCALE = 3.0, 42_000.0


def weibull_time(fraction, scale=SCALE):
    return scale * (-np.log1p(-np.asarray(fraction))) ** (1 / SHAPE)


def banded(x, y):
    return Curve(x, y, y / 1.3, y * 1.3)


def path(unit, leg, time, value, limit=110.0, reference=None):
    series = Series(leg, unit, "r", np.asarray(time, float), np.asarray(value, float), np.zeros(len(time), bool))
    return UnitPath(series, None, limit, reference)


def exposure(samples=2000):
    """1,000 h at 85 °C, with a trip of 60 h and a gap of 20 h."""
    hours = np.linspace(0, 1000, samples)
    value = np.where((hours > 300) & (hours < 360), 24.0, 85 + 0.4 * np.sin(hours))
    logged = (hours < 600) | (hours > 620)
    time = np.datetime64(START) + (hours * 3600).astype("timedelta64[s]")
    return LegExposure(
        earned=920.0,
        planned=1000.0,
        clock="in-tolerance",
        chamber="oven-1",
        traces={"temperature": Trace(time[logged], value[logged], ((83.0, 87.0),))},
        excursions=(Excursion(START + timedelta(hours=300), 60.0, "temperature", 24.0),),
        spans=(Span("gap", START + timedelta(hours=600), 20.0),),
        progress=0.92,
        expected_finish=START + timedelta(hours=1080),
    )


def life(leg, times):
    fractions, ages = np.geomspace(0.001, 0.999, 40), np.linspace(1, 70_000, 50)
    ranks = (np.arange(len(times)) + 0.5) / len(times)
    levels, hazard = np.linspace(40, 85, 10), SHAPE / SCALE * (ages / SCALE) ** (SHAPE - 1)
    shorter = 20.0 ** ((40 - levels) / 45)
    surviving = np.exp(-((ages / SCALE) ** SHAPE))
    b10, median = weibull_time([0.1, 0.5])
    return LifeResult(
        distribution="weibull",
        bounds="wald",
        log_likelihood=-80.0,
        estimates={"shape": Estimate(SHAPE, 2.21, 4.07), "activation_energy": Estimate(0.64321, 0.5512, 0.7351)},
        b10=Estimate(b10, 15_260.0, 25_790.0),
        median=Estimate(median, 28_590.0, 48_320.0),
        ranking=(
            Candidate("weibull", -80.0, 165.0, b10, True),
            Candidate("lognormal", -81.0, 167.0, 20_500.0, False),
        ),
        probability=(
            ProbabilitySeries(
                leg, None, Curve(times, ranks), banded(fractions, weibull_time(fractions, SCALE / 20))
            ),
            ProbabilitySeries(None, None, None, banded(fractions, weibull_time(fractions))),
        ),
        stress_plots=(
            StressPlot(
                "temperature",
                "arrhenius",
                40.0,
                banded(levels, b10 * shorter),
                Curve(levels, median * shorter),
                {leg: (85.0, times)},
            ),
        ),
        reliability=Curve(ages, surviving, surviving**1.5, surviving**0.6),
        density=Curve(ages, hazard * surviving),
        hazard=Curve(ages, hazard),
    )


def lot(plan=PLAN, *, units=8, readings=6, leg="85C", unit="U{:02d}", file="readouts.csv", **changes):
    """A passing lot of one leg whose resistors drift up in straight lines."""
    times = weibull_time((np.arange(units) + 0.5) / units, SCALE / 20)
    ages = np.linspace(0, 920, readings)
    names = [unit.format(index) for index in range(units)]
    paths = [
        replace(
            path(name, leg, ages, 100 + 10 * ages / time),
            fitted=Curve(np.array([0, 920.0]), np.array([100, 100 + 9200 / time])),
            projection=Curve(np.array([920, time]), np.array([100 + 9200 / time, 110])) if time > 920 else None,
        )
        for name, time in zip(names, times, strict=True)
    ]
    fit = life(leg, times)
    result = LotResult(
        plan=parse_plan(plan, "plan.yaml"),
        inputs=(InputFile(file, "ab" * 32, "lot", "csv", units * readings, 0, START + timedelta(hours=1000)),),
        judgement=Verdict("pass", 8760.0, Estimate(fit.b10.value, 16_712.0, 23_544.0)),
        findings=(Finding("excursion", "warning", Message("{list}", list=["The oven tripped."])),),
        assumptions=(),
        legs={
            leg: LegResult(
                {"temperature": 85.0}, units, int(sum(times <= 920)), exposure(), Estimate(20.0, 15.2, 26.3)
            )
        },
        units=tuple(
            UnitResult(leg, name, "projected" if time > 920 else "failed", float(time), mode="r", files=(file,))
            for name, time in zip(names, times, strict=True)
        ),
        life=fit,
        degradation={
            "r": ParameterResult("pseudo", "linear", "ohm", tuple(paths), comparison={"linear": 0.1, "sqrt": 0.4})
        },
        sensitivity=(Sensitivity("path", "linear", "r", fit.b10.value, "pass", True, True),),
    )
    return replace(result, **changes)


def empty(plan=PLAN):
    """A lot before any log has arrived."""
    plan = parse_plan(plan, "plan.yaml")
    return LotResult(
        plan, (), Verdict("inconclusive" if plan.requirement else "none"), (), (), {}, (), LifeResult()
    )
