import re

import pytest

from relpipe.errors import InputError
from relpipe.plan.advice import advise
from relpipe.plan.load import parse_plan
from relpipe.plan.templates import template, template_names


def plan_of(name, lot="L1"):
    return parse_plan(template(name, lot), "plan.yaml")


@pytest.mark.parametrize("name", template_names())
def test_a_template_is_a_sound_plan_and_stays_valid_with_its_options_on(name):
    assert advise(plan_of(name)) == []
    switched_on = re.sub(r"(?m)^( *)# ( *[a-z_]+:( |$))", r"\1\2", template(name, "L1"))
    assert any(leg.start for leg in parse_plan(switched_on, "plan.yaml").legs.values())


@pytest.mark.parametrize(
    ("name", "time"),
    [("hot-storage", 96), ("cold-storage", 72), ("damp-heat", 240), ("85/85", 1000), ("Thermal shock", 200)],
)
def test_tests_that_a_lot_only_has_to_survive(name, time):
    requirement = plan_of(name).requirement
    assert (requirement.survive, requirement.failures) == (time, 0)


def test_the_usual_conditions():
    damp = plan_of("damp-heat").legs["damp"]
    assert (damp.stress["temperature"], damp.tolerance.temperature) == (40, 2)
    assert [damp.stress["humidity"] + side * damp.tolerance.humidity for side in (-1, 1)] == [90, 95]
    assert plan_of("85-85").legs["85-85"].stress == {"temperature": 85, "humidity": 85}
    assert plan_of("thermal-shock").legs["shock"].conditions["swing"] == 125
    assert len(plan_of("operating-life").legs) == 3
    assert len(plan_of("step-stress").legs["steps"].steps) == 4


@pytest.mark.parametrize("lot", ["0726", "1e3", "true", "a: b #c", "로트-1"])
def test_the_lot_keeps_its_name(lot):
    assert plan_of("damp-heat", lot).lot == lot


def test_an_unknown_template():
    with pytest.raises(InputError, match="Did you mean damp-heat"):
        template("dampheat", "L1")
