"""Limits that do not fit their readings are read as meant or questioned, and their harmless twins pass."""

import numpy as np
import pytest

from relpipe import InputError
from tests.findings.survival_lots import csv, lot


def analysed(folder, header, first, last, parameter):
    """Five simulated units that move from about `first` to about `last` in 1000 h."""
    rng = np.random.default_rng(3)
    rows = (
        f"U{n},{hours},{(first + (last - first) * hours / 1000) * size:.8g}"
        for n, size in enumerate(rng.uniform(0.99, 1.01, 5))
        for hours in range(0, 1001, 250)
    )
    plan = f"parameters: {{x: {{{parameter}}}}}", "degradation: {method: none}"
    return lot({"r.csv": csv(f"unit,hours,{header}", *rows)}, *plan).analyse(folder)


def outcome(result):
    """The code of the only blocker, or else the verdict."""
    blockers = {finding.code for finding in result.findings if finding.severity == "blocker"}
    return blockers.pop() if len(blockers) == 1 and result.verdict == "inconclusive" else result.verdict


SIZES = [
    ("X (MW)", 20, 5, "unit: mW, fails: {below: 10}", "fail"),
    ("X (MW)", 20, 15, "unit: mW, fails: {below: 10}", "pass"),
    ("X (UA)", 1, 2, "unit: uA, fails: {above: 5}", "pass"),
    ("X (NA)", 1000, 9000, "unit: uA, fails: {above: 5}", "fail"),
    ("X (MW)", 20, 5, "unit: W, fails: {below: 0.01}", "limit-far"),
    ("X (MW)", 20, 5, "unit: W, scale: 0.001, fails: {below: 0.01}", "fail"),
    ("X (MΩ)", 20, 22, "unit: mΩ, fails: {above: 50}", "limit-far"),
    ("x (mohm)", 900, 800, "unit: MΩ, fails: {below: 100}", "limit-far"),
    ("x (mW)", 20, 15, "unit: MW, fails: {below: 10}", "limit-far"),
    ("X (MΩ)", 2e5, 1e4, "unit: MΩ, fails: {below: 100}", "pass"),
    ("X (MOHM)", 2e5, 1e4, "unit: ohm, fails: {below: 1e8}", "pass"),
    ("x (nA)", 0.5, 3, "unit: uA, fails: {above: 1}", "pass"),
    ("x (mA)", 0.0005, 0.02, "unit: mA, fails: {above: 5}", "pass"),
    ("x (mA)", 500, 600, "unit: mA, fails: {above: 5}", "fail"),
    ("x", 0.0005, 0.02, "unit: mA, fails: {above: 5}", "limit-far"),
    ("x", 0.0005, 0.02, "scale: 1, fails: {above: 5}", "pass"),
    ("x", 0.0005, 0.001, "fails: {above: 5}", "pass"),
    ("x (A)", 5e-7, 2e-5, "fails: {above: 5}", "limit-far"),
    ("x", 20000, 5000, "fails: {below: 10}", "limit-far"),
    ("x", 500, 900, "fails: {above: 5}", "limit-far"),
    ("x", 3300, 3310, "fails: {below: 3.2, above: 3.4}", "limit-far"),
    ("x", 7, 9, "fails: {above: 5}", "fail"),
    ("x", 0.01, 0.02, "fails: {drift: 5}", "limit-far"),
    ("x", 1000, 1010, "fails: {drift: 5}", "fail"),
]
SIGNS = [
    ("x (uA)", -0.5, -20, "unit: uA, fails: {above: 5}", "limit-sign"),
    ("x (uA)", -0.5, -2, "unit: uA, fails: {above: 5}", "pass"),
    ("x (uA)", -0.5, -20, "unit: uA, scale: -1, fails: {above: 5}", "fail"),
    ("x (uA)", -0.5, -20, "unit: uA, fails: {above: 5, below: -100}", "pass"),
    ("x (uA)", 0.5, 20, "unit: uA, fails: {below: -5}", "limit-sign"),
    ("x (V)", -20, -19, "unit: V, fails: {below: 10}", "limit-sign"),
    ("x (V)", -5, -5.01, "unit: V, fails: {below: 4.8, above: 5.2}", "limit-sign"),
    ("x (V)", 20, -19, "unit: V, fails: {below: 10}", "fail"),
    ("x (A)", -5e-7, -2e-5, "fails: {above: 5}", "limit-far"),
    ("x (dBm)", -20, -21, "unit: dBm, fails: {above: 5}", "pass"),
    ("x (V)", -5, -5.2, "fails: {above: 110%}", "pass"),
    ("x (V)", -5, -6, "fails: {above: 110%}", "fail"),
    ("x (uA)", -0.01, 20, "fails: {above: 500%}", "limit-relative"),
    ("x (mV)", -0.01, 0.02, "fails: {drift: 10%}", "limit-relative"),
]
SHARES = [
    ("x (dBm)", 20, 15, "fails: {below: 70%}", "limit-relative"),
    ("x (dBm)", 20, 19.8, "fails: {below: 70%}", "pass"),
    ("x (dBm)", 1, 0.5, "fails: {below: 70%}", "limit-relative"),
    ("x (dBµV)", 60, 57.5, "fails: {below: 70%}", "pass"),
    ("x (dBµV)", 60, 55, "fails: {below: 70%}", "limit-relative"),
    ("x (dB)", 20, 18, "fails: {drift: 3}", "pass"),
    ("x (Hz)", 1e7, 1.0004e7, "fails: {drift: 500 ppm}", "pass"),
    ("x (Hz)", 1e7, 1.0006e7, "fails: {drift: 500ppm}", "fail"),
    ("x (ppm)", 0, 400, "fails: {drift: 0.05%}", "pass"),
    ("x (ppm)", 0, 600, "fails: {drift: 0.05%}", "fail"),
    ("x (%)", 0, 0.04, "fails: {drift: 500 ppm}", "pass"),
    ("x (ppm)", 0, 600, "unit: '%', fails: {above: 0.05}", "fail"),
    ("x (%)", 0, 0.04, "unit: ppm, fails: {above: 500 ppm}", "pass"),
    ("x (%)", 0, 6, "unit: '%', fails: {above: 5%}", "fail"),
    ("x (%)", 0, -4, "unit: '%', fails: {above: 5%, below: -5%}", "pass"),
    ("x (%)", 0.01, 2, "fails: {drift: 5%}", "limit-relative"),
    ("x (%)", 90, 75, "fails: {below: 80%}", "limit-relative"),
    ("x (%)", 90, 75, "scale: 1, fails: {below: 80%}", "pass"),
    ("x (%)", 100, 85, "fails: {below: 80%}", "pass"),
]


@pytest.mark.parametrize(("header", "first", "last", "parameter", "expected"), [*SIZES, *SIGNS, *SHARES])
def test_a_limit_is_read_as_meant_or_questioned(tmp_path, header, first, last, parameter, expected):
    assert outcome(analysed(tmp_path, header, first, last, parameter)) == expected


def test_the_question_quotes_a_reading_and_offers_the_scale(tmp_path):
    result = analysed(tmp_path, "X (MW)", 20, 5, "unit: W, fails: {below: 0.01}")
    (text,) = (str(finding.message) for finding in result.findings if finding.code == "limit-far")
    assert text.startswith("r.csv, line ") and "X (MW)" in text and "scale: 0.001." in text


def test_a_small_percentage_above_needs_the_parameters_unit(tmp_path):
    with pytest.raises(InputError, match="give the parameter that unit"):
        analysed(tmp_path, "x (%)", 0, 6, "fails: {above: 5%}")
