"""`calc readouts` and `calc samples`."""

from dataclasses import asdict
from typing import Annotated

import typer

from relpipe.cli.calc.answer import Answer, number
from relpipe.cli.common import JsonOption
from relpipe.messages import counted

app = typer.Typer()


@app.command()
def readouts(
    until: Annotated[float, typer.Option(help="The end of the test, in hours or cycles.")],
    cycles: Annotated[bool, typer.Option("--cycles", help="The test counts cycles.")] = False,
    count: Annotated[int | None, typer.Option(help="This many readouts, evenly spaced on a log scale.")] = None,
    first: Annotated[float | None, typer.Option(help="With --count, the first readout.")] = None,
    as_json: JsonOption = False,
) -> None:
    """When to read a test out."""
    from relpipe.stats.planning.schedule import LATER_STEP, USUAL_CYCLES, USUAL_HOURS, readout_times

    times, unit = readout_times(until, cycles=cycles, count=count, first=first), "cycles" if cycles else "h"
    if count is None:
        usual = "; ".join(map(number, USUAL_CYCLES if cycles else USUAL_HOURS))
        formula = f"{usual} {unit}, then every {LATER_STEP:,}, up to the end at {number(until, 9)}"
    else:
        start, end = number(times[0]), number(until, 9)
        formula = f"t_i = first × (end/first)^(i/(n − 1)) = {start} × ({end}/{start})^(i/{count - 1}), rounded"
    Answer(
        {"times": times, "readouts": len(times), "time_unit": unit},
        [f"{counted(len(times), 'readout')}, at {'; '.join(number(time, 9) for time in times)} {unit}"],
        [formula],
        [
            "Every unit is also read before the test starts.",
            "Life spreads on a log scale, so early readouts are closer together.",
        ],
    ).show(as_json)


@app.command()
def samples(
    readouts: Annotated[int, typer.Option(help="Readouts at each stress level.")],
    units: Annotated[int, typer.Option(help="Units destroyed at each readout.")] = 5,
    levels: Annotated[int, typer.Option(help="Stress levels.")] = 3,
    initial: Annotated[int, typer.Option(help="Unaged units, measured once for all levels.")] = 0,
    as_json: JsonOption = False,
) -> None:
    """The units that a test with destructive readouts uses up."""
    from relpipe.stats.planning.schedule import destructive_samples

    result = destructive_samples(readouts=readouts, units=units, levels=levels, initial=initial)
    Answer(
        asdict(result),
        [f"Units: {result.total:,}", f"At each stress level: {result.per_level:,}"],
        [
            f"units × levels × readouts + unaged = {units:,} × {levels:,} × {readouts:,} "
            f"+ {initial:,} = {result.total:,}"
        ],
        ["A readout destroys the units that it measures.", "No spares are counted."],
        result.warnings,
    ).show(as_json)
