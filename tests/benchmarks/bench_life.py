"""The life fit's speed, beside the fastest peer, and the time that a whole lot takes."""

import json
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from relpipe.lot.life.api import fit_life
from relpipe.lot.life.fit import fit_lot_life
from relpipe.lot.types.inputs import LegStress
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.verdict.judge import judge
from relpipe.plan.plan import Plan
from relpipe.stats.life.families import WEIBULL
from tests.benchmarks import peers_life
from tests.benchmarks.figures import PEERS_PYTHON, Figure, best_of
from tests.benchmarks.study_life import USE, Design, simulate

TEMPERATURES = (85, 105, 125)
FITS = (
    (Design("Censored Weibull fit, 30 units", 30, 0.6), 30),
    (Design("Censored Weibull fit, 300 units", 300, 0.6), None),
    (Design("Weibull-Arrhenius fit, 3 x 20 units", 20, 0.2, TEMPERATURES), 30),
    (Design("Weibull-Arrhenius fit, 3 x 200 units", 200, 0.2, TEMPERATURES), None),
    (Design("Censored Weibull fit, 100,000 units", 100_000, 0.6), 5),
)


def lot_of(design):
    """In hours: the scale at use is 100,000."""
    lot = simulate(design, WEIBULL, np.random.default_rng(1))
    return lot | {"data": lot["data"] * 1e5}


def peer_times(lots):
    arrays = {name: [lot["data"], lot["status"], *lot.get("stress", {}).values()] for name, lot in lots.items()}
    with tempfile.TemporaryDirectory() as folder:
        np.savez(path := Path(folder) / "lots.npz", **arrays)
        run = subprocess.run([PEERS_PYTHON, peers_life.__file__, path], capture_output=True, text=True, check=True)
    return json.loads(run.stdout)


def whole_lot_time(units_a_leg):
    lot = lot_of(Design("", units_a_leg, 0.2, TEMPERATURES))
    legs = {f"{level}C": LegStress({"temperature": level}) for level in TEMPERATURES}
    rows = zip(lot["stress"]["temperature"], lot["status"], lot["data"], strict=True)
    units = [
        UnitResult(f"{level}C", f"U{number}", "failed" if failed else "censored", age)
        for number, (level, failed, age) in enumerate(rows)
    ]
    plan = Plan.model_validate(
        {"lot": "L", "use": USE, "acceleration": {"temperature": "arrhenius"}, "requirement": {"b10": 28_000}}
    )

    def analyse():
        life = fit_lot_life(plan, legs, units)
        judge(plan, legs, units, life, life.findings)

    return best_of(analyse)


def measure() -> Iterator[Figure]:
    lots = {design.name: lot_of(design) for design, _ in FITS}
    peers = peer_times(lots) if PEERS_PYTHON else {}
    for design, target in FITS:
        own = peers_life.shortest(lambda lot=lots[design.name]: fit_life(**lot).covariance, 1.5)
        what, wanted = f"{design.name}, with covariance", f"{target} times the fastest peer" if target else ""
        if not peers:
            yield Figure(what, f"{own * 1e3:.2f} ms (peers skipped: RELPIPE_PEERS_PYTHON is not set)", wanted)
            continue
        theirs = peers[design.name]
        lead = min(theirs.values()) / own
        beside = ", ".join(f"{peer} {theirs[peer] * 1e3:,.0f}" for peer in sorted(theirs, key=theirs.get))
        measured = f"{own * 1e3:.2f} ms, {lead:.0f} times as fast ({beside} ms)"
        yield Figure(what, measured, wanted, target and lead >= target)
    what = "Calibrated bounds on every estimate, the bands and the verdict"
    seconds = whole_lot_time(20)
    yield Figure(f"{what}, 60 units", f"{seconds:.2f} s", "about 2 s", seconds <= 2.2)
    yield Figure(f"{what}, 600 units", f"{whole_lot_time(200):.2f} s")
