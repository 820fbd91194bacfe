"""Before a query: a view over a glob cannot tell that a file is missing, and would answer short."""

from relpipe.readers.table import ReadOptions
from relpipe.store import index, passes
from relpipe.store.entries import ParquetPart
from relpipe.store.index import FolderIndex
from relpipe.store.layout import Layout
from relpipe.store.views import catalog


def _damaged(folder: FolderIndex) -> list[ParquetPart]:
    return [
        piece for entry in folder.entries.values() for piece in entry.pieces() if not folder.shelf.intact(piece)
    ]


def views_are_whole(layout: Layout, *, deep: bool) -> bool:
    """Needs no lock. `deep` checks the Parquet files too, which DuckDB would read without a checksum."""
    folders = index.load_all(layout, catch_up=False).values()
    return catalog.seeded(layout) and all(
        folder.saved
        and all(entry.read_with or entry.trouble for entry in folder.entries.values())
        and not (deep and _damaged(folder))
        for folder in folders
    )


def mend(layout: Layout, options: ReadOptions, *, deep: bool) -> None:
    """Make again what is lost, with the options that each index remembers, or else with `options`."""
    folders = index.load_all(layout)
    for name, folder in folders.items():
        for piece in _damaged(folder) if deep else ():
            folder.shelf.path(piece).unlink(missing_ok=True)
        own = folder.options or options
        passes.carry_out(passes.batches(layout, own, list(passes.find_jobs(folder, None, own))), {name: folder})
    passes.sweep(layout, folders.values())
    catalog.renew(layout)
