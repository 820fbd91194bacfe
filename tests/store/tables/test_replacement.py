"""What a later version of a path does to the earlier ones. Each outcome must also be that of a rebuild."""

import shutil
from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.store.lab import JUNK, START, Lab, life, log, sheet, value, values

pytestmark = pytest.mark.usefixtures("no_catalog_file")


def outcome(lab, *versions, column="c0"):
    lab.drop("L1/a.csv", *versions)
    found = lab.column(column)
    assert lab.column(column, from_raw=True) == found
    return found


def steady(day):
    rows = [f"{START + timedelta(days=day, hours=hour)},{85.1 if hour == 7 else 85.0}" for hour in range(24)]
    return "\n".join(["Timestamp,Temperature (C)", *rows]) + "\n"


LATER = START + timedelta(hours=3)
LOGS = {
    "grown": ([log(range(5)), log(range(9))], values(range(9))),
    "caught in mid-line": ([log(range(6))[:-12], log(range(9))], values(range(9))),
    "corrected": ([log(range(9)).replace("101.101", "999.0"), log(range(9))], values(range(9))),
    "restarted": ([log(range(5)), log(range(5, 9))], values(range(9))),
    "rolling": ([log(range(6)), log(range(3, 9))], values(range(9))),
    "a row deleted": ([log(range(9)), log([0, 1, 2, 7, 8])], values([0, 1, 2, 7, 8])),
    "cut short": ([log(range(9)), log(range(4))], values([4, 5, 6, 7, 8, 0, 1, 2, 3])),
    "copied in again": ([log(range(9)), "", log(range(4)), log(range(9))], values(range(9))),
    "reverted": ([log(range(9)), log(range(9), base=5), log(range(9))], values(range(9))),
    "clock corrected by hours": ([log(range(9)), log(range(9), start=LATER)], values(range(9))),
    "clock corrected by a year": ([log(range(9)), log(range(12), start=datetime(2027, 3, 2))], values(range(12))),
    "a date corrected": (
        [log(range(9)).replace("2026-03-02 17", "2062-03-02 17"), log(range(9))],
        values(range(9)),
    ),
    "restarted with a reset clock": (
        [log(range(5)), log(range(5, 9)).replace("2026-03-02 14", "2000-01-01 00")],
        values(range(9)),
    ),
    "a steady chamber's next day": ([steady(0), steady(1)], ([85.0] * 7 + [85.1] + [85.0] * 16) * 2),
    "overwritten by junk": ([log(range(5)), JUNK], values(range(5))),
    "junk between": ([log(range(5)), JUNK, log(range(3, 9))], values(range(9))),
}


@pytest.mark.parametrize("case", LOGS)
def test_a_log_is_replaced_over_the_span_of_its_successor(lab, case):
    versions, expected = LOGS[case]
    assert outcome(lab, *versions) == expected
    assert sorted(row[0] for row in lab.sql("select value from readings where label not like '102%'")) == sorted(
        expected
    )


FULL = sheet([0, 100, 250, 500])
EDITS = {
    "last readout dropped": sheet([0, 100, 250]),
    "first readout dropped": sheet([100, 250, 500]),
    "unit dropped": sheet([0, 100, 250, 500], ("A1", "A2")),
    "unit renamed": FULL.replace("A3", "B3"),
    "time corrected": FULL.replace(",500,", ",480,"),
    "all times moved": FULL.replace(",0,", ",24,").replace(",500,", ",524,"),
    "readout added": sheet([0, 100, 250, 500, 1000]),
}


def sheet_rows(lab):
    return sorted(zip(lab.column("unit"), lab.column("elapsed"), strict=True))


@pytest.mark.parametrize("case", EDITS)
def test_an_edited_sheet_counts_as_it_now_stands(lab, case):
    outcome(lab, FULL, EDITS[case])
    typed = [line.split(",") for line in EDITS[case].splitlines()[1:]]
    assert sheet_rows(lab) == sorted((unit, float(time)) for unit, time, _ in typed)


@pytest.mark.parametrize("later", [[1000], [100, 250, 500, 1000], [250]])
def test_a_sheet_of_some_readouts_keeps_the_others(lab, later):
    outcome(lab, FULL, sheet(later))
    assert sheet_rows(lab) == [(unit, t) for unit in ("A1", "A2", "A3") for t in sorted({0, 100, 250, 500, *later})]


def test_a_sheet_that_repeats_coarse_values_is_a_new_readout(lab):
    def readout(time):
        return "unit,time,r\n" + "".join(f"U{unit},{time},{5 + unit % 2}\n" for unit in range(8))

    assert outcome(lab, readout(100), readout(200), column="elapsed") == [100] * 8 + [200] * 8


def test_spans_are_compared_in_one_unit(lab):
    days = "unit,time (d),r\nA1,10,7.5\nA1,30,8.5\n"
    hours = "unit,time (h),r\nA1,0,1.5\nA1,100,2.5\nA1,300,3.5\n"
    assert outcome(lab, hours, days, column="elapsed") == [0, 100, 10, 30]


def test_a_life_table_is_replaced_whole(lab):
    assert outcome(lab, life([10, 20, 30]), life([500, 600]), column="line") == [2, 3]
    assert lab.sql("select status from files order by version") == [("replaced",), ("read",)]


def test_two_instruments_under_one_name_are_both_kept(lab):
    def export(serial, base):
        head = f'"TOA5","bench","CR1000","{serial}","OS1","CPU:a.CR1","1","T"\n"TIMESTAMP","RECORD","R"\n'
        return (
            head
            + '"TS","RN","ohm"\n"","","Smp"\n'
            + "".join(f'"{START + timedelta(hours=row)}",{row},{value(row, 101, base)}\n' for row in range(5))
        )

    lab.drop("L1/a.dat", export(111, 100), export(222, 100))
    assert lab.sql("select count(*), count(distinct instrument) from readings") == [(10, 2)]


def test_a_sheet_deleted_from_a_workbook_goes_and_a_renamed_one_counts_once(lab, tmp_path):
    import xlsxwriter

    def workbook(**sheets):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx", {"strings_to_numbers": True}) as book:
            for name, text in sheets.items():
                page = book.add_worksheet(name)
                for number, line in enumerate(text.splitlines()):
                    page.write_row(number, 0, line.split(","))
        return (tmp_path / "book.xlsx").read_bytes()

    other, third = sheet([0, 50], ("B1", "B2")), sheet([0, 70], ("C1", "C2"))
    lab.drop("L1/a.xlsx", workbook(hot=FULL, warm=other, cold=third), workbook(hot=FULL, warm=other))
    assert len(lab.column()) == 16
    lab.drop("L1/a.xlsx", workbook(hot=FULL, mild=other))
    assert lab.sql("select part, count(*) from readings group by all order by 1") == [("hot", 12), ("mild", 4)]


@settings(max_examples=10)
@given(st.lists(st.tuples(st.integers(0, 12), st.integers(1, 10)), min_size=2, max_size=5))
def test_each_moment_has_the_value_of_the_last_version_that_covers_it(tmp_path_factory, spans):
    lab, expected = Lab(tmp_path_factory.mktemp("lab")), {}
    for number, (first, length) in enumerate(spans):
        rows, base = range(first, first + length), 100.0 * (number + 1)
        lab.drop("L1/a.csv", log(rows, base=base))
        expected |= dict(zip(rows, values(rows, base), strict=True))
    assert sorted(lab.column()) == sorted(expected.values())
    fingerprint = lab.warehouse.fingerprints()["L1"]
    for derived in ("index", "tables"):
        shutil.rmtree(lab.warehouse.root / derived)
    lab.ingest()
    assert sorted(lab.column()) == sorted(expected.values())
    assert lab.warehouse.fingerprints()["L1"] == fingerprint
