import shutil
import subprocess
import sys
from contextlib import contextmanager
from datetime import timedelta

import duckdb
import pytest

from relpipe.errors import InputError
from tests.store.lab import JUNK, START, Lab, life, log, sheet


def through_catalog(lab, query="select count(*) from readings"):
    with duckdb.connect(lab.warehouse.root / "relpipe.duckdb", read_only=True) as connection:
        return connection.sql(query).fetchall()


def test_the_views_exist_before_any_data(lab):
    lab.ingest()
    for view in ("files", "readings", "results", "units"):
        assert lab.sql(f"select * from {view}") == through_catalog(lab, f"select * from {view}") == []


def test_a_reading_traces_to_its_file_and_line(lab):
    content = log(range(4)).replace(",100.602", ",")
    lab.put("L1/life.csv", life([5, 6]))
    lab.put("L1/bad.csv", JUNK)
    lab.drop("L1/a.csv", content)
    rows = lab.sql("select raw_copy, line, timestamp, value from readings join files using (folder, file, sha256)")
    assert len(rows) == 7
    for copy, line, timestamp, value in rows:
        cells = (lab.workspace / copy).read_text().splitlines()[line - 1].split(",")
        assert cells[0] == str(timestamp) and str(value) in cells
    assert lab.sql("select file, status, rows, last_time from files order by 1")[:2] == [
        ("a.csv", "read", 4, START + timedelta(hours=3)),
        ("bad.csv", "unread", 0, None),
    ]


def chamber(readings):
    rows = (f"{START + timedelta(hours=hour)},{reading}\n" for hour, reading in enumerate(readings))
    return "Timestamp,Temperature (C)\n" + "".join(rows)


OVERLAPS = {
    "exports and a copy": ([log(range(6)), log(range(4, 10)), log(range(4, 10))], 20),
    "exports that share one row": ([log(range(6)), log(range(5, 10))], 20),
    "a channel added": ([log(range(6)), log(range(10), channels=(100, 101, 102))], 30),
    "a copy with one correction": ([log(range(10)), log(range(10)).replace("101.101", "5.5")], 21),
    "two instruments": ([log(range(10)), log(range(10), base=200)], 40),
    "two instruments that agree at times": ([chamber([85.0] * 9 + [85.1]), chamber([85.1] + [85.0] * 9)], 20),
    "two instruments and a copy of the second": ([chamber([85.0] * 10), *[chamber([85.1] + [85.0] * 9)] * 2], 20),
    "a copy of a steady chamber": ([chamber([85.0] * 10)] * 2, 10),
    "a sheet and its sequel": ([sheet([0, 100]), sheet([0, 100, 250])], 9),
    "two legs with the same unit names": (["unit,time,r\nA,0,100\nA,5,98\n", "unit,time,r\nA,0,100\nA,5,91\n"], 4),
    "a row twice in one file": ([log([0, 1, 1, 2])], 8),
}


@pytest.mark.parametrize("case", OVERLAPS)
def test_overlaps_count_once_and_instruments_never_merge(lab, case):
    contents, expected = OVERLAPS[case]
    for number, content in enumerate(contents):
        lab.put(f"L1/{number}.csv", content)
    lab.drop("L2/same.csv", contents[0])
    assert lab.sql("select count(*) from readings where folder = 'L1'") == [(expected,)]
    assert len(lab.warehouse.sources("L1")) == len(contents)


def test_results_and_units_follow_what_is_saved(lab):
    document = {
        "verdict": "pass",
        "legs": {"85 °C": {"units": 3, "failures": 1}, "b": {"units": 2, "failures": 2}},
        "use": {"b10": {"value": 12.5, "lower": 3.0, "upper": None}},
        "findings": [{"severity": "blocker"}, {"severity": "info"}],
        "units": [{"leg": "b", "unit": "시료'1", "status": "failed", "time": 7, "other": []}],
    }
    lab.warehouse.save_results("L1", document)
    lab.warehouse.save_results("로트", {"verdict": "none", "life": None, "legs": {}})
    assert lab.sql("select lot, verdict, units, failures, b10, b10_upper, blockers from results order by 1") == [
        ("L1", "pass", 5, 3, 12.5, None, 1),
        ("로트", "none", None, None, None, None, 0),
    ]
    assert lab.sql("select lot, unit, time from units") == [("L1", "시료'1", 7.0)]
    lab.warehouse.keep_results(["로트"])
    assert lab.warehouse.saved_results() == {"로트"}
    lab.warehouse.keep_results([])
    assert lab.sql("select * from results") == []


@pytest.mark.parametrize(
    "statement",
    [
        "drop view files",
        "copy files to 'x.csv'",
        "explain analyze copy files to 'x.csv'",
        "copy (pivot files on status) to 'x.csv'",
        "select 1; select 2",
        "",
    ],
)
def test_only_one_query_is_run(lab, statement, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="only reads"):
        lab.sql(statement)
    assert not (tmp_path / "x.csv").exists()


def test_no_extension_is_loaded_but_pivot_and_describe_work(lab):
    lab.drop("L1/a.csv", log(range(3)))
    settings = "current_setting('autoload_known_extensions'), current_setting('autoinstall_known_extensions')"
    assert lab.sql(f"select {settings}") == [(False, False)]
    assert len(lab.sql("pivot readings on channel using max(value) group by timestamp")) == 3
    assert ("value", "DOUBLE") in [row[:2] for row in lab.sql("describe readings")]


def test_a_moved_workspace_keeps_its_views_and_the_users_own(lab, tmp_path):
    lab.drop("L1/a.csv", log(range(3)))
    with duckdb.connect(lab.warehouse.root / "relpipe.duckdb") as connection:
        connection.execute("create view mine as select count(*) from readings")
    moved = Lab(shutil.move(lab.workspace, tmp_path / "moved [2]"))
    assert moved.count() == 6
    assert not moved.ingest().changed
    assert through_catalog(moved, "from mine") == [(6,)]


@pytest.mark.parametrize("content", [JUNK * 9, b"", None])
def test_a_lost_catalog_is_made_again(lab, content):
    lab.drop("L1/a.csv", log(range(3)))
    catalog = lab.warehouse.root / "relpipe.duckdb"
    catalog.unlink() if content is None else catalog.write_bytes(content)
    lab.ingest()
    assert through_catalog(lab) == [(6,)]


@contextmanager
def users_connection(lab):
    """Another process that holds the catalog open for writing, and counts the readings when asked."""
    script = (
        "import duckdb, sys; c = duckdb.connect(sys.argv[1])\n"
        "for _ in sys.stdin: print(c.sql('select count(*) from readings').fetchall()[0][0], flush=True)"
    )
    command = [sys.executable, "-c", script, lab.warehouse.root / "relpipe.duckdb"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as user:

        def count():
            print(file=user.stdin, flush=True)
            return int(user.stdout.readline())

        yield count


def test_an_open_connection_blocks_nothing_and_sees_new_readings(lab):
    lab.ingest()
    with users_connection(lab) as count:
        assert count() == 0
        lab.drop("L1/a.csv", log(range(3), channels=range(101, 106)))
        assert count() == lab.count() == 15
        lab.ingest(rebuild=True)
        assert count() == 15
        lab.retract("a.csv")
        assert count() == 0
