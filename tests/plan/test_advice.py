import pytest

from relpipe.plan.advice import advise
from relpipe.plan.plan import Plan


def advice(levels=(85, 105, 125), units=20, leg=None, **more):
    legs = {
        f"{t}C": {"stress": {"temperature": t}, "units": f"U{t}-1..U{t}-{units}", **(leg or {})} for t in levels
    }
    plan = {"lot": "L1", "legs": legs, "use": {"temperature": 55}, "acceleration": {"temperature": "arrhenius"}}
    return " ".join(advise(Plan.model_validate(plan | more)))


ASSUMED = {"temperature": {"law": "arrhenius", "ea": 0.7}}


def test_a_sound_plan_and_a_bare_one_get_none():
    assert advice(units=5) == ""
    assert advise(Plan(lot="L1")) == []


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({"levels": (85, 125)}, "two levels, and any law fits two. Use three stress levels"),
        ({"levels": (125,)}, "cannot be estimated"),
        ({"levels": (125,), "acceleration": ASSUMED}, "rests on the assumed"),
        ({"units": 4}, "Leg 85C has 4 units. Use at least five units a leg; about 20 is usual"),
        ({"levels": (40, 85, 125)}, "Leg 40C is milder than use"),
        ({"levels": (40, 85, 125), "acceleration": ASSUMED}, "Leg 40C is milder than use"),
        ({"limits": {"temperature": 110}}, "Leg 125C takes temperature to 125"),
        ({"leg": {"duration": 168}, "requirement": {"survive": 240}}, "short of the 240"),
    ],
)
def test_weaknesses(changes, says):
    assert says in advice(**changes)


def test_stresses_that_rise_together():
    def with_voltages(*voltages):
        pairs = zip((85, 105, 125), voltages, strict=True)
        return advice(
            legs={f"{t}C": {"stress": {"temperature": t, "voltage": v}} for t, v in pairs},
            use={"temperature": 55, "voltage": 5},
            acceleration={"temperature": "arrhenius", "voltage": "power"},
        )

    assert "cannot be told apart" in with_voltages(10, 20, 40)
    assert with_voltages(20, 40, 10) == ""


def test_a_test_too_small_to_pass_without_failures():
    asked = {"levels": (55,), "acceleration": {}, "life": {"shape": 2}, "leg": {"duration": 1000}}
    assert advice(**asked, units=22, requirement={"b10": 1000}) == ""
    assert "1.04 times the units, or 1.02 times the duration" in advice(
        **asked, units=21, requirement={"b10": 1000}
    )
