"""Say what is wrong with a plan or the settings, in the user's terms."""

import difflib
from collections.abc import Collection, Iterator
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError

from relpipe.plan.legs import in_order
from relpipe.plan.models import Requirement
from relpipe.plan.plan import Plan
from relpipe.plan.yaml_text import Place
from relpipe.stats.laws import LAWS
from relpipe.stats.stated_laws import terms_of

Problem = tuple[Place, str]

_EXPECTED = {
    "float_parsing": "a plain number, with no unit or thousands separator",
    "float_type": "a number",
    "int_parsing": "a whole number",
    "int_type": "a whole number",
    "string_type": "text",
    "model_type": "a block of keys, such as {key: value}",
    "dict_type": "a block of keys, such as {key: value}",
    "tuple_type": "a list, such as [first, second]",
}


_AS_WRITTEN: dict[Place, str] = {("requirement", "b"): "the N of bN", ("requirement", "life"): "the required life"}


def nearest(word: str, choices: Collection[str]) -> str:
    """Suggest the choice that `word` was meant to be, or list the choices if none is close."""
    close = difflib.get_close_matches(word.lower(), choices, n=1, cutoff=0.5)
    return f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(choices)}."


def field_problems(error: ValidationError, model: type[BaseModel]) -> Iterator[Problem]:
    """Word each of pydantic's errors in validating `model`, with the place of its key."""
    for item in error.errors():
        place, kind, given = tuple(part for part in item["loc"] if part != "[key]"), item["type"], item["input"]
        key = _AS_WRITTEN.get(place) or ".".join(str(part) for part in place) or "the file"
        if kind == "extra_forbidden" and given is None and str(place[-1]).isdecimal():
            yield place, f"a comma splits a number before {place[-1]}. Write it like 87600 or 0.9."
        elif kind == "extra_forbidden":
            block = _block_at(model, place[:-1])
            keys = [*block.model_json_schema()["properties"], *(["b10"] if block is Requirement else [])]
            yield place, f"unknown key {key}. {nearest(str(place[-1]), keys)}"
        elif kind == "missing":
            yield place, f"{key} is missing. Add it."
        elif kind == "literal_error":
            choices = [choice.strip("'") for choice in item["ctx"]["expected"].replace(" or ", ", ").split(", ")]
            yield place, f"{key} cannot be {given!r}. {nearest(str(given), choices)}"
        elif kind == "value_error":
            yield place, f"{key}: {str(item['ctx']['error']).rstrip('.')}."
        elif kind in _EXPECTED:
            yield place, f"{key} must be {_EXPECTED[kind]}, not {str(given)[:60]!r}."
        else:
            yield place, f"{key} {item['msg'].removeprefix('Input ').removeprefix('String ')}, not {given!r}."


def _block_at(annotation: Any, place: Place) -> type[BaseModel]:
    """Return the model of the block that lies at `place` within `annotation`."""
    while get_origin(annotation) in (Union, UnionType, Annotated):
        annotation = get_args(annotation)[0]
    if not place:
        return annotation
    if get_origin(annotation) in (dict, tuple):
        return _block_at(get_args(annotation)[1 if get_origin(annotation) is dict else 0], place[1:])
    return _block_at(annotation.model_fields[place[0]].annotation, place[1:])


def plan_problems(plan: Plan) -> Iterator[Problem]:
    """Yield the faults that lie between blocks, each of which is valid by itself."""
    if plan.lot.lower() == "index.html":
        yield ("lot",), "index.html is the name of the list of lots. Give the lot another."
    yield from _leg_problems(plan)
    yield from _law_problems(plan)
    for index, exclusion in enumerate(plan.exclude):
        if exclusion.leg is not None and plan.legs and exclusion.leg not in plan.legs:
            yield ("exclude", index, "leg"), f"there is no leg {exclusion.leg}. {nearest(exclusion.leg, plan.legs)}"
    for name, parameter in plan.parameters.items():
        if name in plan.limits and not any(name in leg.conditions for leg in plan.legs.values()):
            yield ("limits", name), f"limits is for stresses. Give the limit of {name} under its fails."
        if parameter.scale == 0:
            yield ("parameters", name, "scale"), "a scale of 0 wipes out the readings. Give the true factor."


def _leg_problems(plan: Plan) -> Iterator[Problem]:
    for name, leg in plan.legs.items():
        if leg.chamber == plan.lot:
            yield ("legs", name, "chamber"), "a chamber's log needs a folder of its own. Name it unlike the lot."
        for index, pause in enumerate(leg.pauses):
            if in_order(pause.end, leg.start) or in_order(leg.end, pause.start):
                yield ("legs", name, "pauses", index), "this pause lies outside the leg. Correct its dates."
        read: dict[str, str] = {}
        for parameter, channels in leg.channels.items():
            place = ("legs", name, "channels", parameter)
            if parameter not in plan.parameters:
                hint = nearest(parameter, plan.parameters) if plan.parameters else "Add it there."
                yield place, f"{parameter} is not under parameters. {hint}"
            if shared := [channel for channel in channels if channel in read]:
                yield place, f"channel {shared[0]} already reads {read[shared[0]]}. Give each its own channels."
            read |= dict.fromkeys(channels, parameter)


def _law_problems(plan: Plan) -> Iterator[Problem]:
    names: set[str] = set()
    for stress, law in plan.acceleration.items():
        place = ("acceleration", stress)
        factors = stress.split("*")
        if (law.law in LAWS and LAWS[law.law].product) != (len(factors) > 1):
            yield place, "an interaction is written like swing*dwell: interaction."
        elif len(factors) > 1 and (lawless := [name for name in factors if name not in plan.acceleration]):
            yield place, f"the interaction needs a law for {lawless[0]} itself. Add one."
        try:
            terms = terms_of(stress, law.stated)
        except ValueError as error:
            yield place, f"acceleration.{stress}: {error}"
            continue
        for term in terms:
            if term.stress != stress and term.stress in plan.acceleration:
                yield place, f"the {law.law} law covers {term.stress}. Leave out that stress's own law."
            elif term.name in names:
                yield place, f"two laws both have the coefficient {term.name}. Keep one of them."
            names.add(term.name)
