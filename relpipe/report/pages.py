"""Render a template in the lab's language, with the lab's name, logo and own templates."""

import base64
import traceback
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jinja2 import ChoiceLoader, Environment, FileSystemLoader, PackageLoader, PrefixLoader, StrictUndefined

from relpipe.messages import Message
from relpipe.report import digits
from relpipe.report.labels import VERDICTS, time_unit
from relpipe.version import VERSION

if TYPE_CHECKING:
    from relpipe.plan.settings import Settings

_LOGO_TYPES = {".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".svg": "image/svg+xml"}
_LOGO_BYTES = 500_000


@dataclass(frozen=True, slots=True)
class Page:
    content: bytes
    problems: tuple[str, ...]
    """The lab's settings that could not be followed. The page lists them too."""


def data_uri(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def render(template: str, settings: "Settings", workspace: Path | None, **values: Any) -> Page:
    """Render the named template with `values`.

    A logo or a template of the lab's that does not work is left out and listed in the page's problems, so the lab
    always gets its report.
    """
    root = workspace or Path.cwd()
    problems: list[Message] = []
    values |= {"lab": settings.lab, "logo": _logo(root, settings.lab.logo, problems), "problems": problems}
    html = None
    if settings.templates is not None:
        html = _render_own(root / settings.templates, template, settings.language, values, problems)
    if html is None:
        html = _built_in(settings.language).get_template(template).render(values)
    return Page(html.encode(errors="replace"), tuple(problem.text() for problem in problems))


def _logo(root: Path, name: str | None, problems: list[Message]) -> str | None:
    if name is None:
        return None
    path = root / name
    try:
        if path.suffix.lower() in _LOGO_TYPES and path.stat().st_size <= _LOGO_BYTES:
            return data_uri(path.read_bytes(), _LOGO_TYPES[path.suffix.lower()])
    except OSError:
        pass
    problems.append(
        Message(
            "The logo {file} cannot be used. Set lab.logo in relpipe.yaml to a PNG, JPEG or SVG under 500 kB.",
            file=name,
        )
    )
    return None


def _render_own(
    folder: Path, template: str, language: str, values: dict[str, Any], problems: list[Message]
) -> str | None:
    if not folder.is_dir():
        problems.append(
            Message("There is no folder {folder}. Correct templates in relpipe.yaml.", folder=folder.name)
        )
        return None
    try:
        return _environment(language, folder).get_template(template).render(values)
    except Exception as error:  # a template can run any expression, so it can raise anything
        frames = [
            frame for frame in traceback.extract_tb(error.__traceback__) if folder in Path(frame.filename).parents
        ]
        problems.append(
            Message(
                "The template {place} failed, so the built-in one is used: {error}",
                place=f"{Path(frames[-1].filename).name}:{frames[-1].lineno}" if frames else template,
                error=str(error),
            )
        )
        return None


def _css_text(text: str) -> str:
    """Escape text for use inside a CSS string."""
    return "".join(letter if letter.isalnum() else f"\\{ord(letter):06x}" for letter in text)


@cache
def _built_in(language: str) -> Environment:
    return _environment(language)


def _environment(language: str, *folders: Path) -> Environment:
    """Return an environment that looks for a template in the lab's `folders`, and then among the built-in ones."""
    built_in = PackageLoader("relpipe.report")
    environment = Environment(
        loader=ChoiceLoader([*map(FileSystemLoader, folders), built_in, PrefixLoader({"builtin": built_in})]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: value.text(language) if isinstance(value, Message) else value,
    )
    environment.globals.update(_=Message, language=language, version=VERSION, verdicts=VERDICTS)
    environment.filters.update(
        css_text=_css_text,
        number=digits.number,
        percent=digits.percent,
        share_done=digits.share_done,
        time_unit=time_unit,
    )
    return environment
