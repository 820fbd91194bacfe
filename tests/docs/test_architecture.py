"""The architecture page names only code that exists, and the folders stay small enough to find one's way in."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")


def located(name):
    return next((path for path in (ROOT / "relpipe" / name, ROOT / name) if path.exists()), None)


def test_every_file_and_folder_on_the_page_exists():
    names = set(re.findall(r"`([\w/]+(?:/|\.py|\.yaml|\.txt))`", PAGE)) - {"inbox/L1/"}
    assert len(names) > 40 and [name for name in names if located(name) is None] == []


def test_every_definition_on_the_page_is_in_the_file_that_it_names():
    pairs = re.findall(r"`([\w/]+\.py)`: `(\w+)`", PAGE)
    assert len(pairs) > 15
    for file, name in pairs:
        assert re.search(rf"^(def |class )?{name}\b", located(file).read_text(encoding="utf-8"), re.M), (file, name)


def test_no_folder_has_more_than_fifteen_modules():
    folders = [path.parent for top in ("relpipe", "flows") for path in (ROOT / top).rglob("__init__.py")]
    assert [folder for folder in folders if len(list(folder.glob("[!_]*.py"))) > 15] == []
