"""Sheets and members that hold no table of numbers, or cannot be read, in the warehouse."""

from tests.readers.samples import zipped
from tests.store.lab import JUNK, life, sheet


def parts(lab, **how):
    tables = (table for source in lab.warehouse.sources("L1", **how) for table in source.tables)
    return sorted((table.part, table.data.num_rows, bool(table.problem)) for table in tables)


def test_a_member_that_can_no_longer_be_read_keeps_its_rows_until_it_can(lab):
    first = {"a.csv": life([10, 20]), "b.csv": life([30, 40, 50])}
    lab.drop("L1/lives.zip", zipped(first), zipped(first | {"b.csv": JUNK}))
    assert parts(lab) == parts(lab, from_raw=True) == [("a.csv", 2, False), ("b.csv", 0, True), ("b.csv", 3, False)]
    assert lab.sql("select status, rows, error[:6] from files order by version") == [
        ("partly replaced", 3, None),
        ("partly read", 2, "b.csv:"),
    ]
    assert lab.warehouse.verify().problems == ()
    lab.drop("L1/lives.zip", zipped(first | {"b.csv": life([30, 40, 50, 60])}))
    assert parts(lab) == [("a.csv", 2, False), ("b.csv", 4, False)]
    assert lab.sql("select status, error from files order by version") == [("replaced", None)] * 2 + [
        ("read", None)
    ]


def test_only_the_last_version_of_a_note_counts(lab):
    lab.drop("L1/week.zip", *(zipped({"diary.txt": text, "r.csv": sheet([0, 500])}) for text in ("A1 hot", "Fine")))
    notes = [note.text for source in lab.warehouse.sources("L1") for table in source.tables for note in table.notes]
    assert notes == ["Fine"]
    assert lab.sql("select kind, rows from files where status = 'read'") == [("readouts", 6)]
