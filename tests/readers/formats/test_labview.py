import io

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter

from relpipe.errors import InputError
from relpipe.readers.files import read_file
from tests.readers.views import measured, times

HEAD = "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\n\n"


def segment(time, x0, names="X_Value\tR\tComment\n"):
    return (
        f"Channels\t1\nDate\t2026/03/14\nTime\t{time}\nY_Unit_Label\tOhm\nX_Dimension\tTime\n"
        f"X0\t{x0}\nDelta_X\t2,000\n***End_of_Header***\n{names}"
    )


@pytest.mark.parametrize(
    "body",
    [
        segment("09:00:00", 0) + "\t1,500\n\t2,500\n" + segment("09:01:00", 0) + "\t3,500\n",
        segment("09:00:00", 0) + "0\t1,500\n2\t2,500\n" + segment("09:01:00", 60) + "60\t3,500\n",
        segment("09:00:00", 0) + "0\t1,500\n2\t2,500\n" + segment("09:00:00", 60, names="") + "60\t3,500\n",
        segment("09:00:00", 0) + "3855286800\t1,500\n3855286802\t2,500\tnote\n3855286860\t3,500\n",
    ],
)
def test_lvm_segments_share_one_clock(table, body):
    log = table(HEAD + body)
    assert times(log) == ["2026-03-14 09:00:00", "2026-03-14 09:00:02", "2026-03-14 09:01:00"]
    assert measured(log) == {("R", "Ohm"): [1.5, 2.5, 3.5]}


def test_lvm_channels_with_their_own_times(saved):
    body = segment("09:00:00", 0, "X_Value\ta\tX_Value\tb\n") + "0\t1\t0\t2\n1\t3\t5\t4\n"
    assert [times(table)[-1][-2:] for table in read_file(saved(HEAD + body))] == ["01", "05"]


def test_lvm_cut_in_a_number(table):
    log = table(HEAD + segment("09:00:00", 0) + "\t1,500\n\t2,5")
    assert (log.unfinished, measured(log)) == (True, {("R", "Ohm"): [1.5]})


def tdms(*segments):
    stream = io.BytesIO()
    with TdmsWriter(stream) as writer:
        for channels in segments:
            writer.write_segment(channels)
    return stream.getvalue()


def waveform(values):
    about = {"wf_start_time": np.datetime64("2026-03-14T09:00:00"), "wf_increment": 10.0, "unit_string": "V"}
    return [ChannelObject("oven", "v", np.array(values), about)]


def test_a_cut_tdms_segment_is_left_whole(table):
    first, both = tdms(waveform([1.0, 2.0])), tdms(waveform([1.0, 2.0]), waveform([3.0, 4.0, 5.0]))
    assert (times(table(both))[-1], table(both).utc_offset_minutes) == ("2026-03-14 09:00:40", 0)
    for size in range(len(first) + 1, len(both), 9):
        log = table(both[:size])
        assert (log.unfinished, measured(log)) == (True, {("v", "V"): [1, 2]})
    with pytest.raises(InputError, match="not yet whole"):
        table(first[:-3])


def test_tdms_with_a_channel_of_times(table):
    stamps = np.array(["2026-03-14T09:00", "2026-03-14T10:00"], dtype="datetime64[us]")
    log = table(tdms([ChannelObject("g", "When", stamps), ChannelObject("g", "R (Ohm)", np.array([1.0, 2.0]))]))
    assert (times(log)[1], measured(log), log.part) == ("2026-03-14 10:00:00", {("R", "Ohm"): [1, 2]}, "g")


@pytest.mark.parametrize("start", [{}, {"wf_start_time": np.datetime64("1904-01-01T00:00:00")}])
def test_a_tdms_waveform_with_relative_time_has_no_timestamps(table, start):
    about = {"wf_start_offset": 5.0, "wf_increment": 0.5, **start}
    log = table(tdms([ChannelObject("g", "v", np.array([1.0, 2.0, 3.0]), about)]))
    assert (log.data["elapsed"].to_pylist(), log.elapsed_unit) == ([5, 5.5, 6], "s")
    assert log.data["timestamp"].null_count == 3


def test_a_tdms_channel_of_elapsed_time_keeps_its_unit_and_drops_rows_without_one(table):
    hours = ChannelObject("g", "Time", np.array([0, np.nan, 24]), {"unit_string": "h"})
    log = table(tdms([hours, ChannelObject("g", "R (Ohm)", np.array([1.0, 2.0, 3.0]))]))
    assert (log.data["elapsed"].to_pylist(), log.elapsed_unit) == ([0, 24], "h")
    assert (measured(log), [entry.count for entry in log.skipped]) == ({("R", "Ohm"): [1, 3]}, [1])


def test_a_tdms_channel_of_seconds_since_1904_gives_timestamps(table):
    seconds = (np.datetime64("2026-03-14T09:00:00") - np.datetime64("1904-01-01")).astype(float) + np.array([0, 90])
    log = table(tdms([ChannelObject("g", "Time", seconds), ChannelObject("g", "v", np.array([1.0, 2.0]))]))
    assert times(log) == ["2026-03-14 09:00:00", "2026-03-14 09:01:30"]


def test_each_tdms_group_is_a_table_and_one_without_time_is_no_log(saved):
    content = tdms([*waveform([1.0, 2.0]), ChannelObject("setup", "gain", np.array([10.0, 20.0]))])
    assert [(table.part, table.kind) for table in read_file(saved(content))] == [
        ("oven", "log"),
        ("setup", "unknown"),
    ]


def test_comments_and_channels_of_text_become_notes(table):
    lvm = table(HEAD + segment("09:00:00", 0) + "\t1,500\n\t2,500\tlid came off\n")
    assert [note.text for note in lvm.notes] == ["lid came off"]
    assert [column.name for column in lvm.dropped] == ["X_Value", "Comment"]
    log = table(tdms([*waveform([1.0, 2.0]), ChannelObject("oven", "Event", ["", "lid came off"])]))
    assert [(note.line, note.text) for note in log.notes] == [(2, "Event: lid came off")]
    assert [column.name for column in log.dropped] == ["Event"]
