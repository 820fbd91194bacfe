"""Templates written from "Your own templates" in docs/report.md. Each block and each value is used."""

import pytest

import relpipe
from tests.compatibility.lab import LIVES, PLAN, command, write

SETTINGS = "templates: templates\nlab: {name: Relay lab, logo: logo.svg, sign_off: [Prepared by, Approved by]}"
LAB = {
    "relpipe.yaml": SETTINGS,
    "logo.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
    "configs/lots/L1.yaml": PLAN,
    "inbox/L1/lives.csv": LIVES,
}


def extending(name, blocks):
    parts = (f"{{% block {block} %}}{text}{{% endblock %}}" for block, text in blocks.items())
    return "\n".join([f'{{% extends "builtin/{name}" %}}', *parts])


def report(folder, templates):
    write(folder, LAB | {f"templates/{name}": text for name, text in templates.items()})
    relpipe.analyze(folder / "configs/lots/L1.yaml", folder / "inbox/L1", output=folder / "out", workspace=folder)
    return (folder / "out/index.html").read_text(encoding="utf-8")


def test_each_block_of_the_report_can_be_added_to(tmp_path):
    blocks = ("masthead", "summary", "sections", "traceability", "sign_off", "footer")
    added = {block: f"<{block}-own>{{{{ super() }}}}</{block}-own>" for block in blocks}
    page = report(tmp_path, {"report.html": extending("report.html", added), "custom.css": ".qa-7 {color: teal}"})
    inside = {block: page.partition(f"<{block}-own>")[2].partition(f"</{block}-own>")[0] for block in blocks}
    expected = ("Relay lab", "B10", "<section", "lives.csv", "Approved by", "relpipe")
    assert [block for block, text in zip(blocks, expected, strict=True) if text not in inside[block]] == []
    assert ".qa-7 {color: teal}" in page


def test_the_manuals_example(tmp_path):
    footer = {"footer": "Form QA-7 · {{ plan.lot }} · revision {{ summary.revision }}"}
    assert "Form QA-7 · L1 · revision 1" in report(tmp_path, {"report.html": extending("report.html", footer)})


def test_a_template_that_replaces_the_report_is_given_the_plan_the_result_and_the_lab(tmp_path):
    printed = {
        "plan.title": "Simulated relays",
        "plan.time_unit": "h",
        "plan.life.distribution": "exponential",
        "plan.requirement.target|int": "1",
        "plan.requirement.confidence": "0.9",
        "result.verdict": "pass",
        "result.complete": "True",
        "result.life.mean.value|round|int": "500",
        "result.life.model.reliability(500).value|round(3)": "0.368",
        "result.units|map(attribute='status')|join(' ')": "failed failed censored",
        "result.findings|selectattr('severity', 'eq', 'blocker')|list": "[]",
        "result.to_dict().inputs[0].rows": "3",
        "summary.lot": "L1",
        "summary.verdict": "pass",
        "lab.name": "Relay lab",
        "lab.logo": "logo.svg",
        "lab.sign_off|join('/')": "Prepared by/Approved by",
    }
    page = report(tmp_path, {"report.html": "\n".join(f"{{{{ {value} }}}}" for value in printed)})
    assert dict(zip(printed, page.splitlines(), strict=False)) == printed


@pytest.mark.parametrize("broken", ["{{ plan.lto }}", "{% if %}"])
def test_a_broken_template_gives_the_built_in_report_and_says_why(tmp_path, broken):
    page = report(tmp_path, {"report.html": broken})
    assert "report.html:1" in page
    assert "lives.csv" in page


def test_the_index_has_its_blocks_and_values(tmp_path):
    blocks = {
        "masthead": "[{{ lab.name }}]",
        "lots": "{% for entry in entries %}[{{ entry.summary.lot }} {{ entry.summary.verdict }} {{ entry.link }}]"
        "{% endfor %}",
        "footer": "{% for file, problem in attention %}[{{ file }}]{% endfor %}",
    }
    files = {"templates/index.html": extending("index.html", blocks), "configs/lots/L2.yaml": "lot: L2\nlgs: 1"}
    done = command(write(tmp_path, LAB | files), "run")
    assert done.returncode == 1, done.stderr
    page = (tmp_path / "reports/index.html").read_text(encoding="utf-8")
    for text in ("[Relay lab]", "[L1 pass ./L1/index.html]", "[configs/lots/L2.yaml]"):
        assert text in page
