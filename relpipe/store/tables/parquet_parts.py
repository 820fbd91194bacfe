"""Writes and reads the Parquet parts that hold a table's rows. Each is checksummed, and never changed."""

import uuid
import zlib
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from relpipe.readers.table import Column
from relpipe.store.entries import ParquetPart
from relpipe.store.layout import move_into_place

LEADING = (
    ("line", pa.int64()),
    ("timestamp", pa.timestamp("us")),
    ("elapsed", pa.float64()),
    ("unit", pa.string()),
)
_MERGED_BYTES = 32 << 20
_LARGE_CHUNK_CELLS = 100_000


class DamagedPart(Exception):
    """A Parquet file is missing or is not what was written."""

    def __init__(self, part: ParquetPart) -> None:
        super().__init__(part.name)
        self.part = part


def schema(columns: Sequence[Column], *, text: str = "t") -> pa.Schema:
    """Return the Arrow schema of a part with these columns.

    Text is stored as `t0`, `t1`, ..., so that `c0`, `c1`, ... are numbers in every file that a view spans.
    """
    own = (
        (f"{text}{number}", pa.string()) if column.role == "text" else (f"c{number}", pa.float64())
        for number, column in enumerate(columns)
    )
    return pa.schema([*LEADING, *own])


def _crc32(path: Path) -> int:
    crc = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            crc = zlib.crc32(block, crc)
    return crc


@dataclass(frozen=True, slots=True)
class PartFolder:
    """The folder that holds one inbox folder's Parquet parts, and the folder where they are written first."""

    folder: Path
    scratch: Path

    def path(self, part: ParquetPart) -> Path:
        """Return the path of a part's file."""
        return self.folder / f"{part.name}.parquet"

    def intact(self, part: ParquetPart) -> bool:
        """Tell whether a part's file exists and has its checksum."""
        try:
            return _crc32(self.path(part)) == part.crc32
        except FileNotFoundError:
            return False

    def checked(self, part: ParquetPart) -> ParquetPart:
        """Return the part with its file's present time stamp, or raise DamagedPart.

        Its content is looked at only if its size or stamp has changed.
        """
        try:
            status = self.path(part).stat()
        except FileNotFoundError:
            raise DamagedPart(part) from None
        if (status.st_size, status.st_mtime_ns) != (part.size, part.modified) and not self.intact(part):
            raise DamagedPart(part)
        return replace(part, modified=status.st_mtime_ns)

    def read(
        self, parts: Sequence[ParquetPart], columns: Sequence[Column], only: list[str] | None = None
    ) -> pa.Table:
        """Return the parts' rows under the names that `Table.data` has, or raise DamagedPart.

        `only` picks among the leading columns.
        """
        named = schema(columns, text="c")
        if not parts:
            return named.empty_table().select(only or named.names)
        data = pa.concat_tables([self._read(part, only) for part in parts])
        return data if only else data.rename_columns(named.names)

    def _read(self, part: ParquetPart, only: list[str] | None) -> pa.Table:
        try:
            content = self.path(part).read_bytes()
        except FileNotFoundError:
            raise DamagedPart(part) from None
        if zlib.crc32(content) != part.crc32:
            raise DamagedPart(part)
        return pq.ParquetFile(pa.BufferReader(content)).read(only, use_threads=part.size > 1 << 20)

    def compacted(self, parts: tuple[ParquetPart, ...], columns: Sequence[Column]) -> tuple[ParquetPart, ...]:
        """Merge the newest parts while they are of like size, and return the parts that then hold the rows.

        A log that grows in n steps then has about log n small parts, and no row is rewritten more often than that.
        """
        first, rows, size = len(parts), 0, 0
        while first and (not rows or parts[first - 1].rows <= 2 * rows):
            if size + parts[first - 1].size > _MERGED_BYTES:
                break
            first -= 1
            rows, size = rows + parts[first].rows, size + parts[first].size
        if len(parts) - first < 2:
            return parts
        return (*parts[:first], *self.written(self.read(parts[first:], columns), columns))

    def written(self, data: pa.Table, columns: Sequence[Column]) -> tuple[ParquetPart, ...]:
        """Write the rows as one part and return it. No rows give no part."""
        with closing(PartWriter(self, columns)) as writer:
            writer.write(data)
            return writer.finish()


class PartWriter:
    """Writes chunks of rows to one part, aside until `finish`.

    A large chunk is written while the next is parsed.
    """

    def __init__(self, folder: PartFolder, columns: Sequence[Column]) -> None:
        self._folder = folder
        self._schema = schema(columns)
        self._name = uuid.uuid4().hex[:20]
        self._aside = folder.scratch / self._name
        self._writer: pq.ParquetWriter | None = None
        self._rows = 0
        self._thread = ThreadPoolExecutor(1)
        self._writing: Future[None] | None = None

    def write(self, data: pa.Table) -> None:
        """Append a chunk in the layout of `Table.data`."""
        if not data.num_rows:
            return
        if self._writer is None:
            # Measured values neither repeat nor compress enough to pay for dictionaries or a codec.
            self._writer = pq.ParquetWriter(
                self._aside,
                self._schema,
                use_dictionary=False,
                compression={name: "snappy" for name in self._schema.names if not name.startswith("c")},
                write_statistics=["timestamp", "elapsed"],
                store_schema=False,
            )
        self._wait()
        data = pa.Table.from_arrays(data.columns, schema=self._schema)
        if data.num_rows * data.num_columns > _LARGE_CHUNK_CELLS:
            self._writing = self._thread.submit(self._writer.write_table, data)
        else:
            self._writer.write_table(data)
        self._rows += data.num_rows

    def _wait(self) -> None:
        if self._writing is not None:
            self._writing.result()

    def finish(self) -> tuple[ParquetPart, ...]:
        """Move the part into place and return it. No rows give no part.

        The file is not synced: after a power cut its checksum shows any damage.
        """
        if self._writer is None:
            return ()
        self._wait()
        self._writer.close()
        self._writer = None
        status = self._aside.stat()
        part = ParquetPart(self._name, self._rows, status.st_size, _crc32(self._aside), status.st_mtime_ns)
        move_into_place(self._aside, self._folder.path(part))
        return (part,)

    def close(self) -> None:
        """Drop what was not finished. Every writer ends with this."""
        self._thread.shutdown()
        if self._writer is not None:
            with suppress(OSError):
                self._writer.close()
            self._writer = None
            self._aside.unlink(missing_ok=True)
