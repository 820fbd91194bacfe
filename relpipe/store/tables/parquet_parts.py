"""Parquet files of rows, one column for each of the table's. Each is checksummed, and never changed."""

import uuid
import zlib
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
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
_LARGE_RUN_CELLS = 100_000


class DamagedPart(Exception):
    """A Parquet file is missing or is not what was written."""

    def __init__(self, piece: ParquetPart) -> None:
        super().__init__(piece.name)
        self.piece = piece


def schema(columns: Sequence[Column], *, text: str = "t") -> pa.Schema:
    """Text is stored as `t0`, `t1`, ..., so that `c0`, `c1`, ... are numbers in every file that a view spans."""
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
    """The folder that holds one inbox folder's pieces, and where they are written first."""

    folder: Path
    scratch: Path

    def path(self, piece: ParquetPart) -> Path:
        return self.folder / f"{piece.name}.parquet"

    def intact(self, piece: ParquetPart) -> bool:
        try:
            return _crc32(self.path(piece)) == piece.crc32
        except FileNotFoundError:
            return False

    def checked(self, piece: ParquetPart) -> ParquetPart:
        """The piece as it is now stamped. Its content is looked at only if its size or stamp has changed."""
        try:
            status = self.path(piece).stat()
        except FileNotFoundError:
            raise DamagedPart(piece) from None
        if (status.st_size, status.st_mtime_ns) != (piece.size, piece.modified) and not self.intact(piece):
            raise DamagedPart(piece)
        return replace(piece, modified=status.st_mtime_ns)

    def read(
        self, pieces: Sequence[ParquetPart], columns: Sequence[Column], only: list[str] | None = None
    ) -> pa.Table:
        """The rows under the names that `Table.data` has. `only` picks among the leading columns."""
        named = schema(columns, text="c")
        if not pieces:
            return named.empty_table().select(only or named.names)
        data = pa.concat_tables([self._read(piece, only) for piece in pieces])
        return data if only else data.rename_columns(named.names)

    def _read(self, piece: ParquetPart, only: list[str] | None) -> pa.Table:
        try:
            content = self.path(piece).read_bytes()
        except FileNotFoundError:
            raise DamagedPart(piece) from None
        if zlib.crc32(content) != piece.crc32:
            raise DamagedPart(piece)
        return pq.ParquetFile(pa.BufferReader(content)).read(only, use_threads=piece.size > 1 << 20)

    def compacted(self, pieces: tuple[ParquetPart, ...], columns: Sequence[Column]) -> tuple[ParquetPart, ...]:
        """Merge the newest pieces while they are of like size.

        A log that grows in n steps then has about log n small pieces, and no row is rewritten more often than that.
        """
        first, rows, size = len(pieces), 0, 0
        while first and (not rows or pieces[first - 1].rows <= 2 * rows):
            if size + pieces[first - 1].size > _MERGED_BYTES:
                break
            first -= 1
            rows, size = rows + pieces[first].rows, size + pieces[first].size
        if len(pieces) - first < 2:
            return pieces
        return (*pieces[:first], *self.written(self.read(pieces[first:], columns), columns))

    def written(self, data: pa.Table, columns: Sequence[Column]) -> tuple[ParquetPart, ...]:
        writer = PartWriter(self, columns)
        try:
            writer.write(data)
            return writer.finish()
        finally:
            writer.discard()


class PartWriter:
    """Writes runs of rows to one piece, aside until `finish`. A large run is written while the next is parsed."""

    def __init__(self, shelf: PartFolder, columns: Sequence[Column]) -> None:
        self._shelf = shelf
        self._schema = schema(columns)
        self._name = uuid.uuid4().hex[:20]
        self._aside = shelf.scratch / self._name
        self._writer: pq.ParquetWriter | None = None
        self._rows = 0
        self._thread = ThreadPoolExecutor(1)
        self._writing: Future[None] | None = None

    def write(self, data: pa.Table) -> None:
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
        if data.num_rows * data.num_columns > _LARGE_RUN_CELLS:
            self._writing = self._thread.submit(self._writer.write_table, data)
        else:
            self._writer.write_table(data)
        self._rows += data.num_rows

    def _wait(self) -> None:
        if self._writing is not None:
            self._writing.result()

    def finish(self) -> tuple[ParquetPart, ...]:
        """The piece, or none when there were no rows. It is not synced: after a power cut its checksum tells."""
        if self._writer is None:
            return ()
        self._wait()
        self._writer.close()
        self._writer = None
        status = self._aside.stat()
        piece = ParquetPart(self._name, self._rows, status.st_size, _crc32(self._aside), status.st_mtime_ns)
        move_into_place(self._aside, self._shelf.path(piece))
        return (piece,)

    def discard(self) -> None:
        """Drop what was not finished. Every writer ends with this."""
        self._thread.shutdown()
        if self._writer is not None:
            with suppress(OSError):
                self._writer.close()
            self._writer = None
            self._aside.unlink(missing_ok=True)
