from importlib.resources import files
from string import Formatter

from jinja2 import Environment, nodes
from ruamel.yaml import YAML

from relpipe.messages import translations


def fields(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def worded_in_templates():
    for file in (files("relpipe.report") / "templates").iterdir():
        for call in Environment().parse(file.read_text(encoding="utf-8")).find_all(nodes.Call):
            if getattr(call.node, "name", None) == "_":
                yield call.args[0].value


def test_every_sentence_in_a_template_has_its_korean():
    korean, sentences = translations("ko"), set(worded_in_templates())
    assert len(sentences) > 30 and sentences - set(korean) == set()
    assert all(fields(korean[sentence]) == fields(sentence) for sentence in sentences)


def test_no_translation_of_a_template_is_unused():
    catalogue = (files("relpipe") / "locale" / "ko" / "report_pages.yaml").read_text(encoding="utf-8")
    assert set(YAML(typ="safe").load(catalogue)) - set(worded_in_templates()) == set()
