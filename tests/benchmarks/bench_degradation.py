"""Speed of the degradation analysis on simulated lots."""

from functools import partial

from relpipe.lot.degradation.analysis import analyse_degradation
from relpipe.lot.verdict.judge import judge
from relpipe.lot.verdict.sensitivity import analyse_sensitivity
from tests.benchmarks.figures import Figure, best_of
from tests.lot.degradation.lots import Scenario


def whole_lot(plan, legs, series):
    outcome = analyse_degradation(plan, legs, series, ())
    verdict = judge(plan, legs, outcome.units, outcome.life, outcome.life.findings)
    analyse_sensitivity(plan, legs, outcome, verdict)


def measure():
    for method, model in (("pseudo", "weibull"), ("pooled", "levels"), ("mixed", "normal")):
        scenario = Scenario(method, model, 24, accelerated=True, path="auto")
        seconds = best_of(partial(whole_lot, scenario.plan, scenario.legs, scenario.draw(1)))
        what = f"{method}, 72 units in 3 legs, with bounds, back-test and sensitivity"
        yield Figure(what, f"{seconds:.2f} s", "about 2 s", seconds < 2.5)
    for readings, target in ((1000, "about 2 s"), (10_000, "")):
        scenario = Scenario("pseudo", "weibull", 1000, path="auto", readouts=readings)
        lot, what = (scenario.plan, scenario.legs, scenario.draw(1)), f"pseudo, 1,000 units × {readings:,} readings"
        seconds = best_of(partial(analyse_degradation, *lot, ()), repeats=2)
        yield Figure(what, f"{seconds:.2f} s", target, seconds < 2.5 if target else None)
        yield Figure(f"{what}, with sensitivity", f"{best_of(partial(whole_lot, *lot), repeats=1):.2f} s")
