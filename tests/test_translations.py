import ast
from pathlib import Path
from string import Formatter

from relpipe.messages import Message, figure, translations

ROOT = Path(__file__).parents[1]


def templates():
    for path in [*ROOT.glob("relpipe/**/*.py"), *ROOT.glob("flows/*.py")]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "Message":
                yield from (part.value for part in ast.walk(node.args[0]) if is_text(part))


def is_text(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def fields(template):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(template) if name}


def test_every_message_has_a_korean_translation_with_the_same_fields():
    korean, used = translations("ko"), set(templates())
    assert len(used) > 100
    assert sorted(used - korean.keys()) == []
    assert [template for template in used if fields(template) != fields(korean[template])] == []


def test_values_stay_text():
    assert Message("Unit {unit}", unit="{0.__class__}").text() == "Unit {0.__class__}"


def test_figures_have_three_digits():
    assert [figure(x) for x in (413_887.0, 0.38912, 5.0, 0.0)] == ["414,000", "0.389", "5", "0"]
