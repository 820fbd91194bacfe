"""Runs the readers that other packages add under the entry point group `relpipe.readers`."""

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
    """What a plug-in's entry point must provide."""

    def recognises(self, name: str, head: bytes) -> bool:
        """Tell whether this reader takes the file. `head` is its first 64 KB."""

    def read(self, stream: IO[bytes]) -> Any:
        """Return a DataFrame, an Arrow table or a dict of columns, headed as a CSV file would be."""


def read_with_plugin(origin: InputStream, head: bytes) -> Iterator[Table] | None:
    """Read the file with the first plug-in that takes it, or return None. A plug-in's fault becomes InputError."""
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
    """Pass a plug-in's columns through Parquet, so that they are understood just as a Parquet file's are."""
    import pyarrow.parquet as pq

    buffer = io.BytesIO()
    pq.write_table(columns, buffer)
    for table in read_parquet(replace(origin, open=lambda: io.BytesIO(buffer.getvalue()))):
        yield replace(table, format=name, reasons=(f"Read by the added reader {name!r}.", *table.reasons[1:]))


@cache
def plugin_readers() -> dict[str, Reader]:
    """Load the installed plug-ins, in order of name. Raise InputError if one does not load."""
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
