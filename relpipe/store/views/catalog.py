"""Define and query the DuckDB catalog, which holds views over the stored files and no data of its own."""

import hashlib
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.parquet as pq

from relpipe.atomic import write_atomically
from relpipe.errors import InputError
from relpipe.store.index import SEED
from relpipe.store.layout import Layout, move_into_place
from relpipe.store.tables.parquet_parts import LEADING

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_NO_EXTENSIONS: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "allow_community_extensions": False,
}
_VIEWS = "files, readings, results and units"


def _definitions(layout: Layout) -> str:
    """Return the views' SQL. Its paths are absolute, since DuckDB resolves others against the current folder."""
    root = re.sub(r"([*?\[])", r"[\1]", layout.root.as_posix()).replace("'", "''")
    names = ("files", "results", "readings")
    texts = ((files("relpipe.warehouse") / f"{name}.sql").read_text(encoding="utf-8") for name in names)
    return "".join(texts).replace("{root}", root)


def missing_seeds(layout: Layout) -> dict[Path, bytes]:
    """Return the content of each seed file that is missing or altered, by path.

    A seed is a file with no data. It is there because DuckDB refuses a view over a glob that matches nothing.
    """
    sink = pa.BufferOutputStream()
    pq.write_table(pa.Table.from_batches([], pa.schema([*LEADING, ("c0", pa.float64())])), sink, store_schema=False)
    seeds = {
        layout.indexes / f"{SEED}.jsonl": b"{}\n",
        layout.results / f"{SEED}.jsonl": b"{}\n",
        layout.tables / SEED / f"{SEED}.parquet": sink.getvalue().to_pybytes(),
    }
    return {path: content for path, content in seeds.items() if not _holds(path, content)}


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def renew(layout: Layout, *, force: bool = False) -> None:
    """Define the views if the catalog is missing, or the workspace has moved, or relpipe's views have changed.

    Otherwise, unless forced, the catalog is not opened. If a user has it open just then, it is left for the next
    ingest.
    """
    for path, content in missing_seeds(layout).items():
        write_atomically(path, content)
    definitions = _definitions(layout)
    stamp, wanted = layout.root / "catalog.stamp", hashlib.sha256(definitions.encode()).hexdigest().encode()
    if not force and _looks_sound(layout.catalog) and _holds(stamp, wanted):
        return
    import duckdb

    with suppress(duckdb.Error, PermissionError):
        if not _renewed_in_place(layout, definitions):
            aside = layout.aside()
            with duckdb.connect(aside, config=_NO_EXTENSIONS) as connection:
                connection.execute(definitions)
            layout.catalog.with_suffix(".duckdb.wal").unlink(missing_ok=True)
            move_into_place(aside, layout.catalog)
        write_atomically(stamp, wanted)


def _looks_sound(catalog: Path) -> bool:
    """Tell whether the file begins as a DuckDB database does, or is there but cannot be opened."""
    try:
        with catalog.open("rb") as file:
            return file.read(12).endswith(b"DUCK")
    except OSError:
        # Windows refuses to open it while a user's connection has it.
        return catalog.exists()


def _renewed_in_place(layout: Layout, definitions: str) -> bool:
    """Redefine the views in the catalog, keeping what the user added. Return False if there is no sound catalog."""
    import duckdb

    if not layout.catalog.is_file():
        return False
    try:
        connection = duckdb.connect(layout.catalog, config=_NO_EXTENSIONS)
    except duckdb.Error as error:
        if re.search("not a valid DuckDB|corrupt|could not read (all|enough)", str(error), re.IGNORECASE):
            return False
        raise
    with connection:
        connection.execute(f"BEGIN; {definitions}; COMMIT")
    return True


@contextmanager
def _connection(layout: Layout) -> Iterator["DuckDBPyConnection"]:
    """Yield an in-memory database that has the views, loads no extension and has its settings locked."""
    import duckdb

    with (
        tempfile.TemporaryDirectory() as spill,
        duckdb.connect(config={**_NO_EXTENSIONS, "temp_directory": spill}) as connection,
    ):
        connection.execute("SET enable_progress_bar = false; SET python_enable_replacements = false")
        connection.execute(_definitions(layout))
        connection.execute("SET lock_configuration = true")
        yield connection


def query(layout: Layout, sql: str) -> pa.Table:
    """Run one query on the views, in a database of its own, so that an open catalog is no obstacle.

    Raise InputError, with a hint where there is one, if the query fails.
    """
    import duckdb

    try:
        with _connection(layout) as connection:
            return pa.table(connection.sql(_one_query(connection, sql)))
    except (duckdb.Error, OSError) as error:
        text = re.sub(r"\n{2,}", "\n", str(error)).strip()
        if re.search(r"\bINSTALL \w+|requires the extension", text):
            text = "This needs a DuckDB extension, and relpipe loads none. Open warehouse/relpipe.duckdb in DuckDB."
        elif isinstance(error, duckdb.CatalogException | duckdb.BinderException):
            text += f"\nThe views are {_VIEWS}; `describe readings` lists a view's columns."
        raise InputError(f"The query failed. {text}") from None


def _one_query(connection: "DuckDBPyConnection", sql: str) -> str:
    """Return the SQL to run for a single read-only query. Raise InputError for any other statement."""
    import duckdb

    kinds = [statement.type for statement in connection.extract_statements(sql)]
    if kinds == [duckdb.StatementType.SELECT]:
        return sql
    # DuckDB parses a PIVOT as several statements. Whatever can stand in brackets only reads.
    inner = f"SELECT * FROM (\n{sql.rstrip().rstrip(';')}\n)"
    with suppress(duckdb.ParserException):
        if re.search(r"\bpivot\b", sql, re.IGNORECASE) and connection.extract_statements(inner):
            return inner
    raise InputError(f"`sql` only reads: give one query, such as `select * from files`. The views are {_VIEWS}.")
