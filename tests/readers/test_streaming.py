import datetime as dt
import json

import numpy as np
import pyarrow as pa
import pytest

from relpipe.readers.files import read_file, stream_file
from tests.readers.views import measured, skipped

START = dt.datetime(2026, 3, 14)
VALUES = np.random.default_rng(1).normal(100, 1, (1200, 2)).round(4)


def lines():
    rows = [f"{START + dt.timedelta(minutes=row)},{a:.4f},{b:.4f}\n" for row, (a, b) in enumerate(VALUES)]
    return ["Time,a (V),b (V)\n", *rows]


@pytest.mark.parametrize(
    ("marks", "encoding", "end"),
    [(",.", "ascii", "\n"), (";,", "ascii", "\r\n"), ("\t.", "utf-16", "\r\n"), (",.", "ascii", "\r")],
)
def test_a_large_file_comes_in_runs_with_every_value(saved, small_blocks, marks, encoding, end):
    path = saved("".join(lines()).translate(str.maketrans(",.", marks)).replace("\n", end), saved_as=encoding)
    assert len(list(stream_file(path))) > 4
    (log,) = read_file(path)
    assert np.array_equal(np.array(list(measured(log).values())).T, VALUES)
    assert log.data["line"].to_pylist() == list(range(2, 1202))


def test_odd_lines_deep_in_a_large_file(table, small_blocks):
    content = lines()
    content[300] = content[300][:25] + "\n"
    content[500] = content[500].rsplit(",", 1)[0] + ",OVLD\n"
    content[700:700] = ["\n", content[0], "정전\n"]
    content[900] = content[900][:30] + content[900]
    log = table("".join(content), saved_as="cp949")
    assert skipped(log) == {
        "cut short": (1, 301),
        "the header again": (1, 702),
        "no time that can be read": (1, 703),
        "more cells than the header": (1, 901),
    }
    assert len(log.data) == 1198
    assert log.data["c1"].to_pylist().count(np.inf) == 1
    assert log.data["line"][-1].as_py() == 1204


def test_a_header_that_changes_deep_in_a_large_file(saved, small_blocks):
    content = lines()
    content.insert(601, "Time,b (V),c (V)\n")
    first, second = read_file(saved("".join(content)))
    assert measured(first)["b", "V"] == VALUES[:600, 1].tolist()
    assert measured(second)["b", "V"] == VALUES[600:, 0].tolist()


def test_a_log_cut_anywhere_never_gives_a_cut_number(table):
    content = "".join(lines()[:4])
    for size in range(len(lines()[0]), len(content)):
        log = table(content[:size])
        ended = content[:size].count("\n") - 1
        # A row that lacks only its line end is whole, if an earlier row shows how many digits to expect.
        assert len(log.data) == ended + (content[size] == "\n" and ended > 0)
        assert all(value in VALUES for values in measured(log).values() for value in values)
        assert log.unfinished == (size > len("".join(lines()[: 1 + len(log.data)])))


@pytest.mark.parametrize("encoding", ["ascii", "utf-16"])
@pytest.mark.parametrize("share", [0.3, 0.5001, 0.77])
def test_resuming_gives_the_rows_that_were_added(saved, small_blocks, encoding, share):
    content = "".join(lines()).encode(encoding)
    before = list(stream_file(saved(content[: int(len(content) * share)])))
    resume = json.loads(json.dumps(before[-1].resume))
    assert resume is not None
    after = list(stream_file(path := saved(content), resume=resume))
    assert pa.concat_tables(run.data for run in before + after).equals(read_file(path)[0].data)
    assert after[-1].resume["offset"] == len(content)


def test_no_resuming_while_the_date_order_rests_on_a_setting(table, small_blocks):
    rows = "".join(f"03/04/2026 09:{row // 60:02}:{row % 60:02},1.5\n" for row in range(900))
    assert table("Time,v\n" + rows, date_order="dmy").resume is None
