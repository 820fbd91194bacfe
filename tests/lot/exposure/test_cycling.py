import numpy as np
import pytest
from pytest import approx

from tests.lot.exposure.lab import Run, log, when
from tests.stats.exposure.traces import cycling

CYCLE = {"low": -40, "high": 85, "dwell": "30min"}
SHOCK = {"stress": None, "cycle": CYCLE, "end": None}
FULL, SHORT = (2100, 2100), (2100, 600)


def chamber(holds, **options):
    """A full cycle takes 80 minutes, and the first begins after 10."""
    time, temperature = cycling(holds, noise=0.3, **options)
    return log(np.round(time - time[0]) / 3600, temperature)


def test_readings_take_the_cycles_completed_before_them():
    run = Run(chamber([FULL, FULL, SHORT, FULL]), leg=SHOCK, time_unit="cycles", readings=[0, 1, 1.55, 3.8, 5.2])
    assert (run.earned, run.ages.tolist()) == (3, [0, 0, 1, 2, 3])
    assert run.findings == {("short-cycles", "warning")}
    cycles = run.exposure.cycles
    assert (cycles.counted, cycles.short, cycles.swing) == (3, 1, approx(125, abs=0.3))
    assert (cycles.dwell_low, cycles.dwell_high, cycles.transfer) == approx((35, 35, 5), abs=1)


def test_in_hours_only_counted_cycles_earn():
    log = chamber([FULL, FULL, SHORT, FULL, FULL])
    assert Run(log, leg=SHOCK).earned == approx(4 * 80 / 60, abs=0.2)
    assert Run(log, leg=SHOCK | {"end": when(6)}, clock="wall").earned == 6


def test_a_running_test_is_forecast_at_its_measured_pace():
    exposure = Run(chamber([FULL] * 6), leg=SHOCK | {"duration": 60}, time_unit="cycles").exposure
    assert exposure.progress == 0.1
    assert when(80) < exposure.expected_finish < when(80.5)


def test_a_stall_is_an_excursion_and_marks_a_loggers_readings():
    levels = np.array([(-40.0, 85.0)] * 7)
    levels[3] = 23
    scans = np.arange(0, 18, 0.25)
    log = chamber([FULL] * 3 + [(18000, 18000)] + [FULL] * 3, levels=levels)
    run = Run(log, leg=SHOCK, time_unit="cycles", readings=scans)
    assert (run.earned, run.findings) == (6, {("excursion", "warning")})
    assert (scans[run.in_excursion].min(), scans[run.in_excursion].max(), set(run.ages[run.in_excursion])) == (
        4.25,
        14.25,
        {3},
    )


@pytest.mark.parametrize(
    ("options", "plan", "finding"),
    [
        ({"levels": (-40, 70)}, {}, ("set-point-not-reached", "blocker")),
        ({"levels": (-55, 85)}, {}, ("swing-exceeded", "warning")),
        ({"interval": 900}, {}, ("chamber-log-sparse", "warning")),
        ({}, {"clock": "equivalent"}, ("clock-not-applied", "info")),
        ({}, {"typed": 5}, ("age-not-earned", "blocker")),
    ],
)
def test_doubts(options, plan, finding):
    assert finding in Run(chamber([FULL] * 4, **options), leg=SHOCK, time_unit="cycles", **plan).findings


@pytest.mark.parametrize("leg", [{"cycle": CYCLE | {"transfer": "10min"}}, {"end": when(100), "duration": 75}])
def test_with_no_log_the_planned_period_stands_in(leg):
    run = Run(leg=SHOCK | {"chamber": None} | leg, time_unit="cycles", readings=[1.3, 4, 100])
    assert (run.earned, run.ages.tolist(), run.findings) == (75, [0, 3, 75], set())
    assert "every 80 min" in run.said


def test_with_no_log_and_no_period_only_typed_cycles_count():
    leg = SHOCK | {"chamber": None}
    dated, typed = (Run(leg=leg, time_unit="cycles", **data) for data in ({"readings": [0, 50]}, {"typed": 200}))
    assert np.isnan(dated.ages).all()
    assert dated.findings == {("age-unknown", "blocker")}
    assert (typed.earned, typed.findings) == (200, set())
