import subprocess
import sys
import unicodedata
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relpipe.errors import InputError
from relpipe.plan.load import load_plan, load_plans, load_settings, parse_plan
from relpipe.plan.yaml_text import scalar


def refusal(text):
    with pytest.raises(InputError) as caught:
        parse_plan(text, "L1.yaml")
    return str(caught.value)


def test_ranges_durations_and_percentages():
    plan = parse_plan(
        """
lot: 0726
legs:
  85:
    start: 2026-03-02 9:00
    units: A08..A10, B1
    channels: {r: [101..103, 201]}
  shock: {cycle: {low: -40, high: 85, dwell: 30min}}
  bare:
duty: 6 h/day
parameters: {r: {fails: {below: 70%, reference: max}}}
requirement: {b0.1: 1e4, confidence: 95%}
""",
        "plan",
    )
    assert plan.lot == "0726"
    assert plan.legs["85"].start == datetime(2026, 3, 2, 9)
    assert plan.legs["85"].units == ("A08", "A09", "A10", "B1")
    assert plan.legs["85"].channels["r"] == ("101", "102", "103", "201")
    assert plan.legs["shock"].conditions == {"swing": 125, "peak": 85, "dwell": 30}
    assert plan.duty.per_year("h") == 2190
    assert plan.parameters["r"].fails.below.value == 0.7
    assert (plan.requirement.b, plan.requirement.target, plan.requirement.confidence) == (0.1, 1e4, 0.95)


@pytest.mark.parametrize(
    ("body", "line", "words"),
    [
        ("requirment: {b10: 5}", 2, "Did you mean requirement?"),
        ("legs:\n  a:\n    chamer: x", 4, "Did you mean chamber?"),
        ("exclude:\n- {unit: A, reason: x}\n- {unit: B, reson: x}", 4, "Did you mean reason?"),
        ("life: {distribution: weibul}", 2, "Did you mean weibull?"),
        ("life: {confidence: 95}", 2, "less than 1"),
        ("use: {temperature: -300}", 2, "absolute zero"),
        ("use: {temperature: 40V}", 2, "plain number"),
        ("use: {temperature: .nan}", 2, "number"),
        ("legs:\n  a: {units: A1..A3, channels: {r: 1..2}}", 3, "one channel for each unit"),
        ("legs:\n  a: {units: A1, channels: {x: 1}}\nparameters: {r: {}}", 3, "not under parameters"),
        ("legs:\n  a: {units: A9..A1}", 3, "low to high"),
        ("legs:\n  a: {chamber: ../x}", 3, "cannot name a folder"),
        ("parameters:\n  r: {fails: {above: 10%}}", 3, "above: 110%"),
        ("parameters:\n  r: {fails: {below: -20%}}", 3, "below: 70%"),
        ("requirement: {b10: 87,600}", 2, "a comma splits"),
        ("acceleration: {temperature: {law: arrhenius, exponent: 2}}", 2, "takes ea"),
        ("acceleration: {a*b: interaction, a: power}", 2, "a law for b"),
        ("requirement: {b10: 5, mean: 7}", 2, "exactly one"),
        ("requirement: {reliability: 0.9}", 2, "needs at"),
        ("requirement: {b: 10, life: 5}", 2, "like b10"),
        ("requirement: {b10: 5 years}", 2, "the required life must be a plain number"),
        ("requirement: {bl0: 5}", 2, "Did you mean b10?"),
        ("limits: {r: 110}\nparameters: {r: {}}", 2, "under its fails"),
        ("legs:\n  a: {start: 2026-03-02, pauses: [[2025-03-10, 2025-03-20]]}", 3, "outside the leg"),
        pytest.param("title: " + "[" * 50_000, None, "nest", id="deep"),
        ("title: a\ntitle: b", 3, "twice"),
        ("legs:\n\ta: 1", 3, "not valid YAML"),
    ],
)
def test_an_error_gives_its_line_and_the_fix(body, line, words):
    message = refusal(f"lot: L1\n{body}\n")
    assert (f"L1.yaml, line {line}:" if line else "L1.yaml") in message
    assert words in message


def test_pasted_text_names_the_same_lot():
    plan = parse_plan("lot:\u00a0Re\u0301sistor\nuse:\n\u00a0\u00a0temperature: 40\n", "L1.yaml")
    assert (plan.lot, plan.use) == ("R\u00e9sistor", {"temperature": 40})


def test_an_empty_plan_asks_for_its_lot():
    assert "lot is missing" in refusal("")


def test_an_alias_to_itself_is_refused():
    assert "L1.yaml" in refusal("lot: L1\nlegs: &a {x: *a}")


def test_a_makers_table_gives_the_assumed_exponent():
    plan = parse_plan("lot: L\nacceleration: {current: {law: power, table: {10: 8000, 20: 2000, 40: 500}}}", "p")
    assert plan.terms[0].assumed == pytest.approx(2)


def test_a_parameter_overrides_only_the_keys_it_gives():
    plan = parse_plan("lot: L\ndegradation: {method: mixed}\nparameters: {r: {degradation: {path: sqrt}}}", "p")
    assert (plan.degradation_of("r").method, plan.degradation_of("r").path) == ("mixed", "sqrt")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_notepads_encodings(tmp_path, encoding):
    (tmp_path / "p.yaml").write_text("lot: 시료\r\n", encoding=encoding)
    assert load_plan(tmp_path / "p.yaml").lot == "시료"


def test_a_copied_plan_does_not_displace_the_lots_own(tmp_path):
    folder = tmp_path / "configs" / "lots"
    folder.mkdir(parents=True)
    (folder / "A copy.yaml").write_text("{lot: L1, title: copy}")
    (folder / "L1.yaml").write_text("{lot: L1, title: own}")
    plans, errors = load_plans(tmp_path)
    assert plans["L1"].title == "own"
    assert list(errors) == [folder / "A copy.yaml"]


def test_a_described_format_tells_a_columns_number_from_its_name(tmp_path):
    (tmp_path / "relpipe.yaml").write_text("formats: [{name: rig, channels: [3, '101', no], missing: [-9e3]}]")
    assert load_settings(tmp_path).formats[0]["channels"] == [3, "101", "no"]


def test_plans_and_results_load_without_scipy_or_pandas():
    code = "import sys, relpipe.plan.load, relpipe.lot.types.lot; print({'scipy', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_settings_name_a_wrong_zone(tmp_path):
    (tmp_path / "relpipe.yaml").write_text("language: ko\ntimezone: Seoul\n")
    with pytest.raises(InputError, match=r"relpipe.yaml, line 2.*Asia/Seoul"):
        load_settings(tmp_path)


@given(st.text(alphabet="lot: {}[],-&*!|>%'\"\n\t 1a.", max_size=40))
def test_any_text_gives_a_plan_or_a_clear_error(text):
    try:
        assert parse_plan(f"lot: L\n{text}", "p.yaml").lot.startswith("L")
    except InputError as error:
        assert str(error).startswith("p.yaml")


@given(st.text(st.characters(categories=["L", "N", "P", "S", "Zs"]), max_size=12))
def test_quoted_text_reads_back(text):
    assert parse_plan(f"lot: L\ntitle: {scalar(text)}", "p").title == unicodedata.normalize("NFC", text).replace(
        "\u00a0", " "
    )
