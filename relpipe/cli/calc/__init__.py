"""The commands of `relpipe calc`: options go in, and an answer with its formula and assumptions is printed.

The sums are in `relpipe.stats.planning` and `relpipe.stats.screening`.

- options, tables: the options that several calculators share, and the files that they read.
- acceleration, demonstration, rates, schedule, precision, screens, burn_in: the commands.
- answer: the form in which every calculator prints.
"""

import typer

from relpipe.cli.calc import acceleration, burn_in, demonstration, precision, rates, schedule, screens

app = typer.Typer(help="Plan a test, a screen or a burn-in.", no_args_is_help=True)
for _commands in (acceleration, demonstration, rates, schedule, precision, screens, burn_in):
    app.add_typer(_commands.app)
