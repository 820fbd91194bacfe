"""Provide `sql` and `retract`, which work on the warehouse directly."""

import csv
import math
import sys
from collections import Counter
from datetime import date, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from relpipe.cli.common import JsonOption, WorkspaceOption, print_columns, print_json, say_waiting
from relpipe.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa

    from relpipe.readers.table import ReadOptions
    from relpipe.store.warehouse import Warehouse

app = typer.Typer()

_SHOWN_ROWS = 200


@app.command()
def sql(
    query: Annotated[str, typer.Argument(help="One read-only query, in DuckDB's SQL.")],
    workspace: WorkspaceOption = Path(),
    as_json: JsonOption = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print every row as CSV.")] = False,
) -> None:
    """Query the warehouse. Its views are files, readings, results and units."""
    warehouse, options = _open(workspace)
    answer = warehouse.query(query, options)
    if as_json:
        names = _unique(answer.column_names)
        print_json([dict(zip(names, row, strict=True)) for row in _rows(answer, finite=True)])
    elif as_csv:
        _print_csv(answer)
    else:
        _print_table(answer)


@app.command()
def retract(
    file: Annotated[Path, typer.Argument(help="A file or folder of the inbox, even if it has been deleted.")],
    workspace: WorkspaceOption = Path(),
    undo: Annotated[bool, typer.Option("--undo", help="Restore what was withdrawn.")] = False,
    version: Annotated[str | None, typer.Option(help="Only the version whose SHA-256 starts so.")] = None,
    earlier: Annotated[bool, typer.Option("--earlier", help="Only the versions before the last.")] = False,
    reason: Annotated[str | None, typer.Option(help="Why, for the ledger.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Withdraw a wrong file from the readings and reports. Its raw copy is kept."""
    warehouse, options = _open(workspace)
    with warehouse.writing(on_wait=say_waiting):
        events = warehouse.retract(file, options, undo=undo, version=version, earlier=earlier, reason=reason)
    paths = [f"inbox/{event.folder}/{event.file}" for event in events]
    if as_json:
        print_json([{"file": p, "sha256": e.sha256, "event": e.event} for p, e in zip(paths, events, strict=True)])
        return
    if not events:
        print(f"Nothing changed: {file} has no such version that {'is withdrawn' if undo else 'still counts'}.")
        return
    for path, count in Counter(paths).items():
        print(f"{'Restored' if undo else 'Withdrew'} {path}" + (f" ({count} versions)" if count > 1 else ""))
    if not undo:
        print("It stays withdrawn, even as it grows. Other content under its name will count. --undo restores it.")
    print("The reports follow at the next `relpipe run`, or shortly under `relpipe serve`.")


def _open(folder: Path) -> tuple["Warehouse", "ReadOptions"]:
    from relpipe.plan.load import load_settings
    from relpipe.store.warehouse import Warehouse
    from relpipe.workspace.folders import Workspace

    root = Workspace.open(folder).root
    return Warehouse(root), load_settings(root).read_options


def _unique(names: list[str]) -> list[str]:
    """Return the names, with underscores added to repeated ones.

    A join may give two columns one name, and a JSON object would keep only the last.
    """
    unique: list[str] = []
    for name in names:
        while name in unique:
            name += "_"
        unique.append(name)
    return unique


def _rows(answer: "pa.Table", *, finite: bool = False) -> list[tuple[Any, ...]]:
    """Return the answer's rows as plain values. Raise InputError if one cannot be converted."""
    try:
        columns = [[_plain(value, finite) for value in column.to_pylist()] for column in answer.columns]
    except (OverflowError, ValueError) as error:
        raise InputError(f"The answer holds a value that cannot be shown ({error}). Cast it to VARCHAR.") from None
    return list(zip(*columns, strict=True))


def _plain(value: Any, finite: bool) -> Any:
    """Return a value as JSON can hold it. With `finite`, NaN and the infinities become null."""
    if isinstance(value, float):
        return None if finite and not math.isfinite(value) else value
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    if isinstance(value, date | time):
        return value.isoformat()
    if hasattr(value, "nanoseconds") and hasattr(value, "months"):
        rest = timedelta(days=value.days, microseconds=value.nanoseconds / 1000)
        return f"{value.months} months, {rest}" if value.months else str(rest)
    if isinstance(value, dict):
        return {str(key): _plain(item, finite) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, finite) for item in value]
    return value.hex() if isinstance(value, bytes) else str(value)


def _print_csv(answer: "pa.Table") -> None:
    from relpipe.report.spreadsheets import kept_as_text

    rows = (answer.column_names, *_rows(answer))
    csv.writer(sys.stdout, lineterminator="\n").writerows(map(kept_as_text, row) for row in rows)


def _print_table(answer: "pa.Table") -> None:
    shown = _rows(answer.slice(0, _SHOWN_ROWS))
    print_columns(answer.column_names, [["" if value is None else str(value) for value in row] for row in shown])
    if answer.num_rows > _SHOWN_ROWS:
        print(f"The first {_SHOWN_ROWS} of {answer.num_rows:,} rows. --csv or --json gives them all.")
