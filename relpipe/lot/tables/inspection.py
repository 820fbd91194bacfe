"""What `inspect` tells of a file. It is gathered run by run, so a file of any size fits."""

import math
from collections.abc import Iterable
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from relpipe.errors import InputError
from relpipe.lot.tables.columns import column_meaning
from relpipe.lot.tables.interpret import interpret
from relpipe.lot.tables.records import LifeTable, Readings
from relpipe.readers.files import merge_skipped
from relpipe.readers.parse.failure_words import means_failed
from relpipe.readers.table import Column, Skipped, Table


class _Summary:
    def __init__(self, file: str, first: Table) -> None:
        self._file, self._last = file, first
        self.rows = 0
        self._ends: dict[str, list[Any]] = {}
        self._counts: dict[str, list[int]] = {}
        self._skipped: list[Skipped] = []
        self._units: set[str] = set()
        self._life = {"failed": 0, "censored": 0}
        self._problem: str | None = None

    def add(self, run: Table) -> None:
        self._last = run
        self.rows += len(run.data)
        self._skipped += run.skipped
        self._units.update(run.data["unit"].unique().drop_null().to_pylist())
        for name in ("timestamp", "elapsed"):
            self._note_ends(name, run.data[name].drop_null())
        for at, column in enumerate(run.columns):
            if _is_shown(run, column):
                values = run.data[f"c{at}"].drop_null()
                finite = values.filter(pc.is_finite(values))
                self._note_ends(f"c {column.name}", finite)
                counts = self._counts.setdefault(column.name, [0, 0])
                counts[:] = counts[0] + len(finite), counts[1] + len(values) - len(finite)
        if run.kind != "log" or any(column.typed_for for column in run.columns):
            self._check(run)

    def _note_ends(self, name: str, values: pa.ChunkedArray) -> None:
        if len(values):
            self._ends.setdefault(name, [values[0].as_py(), None])[1] = values[-1].as_py()

    def _check(self, run: Table) -> None:
        try:
            record = interpret(run, file=self._file, columns={})
        except InputError as error:
            self._problem = self._problem or str(error)
            return
        if isinstance(record, LifeTable):
            self._life["failed"] += int(record.count[record.failed].sum())
            self._life["censored"] += int(record.count[~record.failed].sum())
        else:
            self._problem = self._problem or self._unread_cell(record)

    def _unread_cell(self, record: Readings) -> str | None:
        for channel in record.channels:
            for row, text in channel.words.items():
                if math.isnan(channel.values[row]) and not means_failed(text):
                    return f"{self._file}, line {record.lines[row]}: {text!r} is not a reading. Correct it."
        return None

    def to_dict(self) -> dict[str, Any]:
        table = self._last
        times = [time.isoformat() if time else None for time in self._ends.get("timestamp", (None, None))]
        elapsed = [
            value if value is None or math.isfinite(value) else None
            for value in self._ends.get("elapsed", (None, None))
        ]
        return {
            "format": table.format,
            "kind": table.kind,
            "part": table.part,
            "instrument": table.instrument,
            "rows": self.rows,
            "first_time": times[0],
            "last_time": times[1],
            "utc_offset_minutes": table.utc_offset_minutes,
            "first_elapsed": elapsed[0],
            "last_elapsed": elapsed[1],
            "elapsed_unit": table.elapsed_unit,
            "units": len(self._units),
            "life": self._life if table.kind == "life" and not self._problem else None,
            "channels": [self._channel(column) for column in table.columns if _is_shown(table, column)],
            "other_columns": [{"name": c.name, "role": c.role} for c in table.columns if not _is_shown(table, c)],
            "skipped": [
                {"reason": entry.reason, "count": entry.count, "first_line": entry.first_line}
                for entry in merge_skipped(self._skipped)
            ],
            "unfinished": table.unfinished,
            "reasons": list(table.reasons),
            "problem": self._problem,
        }

    def _channel(self, column: Column) -> dict[str, Any]:
        first, last = self._ends.get(f"c {column.name}", (None, None))
        readings, overloads = self._counts[column.name]
        named = {"name": column.name, "label": column.label, "unit": column.unit}
        return named | {"first": first, "last": last, "readings": readings, "overloads": overloads}


def _is_shown(table: Table, column: Column) -> bool:
    if table.kind == "unknown":
        return column.role == "number" and column_meaning(column) not in ("index", "time")
    return column.role == "measured"


def summarise(runs: Iterable[Table], file: str) -> dict[str, Any]:
    """The file's largest table that was understood, and under `tables` every one of them."""
    summaries: dict[object, _Summary] = {}
    for run in runs:
        summaries.setdefault((run.part, run.columns), _Summary(file, run)).add(run)
    tables = [summary.to_dict() for summary in summaries.values()]
    main = max(tables, key=lambda table: (table["kind"] != "unknown", table["rows"]))
    return {"file": file, **main, "tables": tables}
