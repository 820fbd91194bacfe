"""Plans for the usual tests, to start a lot from."""

import json
import re
from difflib import get_close_matches
from importlib.resources import files

from relpipe.errors import InputError

_FOLDER = files("relpipe.configs") / "templates"
_OTHER_NAMES = {"85/85": "85-85", "8585": "85-85", "thb": "85-85", "htol": "operating-life"}


def template_names() -> list[str]:
    return sorted(file.name.removesuffix(".yaml") for file in _FOLDER.iterdir() if file.name.endswith(".yaml"))


def template(name: str, lot: str) -> str:
    """The text of a commented plan for `lot`."""
    names, wanted = template_names(), re.sub(r"[ _]+", "-", name.strip().lower())
    wanted = _OTHER_NAMES.get(wanted, wanted)
    if wanted not in names:
        nearest = "".join(f" Did you mean {close}?" for close in get_close_matches(wanted, names, 1))
        raise InputError(f"There is no template {name!r}.{nearest} Choose from {', '.join(names)}.")
    text = (_FOLDER / f"{wanted}.yaml").read_text(encoding="utf-8")
    return text.replace("\nlot: LOT\n", f"\nlot: {_scalar(lot)}\n", 1)


def _scalar(text: str) -> str:
    """Quoted wherever YAML would read it as anything but this text."""
    plain = re.fullmatch(r"[^\W\d_][\w.-]*", text) and text.lower() not in ("true", "false", "null")
    return text if plain else json.dumps(text, ensure_ascii=False)
