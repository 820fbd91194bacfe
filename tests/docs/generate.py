"""Write the generated pages: `python -m tests.docs.generate`. The validation page needs the shared data sets."""

import json

from relpipe.findings import catalogue
from relpipe.plan.plan import Plan
from tests.docs.validation import ROOT, against_r, calculators, drifting, filters

PAGE = """# Validation

relpipe's values beside R's and the published ones. `python -m tests.docs.generate` writes this page, and the tests
hold every row to its tolerance. How often the bounds cover the truth is measured with the methods for
[life](methods/life.md) and [degradation](methods/degradation.md).

## Against R

R 4.2.2 with `survival::survreg` and `nlme::lme`, run by [reference.R](../tests/docs/reference.R). The data sets are
from Meeker and Escobar, *Statistical Methods for Reliability Data*, as the R package SMRD.data distributes them;
they are not part of relpipe. `b10_lower` is the two-sided 95% Wald bound, since that is what R gives.

{r}

## Against published values

The photointerrupter readings are simulated to have the paper's summary statistics; its rates are rounded, hence
the wider tolerance.

{published}

## Where relpipe differs from a source

| Source | It prints | relpipe gives |
|---|---|---|
| Baik | An exponent of 13.6785, and B10 from it | No estimate, but a lower bound. Only one leg has failures, so the likelihood rises for ever with the exponent. The printed value is where an optimiser stopped. |
| Baik | An acceleration factor of 2,493 | 2,782, which is (125/70) to the printed exponent. |
| Kwon, Huh and Lim | 325,579 to 502,195 h as the 95% interval of the mean | That range as the spread of the population, and a confidence interval of its own. |
| Korea Coil's handbook | A factor of 101.7 for 0.7 eV from 25 to 85 °C | 96.0, the recomputed value used above. |
| Jang, Kim and Song | An optimum for two combined screens | Its own optimum under either reading. The paper's cannot be reproduced from its text. |
"""  # noqa: E501


FINDINGS = """# Findings

A finding is something that relpipe saw in a lot's files, or a limit on what they support. Each stands in the report
and under `findings` in `results.json`, with a code, a severity and a message that gives the particulars. Later
releases keep these codes and may add others.

| Severity | Effect |
|---|---|
| `blocker` | The lot cannot pass until it is settled. The lot can still fail. |
| `warning` | The verdict stands, but read it before you sign. |
| `info` | It tells how the data were used. |

A `survive` requirement counts units and needs no model. Under it, a blocker that concerns only a fit is a warning.

`python -m tests.docs.generate` writes this page from `relpipe/findings.yaml`.
"""


def findings_page():
    lines, topic = [FINDINGS.rstrip()], None
    for code, entry in catalogue().items():
        if entry.topic != topic:
            topic = entry.topic
            lines += ["", f"## {topic}", "", "| Code | Severity | Meaning | What to do |", "|---|---|---|---|"]
        lines.append(f"| `{code}` | {', '.join(entry.severities)} | {entry.meaning} | {entry.remedy} |")
    return "\n".join(lines) + "\n"


def table(rows):
    lines, last = (
        ["| Case | Quantity | relpipe | Reference | Difference | Tolerance |", "|---|---|--:|--:|--:|--:|"],
        "",
    )
    for row in rows:
        figures = f"{row.ours:,.7g} | {row.reference:,.7g} | {row.difference:.0e} | {row.tolerance:.0e}"
        lines.append(f"| {row.case if row.case != last else ''} | {row.quantity} | {figures} |")
        last = row.case
    return "\n".join(lines)


def schema():
    document = Plan.model_json_schema()
    # A law may be its name alone, and a pause a pair of times.
    blocks = document["$defs"]
    blocks["Law"] = {"anyOf": [blocks["Law"]["properties"]["law"], blocks["Law"]]}
    blocks["Pause"] = {"anyOf": [{"type": "array", "minItems": 2, "maxItems": 2}, blocks["Pause"]]}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **document}


if __name__ == "__main__":
    shared = ROOT.parent / "shared"
    text = json.dumps(schema(), indent=1, ensure_ascii=False) + "\n"
    (ROOT / "docs/plan.schema.json").write_text(text, encoding="utf-8")
    (ROOT / "docs/findings.md").write_text(findings_page(), encoding="utf-8")
    published = table([*filters(), *drifting(shared), *calculators()])
    text = PAGE.format(r=table(against_r(shared)), published=published)
    (ROOT / "docs/validation.md").write_text(text, encoding="utf-8")
