"""Report the legs, units, parameters and instruments that the plan names and the files lack."""

from collections.abc import Iterator, Sequence

from relpipe.findings import Finding
from relpipe.lot.tables.names import matches_file, name_key
from relpipe.lot.types.inputs import LotFiles, Series
from relpipe.lot.types.unit import UnitResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan


def unused_instruments(plan: Plan, files: LotFiles) -> Iterator[Finding]:
    """Warn of each entry under the plan's `instruments` that matches no file."""
    names = [source.file for source in files.sources]
    names += [f"{chamber}/{source.file}" for chamber, sources in files.chambers.items() for source in sources]
    for key in plan.instruments:
        if files.sources and not any(matches_file(name, [key]) for name in names):
            text = Message("No file matches {key} under instruments, so no clock is corrected by it.", key=key)
            yield Finding("instrument-unused", "warning", text)


def missing_data(
    plan: Plan, series: Sequence[Series], recorded: Sequence[UnitResult], *, unused_files: bool
) -> Iterator[Finding]:
    """Report each leg, unit and parameter of the plan that has no data.

    A missing unit is a blocker, since it may be one that failed. An empty leg is a blocker only if the lot has
    `unused_files`, which may be that leg's.
    """
    if not series and not recorded:
        return
    read = {(item.leg, item.unit, item.parameter) for item in series}
    seen = {(leg, unit) for leg, unit, _ in read} | {(row.leg, row.unit) for row in recorded}
    excluded = {name_key(exclusion.unit) for exclusion in plan.exclude}
    for name, leg in plan.legs.items():
        missing = [unit for unit in leg.units if (name, unit) not in seen and name_key(unit) not in excluded]
        if not any(own == name for own, _ in seen):
            text = Message("Leg {leg} has no data. If its files are there, check its logs pattern.", leg=name)
            yield Finding("leg-empty", "blocker" if unused_files else "warning", text)
        elif missing and sum(row.count for row in recorded if row.leg == name) < len(leg.units):
            text = Message(
                "No file has readings of {units} in leg {leg}. Add them, or exclude those units with a reason.",
                units=missing,
                leg=name,
            )
            yield Finding("unit-missing", "blocker", text)
    for name, parameter in plan.parameters.items():
        if not any(key[2] == name for key in read):
            text = Message(
                "No file has readings of {parameter}, so its limit is not checked. Add the file, or name its "
                "header under columns in the plan.",
                parameter=name,
            )
            yield Finding("parameter-missing", "blocker" if parameter.fails and series else "warning", text)
        elif lacking := sorted({unit for leg, unit, _ in read if (leg, unit, name) not in read}):
            text = Message("No file has readings of {parameter} for {units}.", parameter=name, units=lacking)
            yield Finding("unit-missing", "warning", text)
