"""Every command, plan and Python example in the docs is run."""

import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir
from pathlib import Path

import pytest
from ruamel.yaml import YAML
from typer.testing import CliRunner

from relpipe.cli.main import app
from relpipe.plan.load import load_settings, parse_plan
from relpipe.plan.settings import Settings
from tests.docs.surface import released, surface

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "warehouse" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n)?```(\w+)\n(.*?)^```", re.M | re.S)

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def relpipe(folder, *arguments):
    """Commands that start Prefect get a process of their own; the others run in this one, which is quicker."""
    if arguments[0] in ("demo", "run", "rebuild"):
        done = subprocess.run([sys.executable, "-m", "relpipe", *arguments], cwd=folder, capture_output=True)
        code, output = done.returncode, done.stdout + done.stderr
    else:
        with chdir(folder):
            result = CliRunner().invoke(app, arguments, catch_exceptions=False)
        code, output = result.exit_code, result.output
    assert code == 0, f"relpipe {shlex.join(arguments)}\n{output}"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    relpipe(folder, "demo", "lab")
    return folder / "lab"


@every_page
def test_the_examples_run(page, demo, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(demo, tmp_path / "demo"))
    names = {}
    for file, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if file:
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).write_text(text, encoding="utf-8")
        if language == "python":
            exec(text, names)
        elif language == "yaml":
            check_yaml(text, page, tmp_path)
        elif language == "sh":
            for words in filter(None, (shlex.split(line, True) for line in text.replace("\\\n", "").splitlines())):
                if words[0] == "cd":
                    monkeypatch.chdir(words[1])
                elif words[0] == "relpipe" and words[1] != "serve":  # serve has tests of its own
                    relpipe(Path.cwd(), *words[1:])


def test_what_was_released_is_still_offered_and_nothing_is_added_unawares(demo):
    offered, promised = surface(demo), {name for name in released() if not name.startswith("result")}
    assert promised - offered == set(), "a released name may never go"
    assert offered - promised == set(), "to make these public for ever, run tests/docs/surface.py"


def check_yaml(text, page, folder):
    """A block is the settings, a plan, or part of a plan."""
    keys = YAML(typ="safe").load(text).keys()
    if keys <= Settings.model_fields.keys():
        (folder / "relpipe.yaml").write_text(text, encoding="utf-8")
        load_settings(folder)
    else:
        parse_plan(text if "lot" in keys else f"lot: L\n{text}", page.name)


@every_page
def test_the_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
