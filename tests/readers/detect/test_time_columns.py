import datetime as dt
from datetime import date
from itertools import product

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relpipe.errors import InputError
from relpipe.readers.parse.timestamps import DAY, NO_TIME, parse_stamps
from tests.readers.views import times

EPOCH = dt.datetime(1970, 1, 1)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("2026-03-12T21:05:01.25", "2026-03-12 21:05:01.250"),
        ("3/13/2026 14:37:37:233", "2026-03-13 14:37:37.233"),
        ("3/13/2026 12:05:01 AM", "2026-03-13 00:05:01"),
        ("3/13/26 9:05 p.m.", "2026-03-13 21:05:00"),
        ("13.03.26 09.05.01", "2026-03-13 09:05:01"),
        ("20/10/2024-01:18:45", "2024-10-20 01:18:45"),
        ("2026. 3. 12. 오후 12:05:01", "2026-03-12 12:05:01"),
        ("2026년 3월 12일 오전 12시 05분", "2026-03-12 00:05:00"),
        ("12-Mar-2026 09:05", "2026-03-12 09:05:00"),
        ("Mar 12, 2026 9:05:01 PM", "2026-03-12 21:05:01"),
        ("Thu Mar 12 09:05:01 2026", "2026-03-12 09:05:01"),
        ("20260312_090501", "2026-03-12 09:05:01"),
        ("20260312090501", "2026-03-12 09:05:01"),
        ("2026-03-12 24:00:00", "2026-03-13 00:00:00"),
        ("46093,4618055556", "2026-03-12 11:05:00"),
        ("1772442000.5", "2026-03-02 09:00:00.500"),
        ("1772442000500", "2026-03-02 09:00:00.500"),
        ("3855286800", "2026-03-02 09:00:00"),
    ],
)
def test_ways_to_write_a_timestamp(table, written, meant):
    assert times(table(f"Date;v\n{written};1\n")) == [meant]


@given(
    st.lists(st.datetimes(dt.datetime(1971, 1, 1), dt.datetime(2068, 1, 1)), min_size=1, max_size=8),
    st.sampled_from(
        [("%d/%m/%Y %H:%M:%S.%f", "dmy"), ("%m/%d/%y %I:%M:%S.%f %p", "mdy"), ("%Y-%m-%dT%H:%M:%S,%f", None)]
    ),
)
def test_stamps_agree_with_the_standard_library(moments, style):
    pattern, order = style
    stamps = parse_stamps(pa.array([moment.strftime(pattern).lstrip("0") for moment in moments]), order)
    assert [EPOCH + dt.timedelta(microseconds=int(value)) for value in stamps.date + stamps.clock] == moments


@pytest.mark.parametrize("written", ["2026-02-29", "2026-13-01", "2026-03-02 25:00", "2026-03-02 09:61", "soon"])
def test_impossible_dates_are_no_dates(written):
    assert parse_stamps(pa.array([written])).date[0] == NO_TIME


def test_an_ambiguous_date_names_the_setting(table):
    log = "Time,v\n03/04/2026 08:00,1\n03/04/2026 08:10,2\n"
    with pytest.raises(InputError, match=r"data.csv.*03/04/2026.*date_order.*--date-order"):
        table(log)
    assert times(table(log, date_order="dmy"))[0] == "2026-04-03 08:00:00"
    assert times(table(log, date_order="mdy"))[0] == "2026-03-04 08:00:00"


def test_what_the_file_proves_outweighs_the_setting(table):
    log = "Time,v\n03/04/2026 23:40,1\n03/04/2026 23:50,1\n03/05/2026 00:00,2\n"
    assert times(table(log, date_order="dmy"))[-1] == "2026-03-05 00:00:00"


def test_monthly_readouts_are_not_taken_for_daily_ones(table):
    rows = [f"U{unit},01/0{month}/2026 09:0{unit},1.{month}" for month in (3, 4, 5) for unit in range(6)]
    with pytest.raises(InputError, match="date_order"):
        table("unit,date,r\n" + "\n".join(rows))


def test_the_date_order_may_be_settled_late_in_a_large_file(table, small_blocks):
    start = dt.datetime(2026, 4, 3)
    rows = [f"{start + dt.timedelta(minutes=row):%d/%m/%Y,%H:%M:%S},1.5\n" for row in range(1500)]
    assert times(table("Date,Time,v\n" + "".join(rows)))[0] == "2026-04-03 00:00:00"


def test_offsets_are_kept_and_made_one(table):
    log = table("time,v\n2026-03-29T01:59:00+01:00,1\n2026-03-29T03:00:00+02:00,2\n")
    assert (times(log), log.utc_offset_minutes) == (["2026-03-29 01:59:00", "2026-03-29 02:00:00"], 60)


def test_a_clock_with_no_date_runs_through_midnight(table):
    assert table("Time,v\n23:59:00,1\n00:01:00,2\n").data["elapsed"].to_pylist() == [0, 120]
    dated = table("Date:,2026-03-02\nTime,v\n23:59:00,1\n00:01:00,2\n")
    assert times(dated) == ["2026-03-02 23:59:00", "2026-03-03 00:01:00"]


def test_a_column_for_each_part_of_the_date(table):
    assert times(table("Year,Month,Day,Hour,Minute,T\n2026,3,2,9,5,85.1\n")) == ["2026-03-02 09:05:00"]


def test_a_loggers_seconds_are_not_an_age(record):
    log = record("Timestamp,Elapsed (s),v\n2026-03-02 09:00:00,0,1\n2026-03-02 09:00:10,10,2\n")
    assert log.elapsed is None
    assert [channel.label for channel in log.channels] == ["v"]


@pytest.mark.parametrize("written", ["{}-{:02}-{:02}", "{}-{}-{}"])
def test_dates_agree_with_the_calendar(written):
    def expected(year, month, day):
        try:
            return (date(year, month, day) - date(1970, 1, 1)).days * DAY if 1899 <= year <= 2200 else NO_TIME
        except ValueError:
            return NO_TIME

    days = list(product((1898, 1899, 1900, 2000, 2026, 2028, 2200, 2201, 9999), range(15), range(33)))
    stamps = parse_stamps(pa.array([written.format(*day) for day in days]))
    assert stamps.date.tolist() == [expected(*day) for day in days]
