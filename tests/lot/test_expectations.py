import pytest

import relpipe

PLAN = "lot: L\nparameters: {r: {fails: {above: 500}}}\nrequirement: {survive: 100}\n"


@pytest.fixture
def analysed(tmp_path):
    def build(plan, rows):
        (tmp_path / "plan.yaml").write_text(PLAN + plan)
        (tmp_path / "85 °C.csv").write_text("unit,0 h,50 h,100 h\n" + "".join(f"{row}\n" for row in rows))
        result = relpipe.analyze(tmp_path / "plan.yaml", tmp_path / "85 °C.csv")
        return result.verdict, {finding.code: str(finding.message) for finding in result.findings}

    return build


GOOD = [f"U{n},100,100,100" for n in range(1, 5)]


def test_a_planned_unit_that_nobody_read_holds_back_a_pass_until_it_is_excluded(analysed):
    legs = "legs: {a: {units: U1..U5}}\n"
    verdict, findings = analysed(legs, GOOD)
    assert (verdict, "U5" in findings["unit-missing"]) == ("inconclusive", True)
    assert analysed(legs + "exclude: [{unit: U5, reason: never fitted}]", GOOD)[0] == "pass"


def test_a_file_finds_its_leg_by_name_and_the_empty_leg_is_named(analysed):
    assert "Leg 125C" in analysed("legs: {85C: {}, 125C: {}}", GOOD)[1]["leg-empty"]


def test_a_record_that_stops_and_a_mistyped_start_are_named(analysed):
    findings = analysed("", [*GOOD, "U5,100,100,", "U6,10,100,100"])[1]
    assert "for U5," in findings["readings-stop"]
    assert "for U6." in findings["odd-start"]
    assert not {"readings-stop", "odd-start"} & analysed("", GOOD)[1].keys()


@pytest.mark.parametrize(("use", "warned"), [(328, True), (55, False)])
def test_use_in_kelvin_is_noticed(analysed, use, warned):
    plan = f"legs: {{a: {{stress: {{temperature: 85}}}}}}\nuse: {{temperature: {use}}}\n"
    plan += "acceleration: {temperature: {law: arrhenius, ea: 0.7}}"
    assert ("test-milder-than-use" in analysed(plan, GOOD)[1]) == warned
