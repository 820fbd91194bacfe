"""`relpipe calc`: the planning calculators."""

import typer

from relpipe.cli.calc import acceleration, demonstration, rates, schedule

app = typer.Typer(help="Plan a test, a screen or a burn-in.", no_args_is_help=True)
for _commands in (acceleration, demonstration, rates, schedule):
    app.add_typer(_commands.app)
