"""Write a lot's report into its folder."""

import json
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from relpipe.atomic import write_atomically
from relpipe.lot.result import LotResult
from relpipe.plan.settings import Settings


@dataclass(frozen=True, slots=True)
class Published:
    changed: bool
    revision: int
    previous: dict[str, Any] | None
    """The results.json that this one replaced."""


def publish(
    result: LotResult,
    folder: Path,
    settings: Settings,
    *,
    workspace: Path | None = None,
    keep_revisions: bool = True,
) -> Published:
    target = folder / "results.json"
    previous = json.loads(target.read_text(encoding="utf-8")) if target.is_file() else None
    text = json.dumps(result.to_dict(), indent=1, ensure_ascii=False, allow_nan=False)
    write_atomically(folder / "plan.yaml", result.plan.text)
    write_atomically(folder / "index.html", f"<!doctype html><meta charset=utf-8><pre>{escape(text)}</pre>")
    write_atomically(target, text)
    return Published(json.loads(text) != previous, 1, previous)
