import json
import math

import jsonschema
import pytest
from ruamel.yaml import YAML

from relpipe.plan.plan import Plan
from tests.docs.generate import findings_page, schema
from tests.docs.validation import ROOT, against_r, calculators, drifting, filters

PAGE = (ROOT / "docs/validation.md").read_text(encoding="utf-8")


def printed_rows(page):
    """The four numbers of each row of the page's tables, by case and quantity. A blank case is the one above."""
    found, case = {}, None
    for line in page.splitlines():
        cells = [cell.strip() for cell in line.split("|")[1:-1]]
        if len(cells) == 6 and cells[0] not in ("Case", "---"):
            case = cells[0] or case
            found[case, cells[1]] = [float(cell.replace(",", "")) for cell in cells[2:]]
    return found


def misprinted(rows, page):
    """The rows that the page lacks, or prints with other numbers.

    Values have seven digits, of which the last may differ between platforms. The difference has one digit.
    """
    printed = printed_rows(page)
    return [
        row
        for row in rows
        if printed.get((row.case, row.quantity))
        != [
            pytest.approx(row.ours, rel=2e-6),
            pytest.approx(row.reference, rel=5e-7),
            pytest.approx(row.difference, abs=2e-6 + 0.5 * 10 ** math.floor(math.log10(row.difference + 1e-12))),
            row.tolerance,
        ]
    ]


def assert_agreement(rows):
    assert rows
    assert [row for row in rows if not row.difference <= row.tolerance] == []
    assert misprinted(rows, PAGE) == []


@pytest.mark.parametrize(
    "edited",
    [
        "| 41.87424 | 41.9 | 6e-04 | 5e-03 |",
        "| 41.87324 | 41.87 | 6e-04 | 5e-03 |",
        "| 41.87324 | 41.9 | 5e-04 | 5e-03 |",
        "| 41.87324 | 41.9 | 6e-04 | 1e-03 |",
        "|",
    ],
)
def test_an_edited_number_on_the_page_is_noticed(edited):
    page = PAGE.replace("| 41.87324 | 41.9 | 6e-04 | 5e-03 |", edited)
    assert [row.reference for row in misprinted(calculators(), page)] == [41.9]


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


def test_the_page_of_findings_is_the_catalogue():
    assert (ROOT / "docs/findings.md").read_text(encoding="utf-8") == findings_page()
