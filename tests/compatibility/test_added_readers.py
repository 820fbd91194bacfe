"""A distribution with a reader, written from "Adding a reader" in docs/formats.md."""

import json
import struct

import pytest

from tests.compatibility.lab import PLAN, command, write

MODULE = """
import struct

import pandas as pd
import pyarrow as pa

import relpipe


class Reader:
    def recognises(self, name, head):
        return name.endswith(".acme") and head.startswith(b"ACME") or name.endswith("claimed.csv")

    def read(self, stream):
        magic, form, body = stream.read(4), stream.read(1), stream.read()
        if magic != b"ACME":
            return {"Time": ["2026-03-14 09:00:00", "2026-03-14 10:00:00"], "CH1 (V)": [1.5, 2.5]}
        if len(body) % 8:
            raise relpipe.InputError("The last Acme record is cut off.")
        hours = [hour for (hour,) in struct.iter_unpack("<d", body)]
        columns = {"Serial No.": [f"U{hour:.0f}" for hour in hours], "Hours": hours, "Status": ["F", "S"]}
        return {b"d": dict, b"p": pd.DataFrame, b"a": pa.table}[form](columns)


reader = Reader()
"""


@pytest.fixture
def packages(tmp_path):
    files = {
        "acme_reader.py": MODULE,
        "acme_reader-1.0.dist-info/METADATA": "Metadata-Version: 2.1\nName: acme-reader\nVersion: 1.0\n",
        "acme_reader-1.0.dist-info/entry_points.txt": "[relpipe.readers]\nacme = acme_reader:reader\n",
    }
    return write(tmp_path / "packages", files)


def acme(form, *hours):
    return b"ACME" + form + struct.pack(f"<{len(hours)}d", *hours)


def test_a_dict_a_dataframe_and_an_arrow_table_join_a_csv_file_in_one_lot(tmp_path, packages):
    files = {
        "plan.yaml": PLAN,
        "data/dict.acme": acme(b"d", 100, 200),
        "data/pandas.acme": acme(b"p", 300, 400),
        "data/arrow.acme": acme(b"a", 500, 600),
        "data/typed.csv": "unit,time,status\nU700,700,F\nU800,800,S\n",
    }
    done = command(write(tmp_path, files), "analyze", "plan.yaml", "data", "-o", "out", "--json", packages=packages)
    assert done.returncode == 0, done.stderr
    results = json.loads(done.stdout)
    assert sorted(file["format"] for file in results["inputs"]) == ["acme", "acme", "acme", "table"]
    assert sorted((unit["unit"], unit["time"], unit["status"]) for unit in results["units"]) == [
        (f"U{hours}", hours, "failed" if hours % 200 else "censored") for hours in range(100, 900, 100)
    ]
    assert results["use"]["mean"]["value"] == pytest.approx(3600 / 4)


def test_it_is_asked_before_the_built_in_readers(tmp_path, packages):
    write(tmp_path, {"claimed.csv": "Time,CH9 (A)\n2026-01-01 00:00:00,7\n2026-01-01 00:01:00,8\n"})
    found = json.loads(command(tmp_path, "inspect", "claimed.csv", "--json", packages=packages).stdout)
    assert (found["format"], found["rows"], found["last_time"]) == ("acme", 2, "2026-03-14T10:00:00")
    assert [(each["unit"], each["first"], each["last"]) for each in found["channels"]] == [("V", 1.5, 2.5)]


def test_a_file_that_it_refuses_blocks_a_pass_in_the_readers_own_words(tmp_path, packages):
    files = {"plan.yaml": PLAN, "data/good.acme": acme(b"d", 100, 200), "data/cut.acme": acme(b"d", 300, 400)[:-1]}
    done = command(write(tmp_path, files), "analyze", "plan.yaml", "data", "-o", "out", "--json", packages=packages)
    results = json.loads(done.stdout)
    (blocker,) = (finding for finding in results["findings"] if finding["severity"] == "blocker")
    assert (done.returncode, results["verdict"], blocker["code"]) == (1, "inconclusive", "file-unread")
    assert "The last Acme record is cut off." in blocker["message"]
    assert "added reader" not in blocker["message"]
