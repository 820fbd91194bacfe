"""Kelvin is not taken for °C in silence, and a real test at 300 °C can pass."""

import numpy as np
import pytest

from tests.findings.survival_lots import csv, lot

ARRHENIUS = "acceleration: {temperature: {law: arrhenius, ea: 0.7}}"


def analysed(folder, header, level, *plan, b10=1e6):
    """Twenty simulated lives of about 2000 h. At 125 °C they show a B10 near 50,000 h at 55 °C."""
    lives = 2000 * np.random.default_rng(4).weibull(2, 20)
    rows = (f"{life:.0f},failed,{level}" for life in lives)
    files = {"life.csv": csv(f"Hours,Status,{header}", *rows)}
    return lot(files, ARRHENIUS, *plan, requirement=f"b10: {b10}").analyse(folder)


def doubts(result):
    return [(f.severity, str(f.message)) for f in result.findings if f.code == "temperature-unit"]


def leg(temperature):
    return f"legs: {{hot: {{stress: {{temperature: {temperature}}}}}}}"


@pytest.mark.parametrize(
    ("header", "level", "plan", "b10"),
    [
        ("Temperature", 398, ["use: {temperature: 55}"], 1e6),
        ("Temperature", 398, ["use: {temperature: 55}", leg(398)], 1e6),
        ("Operator", "Kim", ["use: {temperature: 55}", leg(398)], 1e6),
        ("Temperature", 398, ["use: {temperature: 328}"], 2e4),
        ("Temperature (°C)", 125, ["use: {temperature: 328}"], 2e4),
        ("Temperature (K)", 125, ["use: {temperature: 55}"], 2e4),
    ],
)
def test_a_verdict_that_rests_on_the_unit_is_held_back(tmp_path, header, level, plan, b10):
    result = analysed(tmp_path, header, level, *plan, b10=b10)
    ((severity, text),) = doubts(result)
    assert (result.verdict, severity) == ("inconclusive", "blocker")
    assert "kelvin" in text


def test_a_verdict_that_holds_in_both_units_stands_with_a_warning(tmp_path):
    result = analysed(tmp_path, "Temperature", 398, "use: {temperature: 55}", b10=2e4)
    assert (result.verdict, doubts(result)[0][0]) == ("pass", "warning")


@pytest.mark.parametrize(
    ("header", "level", "plan"),
    [
        ("Temperature (°C)", 350, ""),
        ("Temperature (°C)", 350, leg(350)),
        ("Temperature", 350, leg("350 °C")),
        ("Temperature", 350, "legs: {350C: {stress: {temperature: 350}}}"),
        ("Temperature", 300, ""),
    ],
)
def test_a_real_hot_test_passes(tmp_path, header, level, plan):
    result = analysed(tmp_path, header, level, "use: {temperature: 55}", plan)
    assert (result.verdict, doubts(result)) == ("pass", [])


@pytest.mark.parametrize(("level", "planned"), [(398, 125), (257, 125), (125, "398.15 K"), (125, "257 °F")])
def test_the_plan_settles_the_unit(tmp_path, level, planned):
    use = "use: {temperature: 55}"
    result = analysed(tmp_path / "a", "Temperature", level, use, leg(planned), b10=2e4)
    twin = analysed(tmp_path / "b", "Temperature", 125, use, leg(125), b10=2e4)
    assert result.verdict == "pass"
    assert result.life.b10.value == pytest.approx(twin.life.b10.value)
