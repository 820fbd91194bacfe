"""`relpipe calc`: the planning calculators."""

import typer

from relpipe.cli.calc import acceleration, burn_in, demonstration, precision, rates, schedule, screens

app = typer.Typer(help="Plan a test, a screen or a burn-in.", no_args_is_help=True)
for _commands in (acceleration, demonstration, rates, schedule, precision, screens, burn_in):
    app.add_typer(_commands.app)
