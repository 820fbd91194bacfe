"""Parse YAML into plain data, keeping the line of every key."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

import yaml
from yaml import MappingNode, Node, SequenceNode, YAMLError
from yaml.composer import Composer

from relpipe.errors import InputError

Place = tuple[str | int, ...]

_MOST_NODES = 200_000
_Parser: Any = getattr(yaml, "CSafeLoader", None)


class _FastLoader(Composer, _Parser or object):  # type: ignore[misc]
    """libyaml's parser under Python's composer, since its own overflows the stack on deep nesting."""

    def __init__(self, text: str) -> None:
        _Parser.__init__(self, text)
        Composer.__init__(self)


@dataclass(slots=True)
class YamlText:
    """A YAML document as plain data, with the line of every key.

    Scalars stay text, so that lot 0726 and unit 1.10 keep their spelling; the models convert numbers.
    """

    name: str
    counted: tuple[str, ...] = ()
    """The top-level keys under which a bare whole number is an int."""
    data: Any = None
    lines: dict[Place, int] = field(default_factory=dict)

    def line(self, place: Place) -> int:
        """Return the line of `place`, or of the nearest block that holds it."""
        return next((self.lines[place[:n]] for n in range(len(place), 0, -1) if place[:n] in self.lines), 1)

    def _plain(self, node: Node, place: Place) -> Any:
        if len(self.lines) > _MOST_NODES:
            raise InputError(f"{self.name}: its aliases expand too far. Write the repeated blocks out.")
        if isinstance(node, MappingNode):
            return self._mapping(node, place)
        if isinstance(node, SequenceNode):
            self.lines.update({(*place, n): item.start_mark.line + 1 for n, item in enumerate(node.value)})
            return [self._plain(item, (*place, n)) for n, item in enumerate(node.value)]
        if place and place[0] in self.counted and not node.style and re.fullmatch(r"[1-9]\d{0,8}", node.value):
            return int(node.value)
        return None if str(node.tag).endswith(":null") else node.value

    def _mapping(self, node: MappingNode, place: Place) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key_node, value_node in node.value:
            key, line = key_node.value, key_node.start_mark.line + 1
            if not isinstance(key, str):
                raise InputError(f"{self.name}, line {line}: a key must be a word. Put such text in quotes.")
            if key in own:
                raise InputError(f"{self.name}, line {line}: {key} is given twice. Keep one of the two.")
            if key == "<<" and isinstance(value_node, MappingNode):
                merged |= self._mapping(value_node, place)
            else:
                self.lines[(*place, key)] = line
                own[key] = self._plain(value_node, (*place, key))
        return merged | own


def parse_yaml(text: str, name: str, *, counted: tuple[str, ...] = ()) -> YamlText:
    """Parse a YAML document, or raise InputError. `name` is the name of its file, for messages."""
    document = YamlText(name, counted)
    try:
        root = yaml.compose(text, _FastLoader if _Parser else yaml.SafeLoader)
        document.data = None if root is None else document._plain(root, ())
    except YAMLError as error:
        raise InputError(_syntax_error(error, name)) from None
    except RecursionError:
        raise InputError(f"{name}: a block is nested too deeply or refers to itself. Write it out.") from None
    return document


def _syntax_error(error: YAMLError, name: str) -> str:
    mark, opened = getattr(error, "problem_mark", None), getattr(error, "context_mark", None)
    place = f"{name}, line {mark.line + 1}" if mark else name
    since = f" in what begins on line {opened.line + 1}" if mark and opened and opened.line != mark.line else ""
    problem = getattr(error, "problem", None) or str(error).splitlines()[0]
    return (
        f"{place}: this is not valid YAML ({problem}{since}). Indent with spaces, close every bracket, "
        "and quote text that holds a colon or begins with * or %."
    )


def scalar(text: str) -> str:
    """Return `text` for writing into YAML, quoted wherever it would be read as anything else."""
    plain = re.fullmatch(r"[^\W\d_][\w.-]*", text) and text.lower() not in ("true", "false", "null")
    return text if plain else json.dumps(text, ensure_ascii=False)
