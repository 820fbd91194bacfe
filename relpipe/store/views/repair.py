"""Find and remake lost files before a query.

A view over a glob cannot tell that a file is missing, and would silently leave its rows out.
"""

from relpipe.readers.table import ReadOptions
from relpipe.store import index, ingest
from relpipe.store.entries import ParquetPart
from relpipe.store.index import FolderIndex
from relpipe.store.layout import Layout
from relpipe.store.tables.reading import has_current_tables
from relpipe.store.views import catalog


def _damaged_parts(folder: FolderIndex) -> list[ParquetPart]:
    return [
        part for entry in folder.entries.values() for part in entry.parts() if not folder.part_folder.intact(part)
    ]


def views_are_whole(layout: Layout, *, deep: bool) -> bool:
    """Tell whether the views can be trusted to show all that is stored. This needs no lock.

    `deep` checks the Parquet parts too, which DuckDB would read without a checksum.
    """
    folders = index.load_all(layout, catch_up=False).values()
    return not catalog.missing_seeds(layout) and all(
        folder.saved
        and all(has_current_tables(entry) or entry.trouble for entry in folder.entries.values())
        and not (deep and _damaged_parts(folder))
        for folder in folders
    )


def repair_tables(layout: Layout, options: ReadOptions, *, deep: bool) -> None:
    """Remake lost or outdated indexes and tables, and renew the catalog. The caller holds the writer lock.

    Files are read with the options that their index remembers, or else with `options`. `deep` also remakes the
    Parquet parts that fail their checksum.
    """
    folders = index.load_all(layout)
    for name, folder in folders.items():
        for part in _damaged_parts(folder) if deep else ():
            folder.part_folder.path(part).unlink(missing_ok=True)
        read_with = folder.options or options
        ingest.run_jobs(layout, read_with, list(ingest.find_jobs(folder, None, read_with)), {name: folder})
    ingest.delete_unused_files(layout, folders.values())
    catalog.renew(layout)
