"""A unit that the plan excludes with `after`, under a requirement to survive a time."""

import pytest

from tests.lot.sheets import analyzed, sheet

READINGS = "parameters: {r: {fails: {above: 110}}}\n"


def judged(form, ends, excluded, failures=0):
    """`ends` gives each unit's last age and whether it failed there. Its leg is the first letter of its name."""
    if form == "life table":
        rows = [(name, name[0], age, "failed" if failed else "censored") for name, (age, failed) in ends.items()]
        plan, data = "", sheet("unit,leg,hours,status", rows)
    else:
        rows = [
            (name, name[0], hour, 120 if failed and hour == age else 100 + hour / 1000)
            for name, (age, failed) in ends.items()
            for hour in range(0, age + 1, 250)
        ]
        plan, data = READINGS, sheet("unit,leg,hours,r", rows)
    exclude = ", ".join(f"{{unit: {name}, after: {age}, reason: dropped}}" for name, age in excluded.items())
    plan += f"requirement: {{survive: 1000, failures: {failures}}}\nexclude: [{exclude}]\n"
    return analyzed(plan, data).judgement


GOOD = {"A1": (1000, False), "A2": (1000, False)}
pytestmark = pytest.mark.parametrize("form", ["life table", "readings"])


@pytest.mark.parametrize(
    ("end", "after", "outcome", "survived"),
    [
        ((500, False), 500, "pass", 2),
        ((500, False), 600, "pass", 2),
        ((1000, False), 500, "pass", 2),
        ((750, True), 500, "pass", 2),
        ((1250, True), 1000, "pass", 3),
        ((500, True), 500, "fail", 2),
    ],
)
def test_it_need_not_reach_the_time_and_survives_only_if_it_did(form, end, after, outcome, survived):
    verdict = judged(form, GOOD | {"A3": end}, {"A3": after})
    assert (verdict.outcome, verdict.survived) == (outcome, survived)
    assert outcome == "fail" or verdict.estimate.value == 1000


def test_the_others_must_still_run_on(form):
    verdict = judged(form, GOOD | {"A3": (250, False), "A4": (750, False)}, {"A3": 250})
    assert [str(step) for step in verdict.settle] == ["Leg A: run 250 h more. Units still short of 1000 h: 1."]


@pytest.mark.parametrize("others", [{}, GOOD, GOOD | {"B2": (250, True)}])
def test_a_leg_in_which_no_unit_reached_the_time_does_not_pass(form, others):
    verdict = judged(form, others | {"B1": (500, False)}, {"B1": 500}, failures=1)
    assert verdict.outcome == "inconclusive"
    assert "No unit survived 1000 h in leg B" in str(verdict.settle[0])
