"""Hold the options, exit codes and printing that the commands share."""

import json
import sys
from collections.abc import Sequence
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
    """Print a document as strict JSON, which has no NaN or infinity."""
    print(json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False))


def print_columns(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print a table aligned by width on screen, which is double for Hangul. Control characters show as spaces."""
    from rich.cells import cell_len

    lines = [["".join(c if c.isprintable() else " " for c in cell) for cell in row] for row in (headers, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in (lines[0], ["-" * width for width in widths], *lines[1:]):
        padded = (cell + " " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        print("  ".join(padded).rstrip())


def say_waiting() -> None:
    """Tell the user that the command is waiting for the writer lock."""
    warn("Waiting for another relpipe to finish with this workspace.")


def warn(text: str) -> None:
    """Print a line on stderr."""
    print(text, file=sys.stderr)
