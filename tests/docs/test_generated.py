import json

import jsonschema
import pytest
from ruamel.yaml import YAML

from relpipe.plan.plan import Plan
from tests.docs.generate import schema
from tests.docs.validation import ROOT, against_r, calculators, drifting, filters


def assert_agreement(rows):
    page = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
    assert rows
    assert [row for row in rows if not row.difference <= row.tolerance] == []
    assert [row for row in rows if f"| {row.quantity} |" not in page] == []


def test_the_published_values():
    assert_agreement([*filters(), *calculators()])


def test_rs_values_and_the_published_degradation(shared):
    assert_agreement([*against_r(shared), *drifting(shared)])


def keys(document):
    blocks = [document, *document["$defs"].values()]
    return {key for block in blocks for part in block.get("anyOf", [block]) for key in part.get("properties", {})}


def test_the_stored_schema_has_the_plans_keys_and_accepts_the_examples():
    stored = json.loads((ROOT / "docs/plan.schema.json").read_text(encoding="utf-8"))
    assert keys(stored) == keys(schema()) > Plan.model_fields.keys()
    for path in [*ROOT.glob("configs/lots/*.yaml"), *ROOT.glob("configs/templates/*.yaml")]:
        plan = YAML(typ="safe").load(path)
        jsonschema.validate(json.loads(json.dumps(plan, default=str)), stored)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"lot": "L", "requirment": {}}, stored)


def test_every_plan_key_is_documented():
    text = "".join((ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("plan.md", "planning.md"))
    assert [key for key in keys(schema()) if f"`{key}" not in text and f"{key}:" not in text] == []
