"""The catalogue, the source and the examples name the same findings."""

import ast
from pathlib import Path

import relpipe
from relpipe.findings import catalogue
from tests.findings.examples import all_examples

CATALOGUED = {(code, severity) for code, entry in catalogue().items() for severity in entry.severities}


def texts(node):
    """The strings that an expression can give, through any `a if test else b`."""
    if isinstance(node, ast.IfExp):
        return texts(node.body) + texts(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def calls(node, name):
    return isinstance(node, ast.Call) and getattr(node.func, "id", None) == name


def written_in_the_source():
    """Each code with its severities, from calls of Finding and from tuples that pair a code with a message."""
    for path in (Path(relpipe.__file__).parent / "lot").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if calls(node, "Finding") and len(node.args) > 1:
                yield from ((code, texts(node.args[1])) for code in texts(node.args[0]))
            elif isinstance(node, ast.Tuple) and len(node.elts) > 1 and calls(node.elts[-1], "Message"):
                yield from ((code, texts(node.elts[1])) for code in texts(node.elts[0]))


def test_every_code_in_the_source_has_an_entry_and_every_entry_a_code():
    written = list(written_in_the_source())
    assert {code for code, _ in written} == catalogue().keys()
    assert {(code, severity) for code, severities in written for severity in severities} - CATALOGUED == set()


def test_every_code_is_raised_by_an_example_at_each_of_its_severities():
    assert {(example.code, example.severity) for example in all_examples()} == CATALOGUED


def test_every_entry_is_written_in_whole_sentences():
    for code, entry in catalogue().items():
        assert entry.meaning.endswith(".") and entry.remedy.endswith("."), code
