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


@pytest.mark.parametrize(
    ("rows", "code", "verdict"),
    [
        (["U1,100,101,0", "U2,100,102,0"], "readings-zero", "inconclusive"),
        (["U1,100,101,102", "U1,100,103,106"], "readings-repeated", "pass"),
        (["U1,0.1,0.1,0.1", "U2,0.1,0.1,0.11"], "limit-far", "pass"),
        (["U1,100,101,0", "U2,100,102,104"], None, "pass"),
    ],
)
def test_what_a_spreadsheet_may_have_done_is_named(analysed, rows, code, verdict):
    outcome, findings = analysed("", rows)
    named = {"readings-zero", "readings-repeated", "limit-far"} & findings.keys()
    assert (outcome, named) == (verdict, {code} - {None})


@pytest.mark.parametrize(("third", "named"), [(10.1, True), (101.9, False)])
def test_a_stray_reading_is_named(tmp_path, third, named):
    (tmp_path / "plan.yaml").write_text(PLAN)
    (tmp_path / "a.csv").write_text(f"unit,0 h,1 h,2 h,3 h\nA,100,100.5,{third},101.5\nB,100,100.6,101.2,101.8\n")
    findings = relpipe.analyze(tmp_path / "plan.yaml", tmp_path / "a.csv").findings
    assert ["for A." in str(each.message) for each in findings if each.code == "odd-reading"] == [True] * named


@pytest.mark.parametrize(
    ("later", "codes"),
    [("{drift},{drift}", set()), ("101.00,{drift}", {"readings-frozen"}), ("OVLD,OVLD", {"failed-together"})],
)
def test_what_a_logger_may_have_done_is_named(tmp_path, later, codes):
    rows = [
        f"{hour},{later if hour > 100 else '{drift},{drift}'}".format(drift=100 + hour / 100) for hour in range(200)
    ]
    (tmp_path / "plan.yaml").write_text(PLAN)
    (tmp_path / "a.csv").write_text("\n".join(["hours,A,B", *rows, ""]))
    findings = relpipe.analyze(tmp_path / "plan.yaml", tmp_path / "a.csv").findings
    assert {each.code for each in findings} & {"readings-frozen", "failed-together"} == codes


def test_a_file_for_each_readout_is_timed_by_its_name(tmp_path):
    (tmp_path / "plan.yaml").write_text(PLAN)
    (folder := tmp_path / "L").mkdir()
    for name, value in (("Initial", 100.5), ("48h", 196.5), ("4 days", 292.5)):
        (folder / f"{name}.csv").write_text(f"Unit,r\nA,{value}\nB,{value}\n")
    units = relpipe.analyze(tmp_path / "plan.yaml", folder).units
    assert [unit.time for unit in units] == pytest.approx([(500 - 100.5) / 2] * 2)


@pytest.mark.parametrize(("use", "warned"), [(328, True), (55, False)])
def test_use_in_kelvin_is_noticed(analysed, use, warned):
    plan = f"legs: {{a: {{stress: {{temperature: 85}}}}}}\nuse: {{temperature: {use}}}\n"
    plan += "acceleration: {temperature: {law: arrhenius, ea: 0.7}}"
    assert ("test-milder-than-use" in analysed(plan, GOOD)[1]) == warned
