"""Readers that other packages add under the entry point group `relpipe.readers`."""

import io
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import IO, Any, Protocol

import pyarrow as pa

from relpipe.errors import InputError
from relpipe.readers.formats.parquet import read_parquet
from relpipe.readers.formats.stream import InputStream
from relpipe.readers.table import Table


class Reader(Protocol):
    def recognises(self, name: str, head: bytes) -> bool:
        """`head` is the file's first 64 KB."""

    def read(self, stream: IO[bytes]) -> Any:
        """A DataFrame, an Arrow table or a dict of columns, headed as a CSV file would be."""


def read_with_plugin(origin: InputStream, head: bytes) -> Iterator[Table] | None:
    """None when no added reader takes the file."""
    for name, reader in plugin_readers().items():
        try:
            if reader.recognises(origin.name, head):
                with origin.open() as stream:
                    return _tables(name, origin, pa.table(reader.read(stream)))
        except InputError:
            raise
        except Exception as error:
            raise InputError(f"the added reader {name!r} failed on it ({error}). Mend or remove it.") from None
    return None


def _tables(name: str, origin: InputStream, columns: pa.Table) -> Iterator[Table]:
    """The columns' headers and cells are understood just as a Parquet file's are."""
    import pyarrow.parquet as pq

    buffer = io.BytesIO()
    pq.write_table(columns, buffer)
    for table in read_parquet(replace(origin, open=lambda: io.BytesIO(buffer.getvalue()))):
        yield replace(table, format=name, reasons=(f"Read by the added reader {name!r}.", *table.reasons[1:]))


@cache
def plugin_readers() -> dict[str, Reader]:
    from importlib.metadata import entry_points

    readers = {}
    for point in sorted(entry_points(group="relpipe.readers"), key=lambda point: point.name):
        try:
            readers[point.name] = point.load()
        except Exception as error:
            raise InputError(
                f"the added reader {point.name!r} does not load ({error}). Mend or remove it."
            ) from None
    return readers
