"""A workspace to drop simulated logs into, and plain ways to see what the warehouse then holds."""

from datetime import datetime, timedelta

from relpipe.readers.table import ReadOptions
from relpipe.store.warehouse import Warehouse

START = datetime(2026, 3, 2, 9)


def value(row, channel, base=100.0):
    return round(base + row * 0.25 + channel * 0.001, 4)


def log(rows, *, base=100.0, start=START, channels=(101, 102), step=timedelta(hours=1)):
    """A scanner log of the numbered rows. Equal row numbers give equal lines."""
    lines = ["Timestamp," + ",".join(f"{channel} (OHM)" for channel in channels)]
    lines += [f"{start + row * step}," + ",".join(str(value(row, c, base)) for c in channels) for row in rows]
    return "\n".join(lines) + "\n"


def sheet(times, units=("A1", "A2", "A3")):
    rows = [f"{unit},{time},{100 + time / 64 + place / 8}" for place, unit in enumerate(units) for time in times]
    return "\n".join(["unit,time,r", *rows]) + "\n"


def life(times):
    return "\n".join(["time,status", *(f"{time},failed" for time in times)]) + "\n"


JUNK = bytes((index * 7919 + index * index) % 256 for index in range(3000))


class Lab:
    def __init__(self, workspace):
        self.workspace = workspace
        self.warehouse = Warehouse(workspace)
        self.options = ReadOptions()

    def put(self, path, content):
        file = self.workspace / "inbox" / path
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return file

    def ingest(self, **how):
        return self.warehouse.ingest(self.options, **how)

    def drop(self, path, *versions):
        for content in versions:
            self.put(path, content)
            ingested = self.ingest()
        return ingested

    def retract(self, path, **how):
        return self.warehouse.retract(path, self.options, **how)

    def sql(self, query):
        return [tuple(row.values()) for row in self.warehouse.query(query).to_pylist()]

    def count(self):
        return self.sql("select count(*) from readings")[0][0]

    def column(self, name="c0", folder="L1", **how):
        """One column of everything that the analysis would be given."""
        sources = self.warehouse.sources(folder, **how)
        return [cell for source in sources for table in source.tables for cell in table.data[name].to_pylist()]

    def errors(self, folder="L1"):
        return [source.error for source in self.warehouse.sources(folder) if source.error]

    def stored(self, pattern):
        return sorted(p for p in self.warehouse.root.glob(pattern) if p.is_file() and p.stem != "empty")

    def parts(self):
        return self.stored("tables/*/*.parquet")

    def copies(self):
        return [path for path in self.stored("raw/*/*") if path.parent.name != "ledger"]


def values(rows, base=100.0):
    return [value(row, 101, base) for row in rows]
