"""The public surface, a line for each name. surface.txt holds what has been released, and only ever grows.

`python -m tests.docs.surface WORKSPACE` adds today's names to it. WORKSPACE is one that `relpipe demo` made.
"""

import dataclasses
import inspect
import json
import sys
import tempfile
from pathlib import Path

import typer.main
from typer.testing import CliRunner

import relpipe
import relpipe.calc
from relpipe.cli.main import app
from relpipe.findings import catalogue
from relpipe.plan.plan import Plan
from relpipe.plan.settings import Settings
from tests.docs.results import arguments, json_keys, result_names

RELEASED = Path(__file__).with_name("surface.txt")


def commands(command, path="relpipe"):
    yield path
    places = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    yield from (f"{path} <argument {place}>" for place in range(1, len(places) + 1))
    yield from (f"{path} {flag}" for option in command.params if option not in places for flag in option.opts)
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


def python_names(module):
    for name in module.__all__:
        thing, path = getattr(module, name), f"{module.__name__}.{name}"
        yield path
        if dataclasses.is_dataclass(thing):
            yield from (f"{path}.{field.name}" for field in dataclasses.fields(thing) if field.name[0] != "_")
        elif inspect.isfunction(thing):
            yield from arguments(thing, path)


def schema_keys(block, blocks, path):
    if "$ref" in block:
        block = blocks[block["$ref"].rpartition("/")[2]]
    for key, inner in block.get("properties", {}).items():
        yield f"{path}.{key}"
        yield from schema_keys(inner, blocks, f"{path}.{key}")
    for inner in block.get("anyOf", ()):
        yield from schema_keys(inner, blocks, path)
    for inner in (block.get("items"), block.get("additionalProperties")):
        if isinstance(inner, dict):
            yield from schema_keys(inner, blocks, f"{path}.*")


def answer(demo, *words):
    return json.loads(CliRunner().invoke(app, [*words, "--json", "-w", str(demo)], catch_exceptions=False).stdout)


def surface(demo):
    """Every public name but those of results, which `result_names` finds without a workspace."""
    names = [*commands(typer.main.get_command(app)), *python_names(relpipe), *python_names(relpipe.calc)]
    names += (f"finding {code}" for code in catalogue())
    for path, model in (("plan", Plan), ("settings", Settings)):
        schema = model.model_json_schema()
        names += schema_keys(schema, schema.get("$defs", {}), path)
    for view in ("files", "readings", "results", "units"):
        names += (f"view {view}.{row['column_name']}" for row in answer(demo, "sql", f"describe {view}"))
    for command in ("status", "check"):
        names += json_keys(answer(demo, command), f"output of {command}")
    return set(names)


def released():
    return set(RELEASED.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        offered = surface(Path(sys.argv[1])) | result_names(Path(scratch))
    RELEASED.write_text("\n".join(sorted(released() | offered)) + "\n", encoding="utf-8")
