"""Hold back a verdict that rests on a path or a method which the plan states and the readings contradict.

The plan's choice is always used. But if the readings depart from it, the verdict must also come out of the default
analysis, which learns the shape and allows for errors that units share.
"""

from collections.abc import Iterator

from relpipe.findings import Finding
from relpipe.lot.life.early_failures import keeps_plain_bounds
from relpipe.lot.types.verdict import Outcome, outcome_word
from relpipe.lot.verdict.judged_lot import JudgedLot
from relpipe.lot.verdict.repeated_looks import outcome_so_far
from relpipe.messages import Message

_DEPARTURES = {"path-misfit", "bend-begun", "level-step", "first-reading-differs"}
"""The codes of the findings that only the default analysis allows for."""


def check_stated_model(lot: JudgedLot, outcome: Outcome) -> Iterator[Finding]:
    """If the readings depart from the plan's model, block a verdict that the default analysis does not give."""
    if (default := by_default(lot)) is None:
        return
    own = outcome_so_far(default)
    stated = [name for name, each in lot.plan.parameters.items() if default.plan.parameters[name] is not each]
    if own != outcome:
        text = Message(
            "The plan's model of {parameters} would give {outcome}, but the readings depart from that model, and "
            "with the shape learnt from them the result would be {own}. Leave method, path and bounds out of the "
            "plan, or correct the readings.",
            parameters=stated,
            outcome=outcome_word(outcome),
            own=outcome_word(own),
        )
        yield Finding("model-contradicted", "blocker", text)


def by_default(lot: JudgedLot) -> JudgedLot | None:
    """Analyse the lot again by the default method, or return None unless its readings depart from the plan's."""
    plan, raised = lot.plan, {finding.code for finding in lot.findings}
    choices = {name: plan.degradation_of(name) for name, parameter in plan.parameters.items() if parameter.fails}
    followed = {
        name: each
        for name, each in choices.items()
        if each.definition.follows_units and not each.definition.by_standard
    }
    plain = keeps_plain_bounds(plan)
    stated = [name for name, each in followed.items() if plain or each.path != "auto" or each.definition.models_lot]
    ignores_errors = plain or any(each.definition.models_lot for each in followed.values())
    if not stated or not (raised & _DEPARTURES or (ignores_errors and "shared-error" in raised)):
        return None
    parameters = dict(plan.parameters)
    for name in stated:
        default = choices[name].model_validate(
            {"method": "pseudo", "path": "auto", "horizon": choices[name].horizon}
        )
        parameters[name] = parameters[name].model_copy(update={"degradation": default})
    return lot.replanned(parameters=parameters, life=plan.with_life(bounds="auto").life)
