import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from relpipe.lot.types.exposure import Excursion, Span
from relpipe.lot.types.inputs import LegStress
from tests.lot.exposure.lab import TEMPERATURE, Run, every, held, log, oven, when

NO_CHAMBER = {"chamber": None}
ARRHENIUS = {"clock": "equivalent", "acceleration": {"temperature": {"law": "arrhenius", "ea": 0.7}}}
DAMP = {"stress": {"temperature": 85, "humidity": 85}}
TRIP = (30, 50, 23)


def factor(temperature):
    return np.exp(0.7 / 8.617333262e-5 * (1 / 358.15 - 1 / (temperature + 273.15)))


def pause(since, until):
    return {"pauses": [[when(since), when(until)]]}


def damp(*stays):
    hours = every(10, 100)
    return log(hours, {TEMPERATURE: held(hours, (0, 10, 95)), "Humidity (%RH)": held(hours, *stays)})


def test_a_steady_oven_earns_its_hours_and_gives_no_finding():
    run = Run(oven(since=-50, until=300), readings=[-3, 48, 100, 102])
    assert (run.earned, run.exposure.planned, run.exposure.progress) == (100, 100, 1)
    assert run.ages.tolist() == [0, 48, 100, 100]
    assert not run.findings
    assert not run.in_excursion.any()
    trace = run.exposure.traces["temperature"]
    assert (trace.time[0].item(), trace.time[-1].item(), trace.bands) == (when(0), when(100), ((83, 87),))


@pytest.mark.parametrize(
    ("plan", "earned"), [({}, 80), ({"clock": "wall"}, 100), (ARRHENIUS, 80 + 20 * factor(23))], ids=str
)
def test_a_trip_under_each_clock(plan, earned):
    run = Run(oven(TRIP), **plan)
    assert run.earned == approx(earned)
    assert run.exposure.excursions == (Excursion(when(30), 20, "temperature", 23),)
    assert run.findings == {("excursion", "warning")}


@pytest.mark.parametrize(("unit", "earned"), [("min", 4800), ("d", 80 / 24)])
def test_other_units_of_time(unit, earned):
    run = Run(oven(TRIP), time_unit=unit, readings=[100])
    assert (run.earned, run.ages[0], run.exposure.excursions[0].hours) == approx((earned, earned, 20))


def test_dates_do_not_convert_to_a_label():
    run = Run(oven(), time_unit="km", readings=[0, 50], typed=900)
    assert np.isnan(run.ages).all()
    assert (run.earned, run.findings) == (900, {("age-unknown", "blocker")})


def test_warm_up_readouts_and_cool_down_are_not_alarming():
    run = Run(oven((0, 1, 40), (30, 33, 23), (59, 63, 23), (99, 101, 50)), leg=pause(60, 62), readings=[0, 31, 100])
    kinds = [stay.kind for stay in run.exposure.excursions]
    assert kinds == ["warm-up", "readout", "cool-down", "warm-up", "cool-down"]
    assert (run.earned, run.findings) == (91, {("excursion", "info")})
    assert run.exposure.spans == (Span("pause", when(60), 2),)


@pytest.mark.parametrize(
    ("stay", "severity"), [((40, 40.1, 88), "info"), ((0, 0.1, 130), "warning"), ((0, 9, 23), "warning")]
)
def test_a_blip_is_slight_but_an_overshoot_or_a_late_start_is_not(stay, severity):
    assert Run(oven(stay)).findings == {("excursion", severity)}


def test_a_material_limit_that_only_the_chamber_passed():
    assert ("limit-exceeded", "warning") in Run(oven((40, 41, 130)), limits={"temperature": 120}).findings


@pytest.mark.parametrize("plan", [{}, {"clock": "wall"}, ARRHENIUS], ids=str)
def test_a_log_that_only_passes_through_the_set_point_is_a_blocker(plan):
    assert ("set-point-not-reached", "blocker") in Run(oven((0, 50, 58), (50.1, 101, 58)), **plan).findings


def test_an_oven_that_ran_hot_throughout_earns_equivalent_time():
    run = Run(oven((0, 101, 95)), **ARRHENIUS)
    assert (run.earned, run.findings) == (approx(100 * factor(95)), {("excursion", "warning")})


@pytest.mark.parametrize("acceleration", [{}, {"temperature": "arrhenius"}])
def test_equivalent_without_an_assumed_coefficient_falls_back(acceleration):
    run = Run(oven((0, 10, 95)), clock="equivalent", acceleration=acceleration)
    assert (run.earned, run.exposure.clock) == (90, "in-tolerance")
    assert ("clock-not-applied", "warning") in run.findings


def test_equivalent_weighs_humidity_by_its_law_or_else_by_its_tolerance():
    assert Run(damp((60, 80, 42.5)), leg=DAMP, **ARRHENIUS).earned == approx(10 * factor(95) + 70)
    laws = ARRHENIUS["acceleration"] | {"humidity": {"law": "power", "exponent": 3}}
    peck = Run(damp((60, 80, 42.5)), leg=DAMP, clock="equivalent", acceleration=laws)
    assert peck.earned == approx(10 * factor(95) + 70 + 20 / 8)


def test_a_gap_earns_nothing_unless_it_is_a_pause():
    files = oven(until=40), oven(since=60)
    run = Run(*files)
    assert (run.earned, run.findings) == (80, {("chamber-gap", "warning")})
    assert run.exposure.spans == (Span("gap", when(40), 20),)
    paused = Run(*files, leg=pause(40.1, 59.9))
    assert (paused.earned, paused.findings) == (approx(80.2), set())


def test_without_a_chamber_the_wall_clock_runs_less_the_pauses():
    pauses = {"pauses": [[when(10), when(20)], [when(15), when(30)], [when(90), when(200)]]}
    run = Run(leg=NO_CHAMBER | pauses, readings=[5, 12, 29, 40])
    assert (run.earned, run.exposure.planned, run.ages.tolist()) == (70, 70, [5, 10, 10, 20])
    assert not run.findings


def test_a_leg_with_no_start_begins_at_its_first_reading():
    run = Run(oven(), leg={"start": None}, readings=[20, 50])
    assert (run.earned, run.ages.tolist()) == (80, [0, 30])
    assert "first reading, on 2026-05-05 05:00" in run.said
    assert Run(oven(), leg={"start": None}, typed=50).findings == {("start-unknown", "warning")}


def test_a_running_leg_is_forecast_from_its_last_data():
    running = {"end": None, "duration": 200} | pause(150, 160)
    run = Run(oven(TRIP), leg=running, readings=[0, 90])
    assert (run.exposure.progress, run.exposure.expected_finish) == (0.4, when(230))
    for data in ({"typed": 50}, {"readings": [50]}):
        unlogged = Run(leg=running | NO_CHAMBER, **data).exposure
        assert (unlogged.progress, unlogged.expected_finish) == (0.25, when(210))
    assert Run(oven(), leg={"end": None, "duration": 96}).exposure.expected_finish is None


@pytest.mark.parametrize(
    ("stay", "typed", "plan", "finding"),
    [
        (TRIP, 100, {}, ("age-not-earned", "blocker")),
        (TRIP, 70, {}, ("age-as-typed", "warning")),
        ((0, 1, 40), 100, {}, ("age-not-earned", "warning")),
        ((0, 1, 40), 100, {"requirement": {"survive": 100}}, ("age-not-earned", "blocker")),
    ],
)
def test_typed_ages_are_never_silently_credited(stay, typed, plan, finding):
    assert finding in Run(oven(stay), typed=typed, **plan).findings


def test_typed_ages_beyond_the_legs_own_dates():
    assert Run(leg=NO_CHAMBER, typed=500).findings == {("age-not-earned", "blocker")}
    assert not Run(leg=NO_CHAMBER, typed=100).findings


@pytest.mark.parametrize("plan", [{}, {"clock": "wall"}, ARRHENIUS], ids=str)
def test_a_readout_with_the_chamber_off_has_one_age_and_is_not_marked(plan):
    run = Run(oven((30, 34, 23), (70, 101, 23)), readings=[0, 29.9, 31, 32, 98, 99, 99.5], **plan)
    assert len(set(run.ages[1:4])) == len(set(run.ages[4:])) == 1
    assert not run.in_excursion.any()


def test_daily_readouts_with_the_chamber_off_are_not_in_situ():
    days = np.arange(0, 100, 24)
    assert not Run(oven(*((day, day + 1, 23) for day in days)), readings=days + 0.5).in_excursion.any()


def test_a_loggers_readings_in_an_excursion_are_marked_but_a_readout_beside_them_is_not():
    scans = every(60, 100)
    run = Run(oven((10, 90, 23)), readings=scans)
    assert scans[run.in_excursion].tolist() == list(range(10, 90))
    assert set(run.ages[run.in_excursion]) == {10}
    assert not run.read([0, 48, 48.2, 100])[1].any()


def test_a_logger_left_running_is_marked_in_a_pause_and_outside_the_leg():
    scans = every(60, 103, -3)
    run = Run(leg=NO_CHAMBER | pause(40, 43), readings=scans)
    assert scans[run.in_excursion].tolist() == [-3, -2, -1, 40, 41, 42, 101, 102, 103]
    stopped = np.r_[-3, every(60, 39), 41.4, 41.5, every(60, 100, 43), 103]
    assert not run.read(stopped)[1].any()


def test_readings_well_past_the_log_are_left_out_and_bar_a_pass():
    run = Run(oven(until=40), leg={"end": None}, readings=[0, 24, 42, 96])
    assert run.ages.tolist() == approx([0, 24, 40, np.nan], nan_ok=True)
    assert run.findings == {("chamber-gap", "warning"), ("readings-outside-log", "blocker")}


def test_the_final_readout_after_the_logger_was_switched_off_is_kept():
    run = Run(oven((39, 41, 23), until=40), leg={"end": None, "duration": 39}, readings=[0, 100])
    assert run.ages.tolist() == [0, 39]
    assert ("readings-outside-log", "warning") in run.findings


def test_readings_before_a_late_log_stay_out_of_the_initial_readout():
    run = Run(oven(since=60), readings=[0, 24, 48, 72])
    assert run.ages.tolist() == approx([0, np.nan, np.nan, 12], nan_ok=True)
    assert ("readings-outside-log", "warning") in run.findings


def test_a_start_in_the_wrong_year():
    assert Run(leg=NO_CHAMBER, readings=[-8760, -8700]).findings == {("readings-outside-leg", "blocker")}


def steps_of(run):
    planned = LegStress({}, tuple((0.0, step.stress) for step in run.plan.legs["hot"].steps))
    return [(age, *stress.values()) for age, stress in run.clock.as_run(planned).steps]


def stepped(*levels, name="temperature"):
    return {"steps": [{"stress": {name: level}, "duration": 30} for level in levels]}


def test_steps_follow_the_chamber():
    run = Run(oven((5, 5.1, 105), (10, 20, 23), (30, 31, 95), (31, 60, 105)), leg=stepped(85, 105, 85))
    assert steps_of(run) == [(0, 85), (approx(20 - 1 / 6), 105), (approx(49 - 1 / 6), 85)]
    assert [stay.kind for stay in run.exposure.excursions] == ["excursion", "excursion", "warm-up"]
    assert run.exposure.traces["temperature"].bands == ((83, 87), (103, 107))
    assert ("steps-moved", "info") in run.findings


def test_a_step_that_was_never_run():
    run = Run(oven((30, 60, 100), (60, 101, 125)), leg=stepped(85, 105, 125))
    assert (run.earned, steps_of(run)) == (70, [(0, 85), (30, 125)])
    assert "does not show step 2" in run.said


def test_steps_of_voltage_keep_their_planned_ages():
    run = Run(oven((10, 20, 23)), leg=stepped(5, 7, 9, name="voltage"))
    assert steps_of(run) == [(0, 5), (30, 7), (60, 9)]


@given(
    st.sampled_from(["in-tolerance", "equivalent", "wall"]),
    st.lists(st.floats(-20, 60), min_size=7, max_size=7),
    st.lists(st.floats(-40, 200), max_size=8),
    st.sampled_from(
        [{}, {"end": None}, {"start": None}, stepped(85, 23), {"cycle": {"low": 23, "high": 85, "dwell": "1h"}}]
    ),
)
def test_whatever_happens_age_never_falls_or_outruns_the_calendar(clock, marks, readings, leg):
    chamber = oven((*sorted(marks[:2]), 23), since=marks[2], until=marks[2] + abs(marks[3]) + 1)
    leg = {"end": when(abs(marks[4]) + 1)} | pause(marks[5], marks[5] + abs(marks[6]) + 1) | leg
    run = Run(chamber, leg=leg, readings=sorted(readings), **ARRHENIUS | {"clock": clock})
    ages = run.ages[np.isfinite(run.ages)]
    assert (np.diff(ages, prepend=0) >= 0).all()
    assert (ages <= (run.earned or 0)).all()
    if "steps" not in leg and readings:
        assert run.earned <= max(*readings, 121) - min(*readings, 0)
