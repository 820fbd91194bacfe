"""Read plans and settings from their files."""

import unicodedata
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Protocol, TypeVar

from pydantic import BaseModel, ValidationError

from relpipe.errors import InputError
from relpipe.plan.plan import Plan
from relpipe.plan.problems import Problem, field_problems, plan_problems
from relpipe.plan.settings import Settings
from relpipe.plan.yaml_text import YamlText, parse_yaml

SETTINGS_FILE = "relpipe.yaml"
PLANS_FOLDER = Path("configs", "lots")


class _OfLot(Protocol):
    @property
    def lot(self) -> str: ...


Model = TypeVar("Model", bound=BaseModel)
Loaded = TypeVar("Loaded", bound=_OfLot)


def parse_plan(text: str, name: str) -> Plan:
    """Parse and check a plan, or raise InputError. `name` is the name of its file, for messages."""
    # Folders' and units' names are read in NFC too. No-break spaces come with text pasted from a web page.
    document = parse_yaml(unicodedata.normalize("NFC", text).replace("\u00a0", " "), name)
    plan = _validated(Plan, document)
    if problems := list(plan_problems(plan)):
        raise _refusal(document, problems)
    plan._text = text
    return plan


def load_plan(path: Path, name: str | None = None) -> Plan:
    name = name or str(path)
    return parse_plan(_read(path, name), name)


def plan_files(workspace: Path) -> list[Path]:
    found = (workspace / PLANS_FOLDER).glob("*")
    return sorted(path for path in found if path.suffix.lower() in (".yaml", ".yml") and path.name[0] not in ".~")


def load_plans(workspace: Path) -> tuple[dict[str, Plan], dict[Path, str]]:
    """Return the valid plans by lot, and what is wrong with each of the other files."""
    return gather_plans(workspace, load_plan)


def gather_plans(workspace: Path, load: Callable[[Path, str], Loaded]) -> tuple[dict[str, Loaded], dict[Path, str]]:
    """Do as `load_plans` does, with `load` turning a file's path and name into whatever stands for its plan."""
    plans: dict[str, Loaded] = {}
    errors: dict[Path, str] = {}
    claimed: dict[str, str] = {}
    loaded = []
    for path in plan_files(workspace):
        name = path.relative_to(workspace).as_posix()
        try:
            loaded.append((path, name, load(path, name)))
        except InputError as error:
            errors[path] = str(error)
    # A plan copied to start another lot must not displace the one in the lot's own file.
    for path, name, plan in sorted(loaded, key=lambda item: item[0].stem != item[2].lot):
        if (first := claimed.setdefault(plan.lot.casefold(), name)) == name:
            plans[plan.lot] = plan
        else:
            errors[path] = f"{name}: lot {plan.lot} already has the plan {first}. Change lot: in one of them."
    return dict(sorted(plans.items())), errors


def load_settings(workspace: Path) -> Settings:
    """Read a workspace's relpipe.yaml, or return the defaults if there is none."""
    path = workspace / SETTINGS_FILE
    if not path.is_file():
        return Settings()
    document = parse_yaml(_read(path, SETTINGS_FILE), SETTINGS_FILE, counted=("formats",))
    settings = _validated(Settings, document)
    if settings.formats:
        from relpipe.readers.formats.user_defined import parse_formats

        parse_formats(settings.formats)
    return settings


def _read(path: Path, name: str) -> str:
    try:
        content = path.read_bytes()
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise InputError(f"{name}: cannot be read ({error.strerror}). Check its name and rights.") from None
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise InputError(f"{name}, line {line}: this text is not UTF-8. Save the file again as UTF-8.") from None


def _validated(model: type[Model], document: YamlText) -> Model:
    try:
        return model.model_validate(document.data)
    except ValidationError as error:
        raise _refusal(document, field_problems(error, model)) from None


def _refusal(document: YamlText, problems: Iterable[Problem]) -> InputError:
    """Return one error that lists the problems in the order of their lines."""
    located = sorted((document.line(place), text) for place, text in problems)
    return InputError("\n".join(f"{document.name}, line {line}: {text}" for line, text in located))
