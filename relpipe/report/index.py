"""The page that lists every lot."""

from collections.abc import Collection, Sequence
from html import escape
from pathlib import Path

from relpipe.atomic import write_atomically
from relpipe.plan.settings import Settings


def write_index(
    reports: Path,
    settings: Settings,
    *,
    workspace: Path | None,
    lots: Collection[str],
    attention: Sequence[tuple[str, str]],
) -> None:
    rows = [*sorted(lots), *(f"{file}: {problem}" for file, problem in attention)]
    items = "".join(f"<li>{escape(row)}</li>" for row in rows)
    write_atomically(reports / "index.html", f"<!doctype html><meta charset=utf-8><ul>{items}</ul>")
