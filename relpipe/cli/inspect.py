"""Provide `inspect`, which shows how a file is read, and why."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from relpipe.cli.common import INCOMPLETE, JsonOption, WorkspaceOption, print_json
from relpipe.errors import InputError

app = typer.Typer()

_NOTES_SHOWN = 10

_KINDS = {
    "log": "a log",
    "readouts": "a readout sheet",
    "life": "a life table",
    "unknown": "a table of unknown kind",
}


@app.command()
def inspect(
    file: Annotated[Path, typer.Argument(help="A log, readout sheet or life table.")],
    as_json: JsonOption = False,
    date_order: Annotated[str | None, typer.Option(help="dmy, mdy or ymd, for dates such as 03/04/2026.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark, for numbers such as 1,234.")] = None,
    encoding: Annotated[str | None, typer.Option(help="The code page, such as cp949.")] = None,
    workspace: WorkspaceOption = Path(),
) -> None:
    """Show how a file is read, and why."""
    from relpipe.lot.fates.inspection import summarise
    from relpipe.plan.load import load_settings
    from relpipe.readers.files import stream_file

    if date_order not in (None, "dmy", "mdy", "ymd"):
        raise InputError(f"--date-order is dmy, mdy or ymd, not {date_order!r}.")
    if decimal not in (None, ".", ","):
        raise InputError(f"--decimal is '.' or ',', not {decimal!r}.")
    given: dict[str, Any] = {"date_order": date_order, "decimal": decimal, "encoding": encoding}
    options = replace(
        load_settings(workspace).read_options, **{name: value for name, value in given.items() if value}
    )
    summary = summarise(stream_file(file, options), file.name)
    if as_json:
        print_json(summary)
    else:
        print("\n\n".join("\n".join(_lines(file.name, table)) for table in summary["tables"]))
    if any(table["problem"] for table in summary["tables"]):
        raise typer.Exit(INCOMPLETE)


def _lines(file: str, table: dict[str, Any]) -> Iterator[str]:
    """Yield the lines that describe one table of the file."""
    from relpipe.readers.detect.schema import UNKNOWN_KIND

    source = ", ".join(filter(None, (table["format"] != "table" and table["format"], table["instrument"])))
    place = f"{file}, {table['part']}" if table["part"] else file
    kind = f"one readout, at {table['read_point']}" if table["read_point"] else _KINDS[table["kind"]]
    yield f"{place}: {kind}{f' ({source})' if source else ''}, {table['rows']:,} rows"
    yield from (
        f"  {reason}" for reason in table["reasons"] if not (table["read_point"] and reason == UNKNOWN_KIND)
    )
    if table["first_time"]:
        yield f"Time: {table['first_time']} to {table['last_time']}"
    if table["first_elapsed"] is not None and table["last_elapsed"] is not None:
        span = f"{table['first_elapsed']:g} to {table['last_elapsed']:g}"
        yield f"Elapsed: {span} {table['elapsed_unit'] or ''}".rstrip()
    if table["units"]:
        yield f"Units: {table['units']:,}"
    if table["life"]:
        yield f"Failed: {table['life']['failed']:,}. Censored: {table['life']['censored']:,}."
    yield from _channel_lines(table["channels"])
    yield from _column_lines([column for column in table["columns"] if column["use"] != "reading"])
    for limit in table["limits"]:
        ends = [
            f"{word} {limit[end]:g}" for word, end in (("from", "low"), ("to", "high")) if limit[end] is not None
        ]
        yield f"Limits of {limit['column']}: {', '.join(ends)}"
    yield from (f"Note on line {note['line']}: {note['text']}" for note in table["notes"][:_NOTES_SHOWN])
    if len(table["notes"]) > _NOTES_SHOWN:
        yield f"More notes: {len(table['notes']) - _NOTES_SHOWN:,}. --json lists them."
    for entry in table["skipped"]:
        yield f"Lines skipped: {entry['count']:,}, from line {entry['first_line']}: {entry['reason']}."
    if table["unfinished"]:
        yield "The file ends in mid-write. That part is left for the next pass."
    if table["problem"]:
        yield f"Problem: {table['problem']}"


def _column_lines(columns: list[dict[str, Any]]) -> Iterator[str]:
    """Yield a line for each fate, with the columns that have it."""
    fates: dict[tuple[str, str | None], list[str]] = {}
    for column in columns:
        fates.setdefault((column["use"], column["reason"]), []).append(column["name"])
    for (use, reason), names in fates.items():
        yield f"{'Columns' if len(names) > 1 else 'Column'} {', '.join(names)}: {use}. {reason or ''}".rstrip()


def _channel_lines(channels: list[dict[str, Any]]) -> Iterator[str]:
    """Yield a header and a row for each channel, or nothing if there are no channels."""
    if not channels:
        return
    width = max(len("Channel"), *(len(channel["name"]) for channel in channels))
    yield f"{'Channel':<{width}}  {'Unit':<8} {'First':>14} {'Last':>14} {'Readings':>10} {'Overloads':>10}"
    for channel in channels:
        first, last = ("" if channel[end] is None else f"{channel[end]:.8g}" for end in ("first", "last"))
        counts = f"{channel['readings']:>10,} {channel['overloads']:>10,}"
        yield f"{channel['name']:<{width}}  {channel['unit'] or '':<8} {first:>14} {last:>14} {counts}"
