"""Each finding is raised by its examples, and each blocker holds back a pass by itself."""

import pytest

from relpipe.findings import Finding, catalogue
from tests.findings.examples import all_examples

EXAMPLES = all_examples()


def raised(result, example):
    return [each for each in result.findings if (each.code, each.severity) == (example.code, example.severity)]


def demote(monkeypatch, code):
    """Make every blocker of this code a warning, as a careless edit would."""
    build = Finding.__init__

    def as_warning(self, *values, **named):
        build(self, *values, **named)
        if (self.code, self.severity) == (code, "blocker"):
            object.__setattr__(self, "severity", "warning")

    monkeypatch.setattr(Finding, "__init__", as_warning)


@pytest.mark.parametrize("example", EXAMPLES, ids=str)
def test_the_finding_is_raised_and_a_blocker_alone_holds_back_a_pass(example, tmp_path, monkeypatch):
    result = example.lot.analyse(tmp_path / "as-it-is")
    assert any(example.says in str(finding.message) for finding in raised(result, example)), result.findings
    assert [each for each in result.findings if each.severity not in catalogue()[each.code].severities] == []
    if example.severity != "blocker":
        return
    assert result.verdict != "pass"
    if not example.alone:
        assert example.why
        return
    assert result.verdict == "inconclusive"
    assert {finding.code for finding in result.findings if finding.severity == "blocker"} == {example.code}
    demote(monkeypatch, example.code)
    assert example.lot.analyse(tmp_path / "demoted").verdict == "pass"


@pytest.mark.parametrize("example", [example for example in EXAMPLES if example.mended], ids=str)
def test_the_remedy_lets_the_lot_pass(example, tmp_path):
    result = example.mended.analyse(tmp_path)
    assert (result.verdict, raised(result, example)) == ("pass", [])
