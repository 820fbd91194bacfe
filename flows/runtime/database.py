"""Create Prefect's SQLite database, which holds only the history of runs and the nightly schedule.

Prefect makes a new database by replaying every migration in its history, which takes longer than the rest of a
first run together and leaves a broken file if it is killed. Here the tables come straight from Prefect's models.
They are never migrated: another release of Prefect, or a damaged file, gets a new database.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

import prefect
from prefect.server.database.orm_models import Base
from sqlalchemy import URL, create_engine
from sqlalchemy.schema import CreateIndex, CreateTable

from relpipe.atomic import PARTIAL_SUFFIX, replacing


def ensure_database(home: Path) -> Path:
    """Return the path of a sound database for this release of Prefect, replacing any other in `home`.

    The caller holds the lock on the workspace's server.
    """
    path = home / f"prefect-{prefect.__version__}.db"
    if not _is_sound(path):
        for old in (*home.glob("prefect-*.db*"), *home.glob(f".*{PARTIAL_SUFFIX}*")):
            old.unlink()
        with replacing(path) as aside:
            _create_tables(aside)
    return path


def _is_sound(path: Path) -> bool:
    """Tell whether the database exists and passes SQLite's quick check."""
    if not path.is_file() or not path.stat().st_size:
        return False
    try:
        with closing(sqlite3.connect(path)) as database:
            return database.execute("PRAGMA quick_check(1)").fetchone() == ("ok",)
    except sqlite3.DatabaseError:
        return False


def _create_tables(path: Path) -> None:
    engine = create_engine(URL.create("sqlite", database=str(path)))
    try:
        with engine.begin() as connection:
            connection.exec_driver_sql("PRAGMA synchronous = OFF")
            connection.exec_driver_sql("PRAGMA journal_mode = OFF")
            for table in Base.metadata.tables.values():
                connection.execute(CreateTable(table))
                for index in table.indexes:  # the models name some twice
                    connection.execute(CreateIndex(index, if_not_exists=True))
    finally:
        engine.dispose()
