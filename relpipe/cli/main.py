"""Gather the commands into `relpipe`, and turn errors into messages."""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from relpipe.cli import calc, inspect, lots, pipeline, warehouse
from relpipe.cli.common import REFUSED, warn
from relpipe.errors import RelpipeError
from relpipe.version import VERSION

app = typer.Typer(
    help="Reliability test logs in, lot reports out.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _commands in (lots, pipeline, inspect, warehouse):
    app.add_typer(_commands.app)
app.add_typer(calc.app, name="calc")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"relpipe {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the release.")] = False,
) -> None:
    """Declare the options that come before a command."""


def main() -> None:
    # Imports make millions of lasting objects. Walking them again and again, and once more at exit, is wasted time.
    """Run the command line. An error is printed without a traceback, and exits with REFUSED."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app()
    except (RelpipeError, OSError) as error:
        warn(f"relpipe: {error}")
        sys.exit(REFUSED)
    except Exception as error:
        if os.environ.get("RELPIPE_DEBUG"):
            raise
        warn(f"relpipe: {type(error).__name__}: {error}")
        warn("This is a fault in relpipe, and your files are unchanged. Set RELPIPE_DEBUG=1 to see where it arose.")
        sys.exit(REFUSED)
