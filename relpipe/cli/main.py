"""The `relpipe` command."""

import io
import sys

import typer

from relpipe.cli import calc, inspect, lots, pipeline, warehouse
from relpipe.cli.common import REFUSED, warn
from relpipe.errors import RelpipeError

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


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app()
    except (RelpipeError, OSError) as error:
        warn(f"relpipe: {error}")
        sys.exit(REFUSED)
