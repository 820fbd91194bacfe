"""What the commands share. Commands import their work inside their bodies, so that `--help` stays quick."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

WorkspaceOption = Annotated[Path, typer.Option("--workspace", "-w", help="The workspace folder.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print only JSON on stdout.")]

INCOMPLETE = 1
"""Exit code: done, but a file was unread, a plan invalid or an analysis failed."""
REFUSED = 2
"""Exit code: nothing could be done. `main` exits so on any RelpipeError."""


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False))


def warn(text: str) -> None:
    print(text, file=sys.stderr)
