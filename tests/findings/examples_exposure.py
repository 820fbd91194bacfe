"""Findings about the stress and the age that a leg's units received. All the data is simulated."""

from datetime import datetime, timedelta

from tests.findings.examples import Example
from tests.findings.survival_lots import RESISTANCE, csv, lot, survivors, workbook

START = datetime(2026, 3, 2)
FROM_START = f"start: {START:%Y-%m-%d %H:%M}"
AT_85 = "stress: {temperature: 85}"
CYCLE = "cycle: {low: -40, high: 125, dwell: 30min}"
TWO_STEPS = "steps: [{stress: {temperature: 85}, duration: 50}, {stress: {temperature: 105}}]"
LEVEL = RESISTANCE.replace("110%", "110")
SEOUL = "timezone: Asia/Seoul\n"


def after(hours):
    return f"{START + timedelta(hours=hours):%Y-%m-%d %H:%M}"


def chamber_log(celsius=lambda hours: 85, *, first=0, last=120, minutes=30, column="Temperature (°C)", zone=""):
    """A log with a little ripple. It has no row at a time for which `celsius` gives None."""
    times = (minute / 60 for minute in range(first * 60, last * 60 + 1, minutes))
    rows = (
        f"{after(hours)}:00{zone},{level + at % 3 / 10:.1f}"
        for at, hours in enumerate(times)
        if (level := celsius(hours)) is not None
    )
    return csv(f"Time,{column}", *rows)


def stay(celsius, start, end):
    """85 °C, apart from one stay at another temperature."""
    return lambda hours: celsius if start <= hours < end else 85


def dated_readings(*hours):
    return {"r.csv": csv("Time,A1,A2", *(f"{after(h)},{100 + h / 1000},{100.5 + h / 1000}" for h in hours))}


def typed(hours=100):
    return {"life.csv": survivors(hours=hours)}


def oven(log, *plan_lines, leg=(AT_85, FROM_START), files=None, requirement="survive: 100", settings=""):
    """A lot with one leg in the chamber `oven`. Its units survived 100 h, unless `files` says otherwise."""
    files = (files or typed()) | ({"oven/log.csv": log} if log else {})
    lines = [f"legs: {{hot: {{chamber: oven, {', '.join(leg)}}}}}", *plan_lines]
    return lot(
        files, *lines, *([RESISTANCE] if "r.csv" in files else []), requirement=requirement, settings=settings
    )


def cycling(low=-40, high=125, *, cut_short=None):
    """Cycles of 2 h, with an hour at each extreme. The one numbered `cut_short` is hot for a quarter of that."""
    return lambda hours: high if 1 <= hours % 2 < (1.25 if hours // 2 == cut_short else 2) else low


def cycled(celsius, *plan_lines, minutes=5):
    """A lot that must survive 10 cycles, with a chamber log of 30 h."""
    return oven(
        chamber_log(celsius, last=30, minutes=minutes),
        "time_unit: cycles",
        *plan_lines,
        leg=(CYCLE, FROM_START),
        files={"life.csv": survivors(hours=10).replace("Hours", "Cycles")},
        requirement="survive: 10",
    )


def stepped(change, **options):
    """A lot whose second step is planned for 50 h, and begins at `change`."""
    return oven(chamber_log(lambda hours: 85 if hours < change else 105), leg=(TWO_STEPS, FROM_START), **options)


def counted_in_cycles(cycle):
    """A life table in cycles, and dated readings with no chamber log to count the cycles between them."""
    files = {"life.csv": csv("Unit,Cycles,Status", "A1,10,censored", "A2,10,censored")}
    legs = f"legs: {{hot: {{{cycle}, {FROM_START}}}}}"
    return lot(files | dated_readings(0, 12, 24), RESISTANCE, "time_unit: cycles", legs, requirement="survive: 10")


def unlogged(files, *leg, plan_line="", settings="", limit=RESISTANCE):
    """A lot with one leg that the wall clock times."""
    legs = f"legs: {{hot: {{{', '.join(leg)}}}}}"
    return lot(files, limit, legs, plan_line, requirement="survive: 100", settings=settings)


STEADY = chamber_log()
READ = dated_readings(0, 50, 110)
METER_IN_UTC = "instruments: {r.csv: {timezone: UTC}}"

CHAMBER_LOGS = [
    Example("chamber-log-missing", "blocker", "no log", oven(None), says="no readable log", mended=oven(STEADY)),
    Example(
        "chamber-log-missing",
        "blocker",
        "a log of other days",
        oven(chamber_log(first=-200, last=-100)),
        says="covers none of the leg",
        mended=oven(STEADY),
    ),
    Example(
        "chamber-log-missing",
        "blocker",
        "a log without the sensor that the plan names",
        oven(STEADY, leg=(AT_85, FROM_START, "sensors: {temperature: Air PV}")),
        says="No column in the log",
        mended=oven(chamber_log(column="Air PV"), leg=(AT_85, FROM_START, "sensors: {temperature: Air PV}")),
    ),
    Example(
        "file-unread",
        "blocker",
        "a damaged file beside the chamber's log",
        oven(STEADY, files=typed() | {"oven/more.xlsx": workbook(log=[["Time"]])[:200]}),
        says="more.xlsx",
        mended=oven(STEADY),
    ),
    Example(
        "file-unread",
        "blocker",
        "a chamber log without dates",
        oven(STEADY, files=typed() | {"oven/more.csv": csv("Hours,Temperature (°C)", "0,85.1", "1,85", "2,85.2")}),
        says="needs the date and time",
        mended=oven(STEADY),
    ),
    Example(
        "file-unused",
        "warning",
        "a log of something else in the chamber's folder",
        oven(STEADY, files=typed() | {"oven/more.csv": chamber_log(column="Supply (V)")}),
        says="none of the chamber's sensors",
        mended=oven(STEADY),
    ),
    Example(
        "chamber-logs-conflict",
        "blocker",
        "another chamber's log in the same folder",
        oven(STEADY, files=typed() | {"oven/other.csv": chamber_log(lambda hours: 60, first=20, last=60)}),
        says="disagree on the temperature",
        mended=oven(STEADY),
    ),
    Example(
        "humidity-not-logged",
        "warning",
        "a damp-heat leg with a log of temperature alone",
        oven(STEADY, leg=("stress: {temperature: 85, humidity: 85}", FROM_START)),
        says="received its humidity",
    ),
    Example(
        "chamber-log-sparse",
        "warning",
        "a sample every 4 h",
        oven(chamber_log(minutes=240)),
        says="only every 4",
        mended=oven(STEADY),
    ),
    Example(
        "chamber-log-sparse",
        "warning",
        "too few samples to time a dwell",
        cycled(cycling(), minutes=15),
        says="too few to time a dwell",
        mended=cycled(cycling()),
    ),
    Example(
        "chamber-log-frozen",
        "warning",
        "a logger that repeats its last value",
        oven(chamber_log(last=60) + csv(*(f"{after(half / 2)}:00,85.0" for half in range(121, 241)))),
        says="does not change at all",
        mended=oven(STEADY),
    ),
    Example(
        "chamber-gap",
        "warning",
        "ten hours missing from the log",
        oven(chamber_log(stay(None, 40, 50))),
        says="uncovered",
        mended=oven(STEADY),
    ),
    Example(
        "chamber-gap",
        "info",
        "a log that ends an hour before the leg",
        oven(STEADY, leg=(AT_85, FROM_START, f"end: {after(121)}")),
        says="uncovered",
    ),
    Example(
        "timezone-missing",
        "warning",
        "a chamber log in UTC",
        oven(chamber_log(zone="Z")),
        says="is in UTC",
        mended=oven(chamber_log(zone="Z", first=-9), settings=SEOUL),
    ),
    Example(
        "timezone-missing",
        "warning",
        "an instrument's zone without the lab's",
        unlogged(READ, AT_85, plan_line=METER_IN_UTC),
        says="has no effect",
        mended=unlogged(READ, AT_85, plan_line=METER_IN_UTC, settings=SEOUL),
    ),
]

STRESS = [
    Example(
        "set-point-not-reached",
        "blocker",
        "an oven that ran cool under the wall clock",
        oven(chamber_log(lambda hours: 60), "clock: wall"),
        says="never settles",
        mended=oven(chamber_log(lambda hours: 60), "clock: wall", leg=("stress: {temperature: 60}", FROM_START)),
    ),
    Example(
        "set-point-not-reached",
        "blocker",
        "cycles that fell short under the wall clock",
        oven(chamber_log(cycling(high=100), minutes=10), "clock: wall", leg=(CYCLE, FROM_START)),
        says="shows no full cycle",
        mended=oven(
            chamber_log(cycling(high=100), minutes=10), "clock: wall", leg=(CYCLE.replace("125", "100"), FROM_START)
        ),
    ),
    Example("excursion", "warning", "a trip of ten hours", oven(chamber_log(stay(25, 40, 50))), says="out of tol"),
    Example("excursion", "info", "a dip of half an hour", oven(chamber_log(stay(80, 40, 40.5))), says="out of tol"),
    Example("excursion", "info", "the warm-up", oven(chamber_log(stay(50, 0, 1))), says="Warming up"),
    Example(
        "excursion",
        "warning",
        "a brief overshoot beside a longer trip",
        oven(chamber_log(lambda hours: 120 if hours == 80 else stay(25, 40, 50)(hours))),
        says="over-stressed",
    ),
    Example(
        "limit-exceeded",
        "warning",
        "an overshoot past the glass transition",
        oven(chamber_log(stay(120, 40, 42)), "limits: {temperature: 110}"),
        says="past the material limit",
    ),
    Example("short-cycles", "warning", "one short dwell", cycled(cycling(cut_short=5)), says="are not counted"),
    Example(
        "swing-exceeded", "warning", "cycles that run hot", cycled(cycling(high=135)), says="beyond its tolerance"
    ),
    Example("steps-moved", "warning", "a step that never came", stepped(999), says="does not show step 2"),
    Example(
        "steps-moved",
        "warning",
        "a late step under typed ages",
        stepped(70),
        says="began step 2",
        mended=stepped(50),
    ),
    Example(
        "steps-moved", "info", "a late step under dated readings", stepped(70, files=READ), says="began step 2"
    ),
]

AGES = [
    Example(
        "clock-not-applied",
        "warning",
        "a leg with a chamber and no stress",
        oven(STEADY, leg=(FROM_START,)),
        says="states no temperature",
        mended=oven(STEADY),
    ),
    Example(
        "clock-not-applied",
        "warning",
        "the equivalent clock without a law",
        oven(STEADY, "clock: equivalent"),
        says="needs a law",
        mended=oven(
            STEADY,
            "clock: equivalent",
            "use: {temperature: 40}",
            "acceleration: {temperature: {law: arrhenius, ea: 0.7}}",
        ),
    ),
    Example(
        "clock-not-applied",
        "info",
        "the wall clock on counted cycles",
        cycled(cycling(), "clock: wall"),
        says="does not apply to the cycles",
        mended=cycled(cycling()),
    ),
    Example(
        "start-unknown",
        "warning",
        "typed ages in a leg with no start",
        oven(STEADY, leg=(AT_85,)),
        says="Give the leg its start",
        mended=oven(STEADY),
    ),
    Example(
        "readings-outside-log",
        "blocker",
        "a readout days after the log's end",
        oven(STEADY, files=dated_readings(0, 50, 110, 200)),
        says="have no age",
        mended=oven(chamber_log(last=200), files=dated_readings(0, 50, 110, 200)),
    ),
    Example(
        "readings-outside-log",
        "warning",
        "a readout hours after the log's end",
        oven(STEADY, files=dated_readings(0, 50, 130)),
        says="nearer end of the log",
        mended=oven(chamber_log(last=130), files=dated_readings(0, 50, 130)),
    ),
    Example(
        "readings-outside-leg",
        "blocker",
        "every reading after the leg's end",
        unlogged(dated_readings(200, 250, 310), FROM_START, f"end: {after(110)}", limit=LEVEL),
        says="outside its start and end",
        mended=unlogged(dated_readings(200, 250, 310), f"start: {after(200)}", f"end: {after(310)}"),
    ),
    Example(
        "readings-outside-leg",
        "warning",
        "some days of readings after the leg's end",
        unlogged(dated_readings(0, 50, 110, 150, 200), FROM_START, f"end: {after(110)}"),
        says="outside its start and end",
        mended=unlogged(dated_readings(0, 50, 110, 150, 200), FROM_START, f"end: {after(200)}"),
    ),
    Example(
        "age-unknown",
        "blocker",
        "dated readings in a lot timed in cycles",
        counted_in_cycles(CYCLE),
        says="Nothing turns the dates",
        mended=counted_in_cycles(CYCLE.replace("30min", "30min, transfer: 30min")),
    ),
    Example(
        "age-not-earned",
        "blocker",
        "typed ages far beyond the earned one",
        oven(STEADY, files=typed(150)),
        says="earned only",
        mended=oven(STEADY, files=typed(120)),
    ),
    Example(
        "age-not-earned",
        "blocker",
        "a slight shortfall that decides the requirement",
        oven(chamber_log(last=99)),
        says="earned only",
        mended=oven(chamber_log(last=100)),
    ),
    Example(
        "age-not-earned",
        "warning",
        "a slight shortfall that decides nothing",
        oven(STEADY, files=typed(121)),
        says="earned only",
        mended=oven(STEADY, files=typed(120)),
    ),
    Example(
        "age-as-typed",
        "warning",
        "typed ages in a leg that lost ten hours",
        oven(chamber_log(stay(25, 40, 50))),
        says="used as typed",
        mended=oven(chamber_log(stay(25, 40, 50)), files=dated_readings(0, 60, 120)),
    ),
]

EXAMPLES = [*CHAMBER_LOGS, *STRESS, *AGES]
