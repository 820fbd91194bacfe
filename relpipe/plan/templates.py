"""Give plans for the usual tests, to start a lot from."""

import re
from importlib.resources import files

from relpipe.errors import InputError
from relpipe.plan.problems import nearest
from relpipe.plan.yaml_text import scalar

_FOLDER = files("relpipe.configs") / "templates"
_OTHER_NAMES = {"85/85": "85-85", "8585": "85-85", "thb": "85-85", "htol": "operating-life"}


def template_names() -> list[str]:
    return sorted(file.name.removesuffix(".yaml") for file in _FOLDER.iterdir() if file.name.endswith(".yaml"))


def template(name: str, lot: str) -> str:
    """Return the text of a commented plan for `lot`. Raises InputError if no template has the name."""
    names, wanted = template_names(), re.sub(r"[ _]+", "-", name.strip().lower())
    wanted = _OTHER_NAMES.get(wanted, wanted)
    if wanted not in names:
        raise InputError(f"There is no template {name!r}. {nearest(wanted, names)}")
    text = (_FOLDER / f"{wanted}.yaml").read_text(encoding="utf-8")
    return text.replace("\nlot: LOT\n", f"\nlot: {scalar(lot)}\n", 1)
