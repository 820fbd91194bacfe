"""Files built from each maker's layout, and the real ones where they are at hand."""

import json
import math

import pytest

from relpipe.lot.fates.inspection import summarise
from relpipe.readers.files import read_file, stream_file
from relpipe.readers.table import ReadOptions
from tests.readers.views import measured, times

TIMES = ["2026-03-14 09:00:00", "2026-03-14 09:00:10.500"]
SETTINGS = "101,top,Temp,None,C,x,False,1,0,C\n"
FILES = {
    "benchlink in Chinese": (
        f"名称:,Data\n通道,名称,功能,量程,分辨率,高级,定标,增益,偏移,标签\n{SETTINGS}扫描控制:,开始,立即\n"
        "扫描,时间,101 <top> (C),警报 101\n1,2026/3/14 9:00:00:000,1.5,0\n2,2026/3/14 9:00:10:500,9.9E+37,0\n",
        "101 <top>",
        "C",
    ),
    "benchlink with elapsed time": (
        "&Instrument:,34970A\nScan,Time,Elapsed,101(VDC)\n"
        "1,3/14/2026 9:00:00:000 AM,00:00:00:000,1.5\n2,3/14/2026 9:00:10:500 AM,00:00:10:500,9.9E+37\n",
        "101",
        "VDC",
    ),
    "benchlink with channel times": (
        "Acquisition Date:,3/14/2026 9:00:00 AM\n&Instrument:,34970A\n"
        "Scan,101 (Seconds),101 (VDC)\n1,0,1.5\n2,10.5,9.9E+37\n",
        "101",
        "VDC",
    ),
    "benchvue": (
        "Model;DAQ970A\nScan Sweep Time (Sec);Scan Number;116 (Vdc)- air\n"
        "2026-03-14 09:00:00,000;1;1,5\n2026-03-14 09:00:10,500;2;9,9E+37\n",
        "116 <air>",
        "Vdc",
    ),
    "benchvue after Excel dropped the hours": (
        "Start Time,2026-03-14 09:00:00\nScan Sweep Time (Sec),Scan Number,101 (°C)\n"
        "00:00.0,1,1.5\n00:10.5,2,9.9E+37\n",
        "101",
        "°C",
    ),
    "keysight-usb": (
        "Sweep #,Time,Chan 201 (VDC)\n1,03/14/2026 09:00:00:000,+1.5E+00\n2,03/14/2026 09:00:10:500,+9.9E+37\n",
        "Chan 201",
        "VDC",
    ),
    "truevolt": (
        "Start date:,03/14/2026,Start time:,09:00:00.000\nSample interval:,10.500\n"
        "Reading #,Reading\n1,1.5\n2,9.9E+37\n",
        "Reading",
        None,
    ),
    "keithley-buffer": (
        "Style,Standard\nBase Time,03/14/2026 09:00:00.0\nIndex,Reading,Unit,Range Digits,Relative Time,Channel\n"
        "1,1.5,Volt DC,10,0,101\n2,9.9e37,Volt DC,10,10.5,101\n",
        "101",
        "Volt DC",
    ),
    "kickstart": (
        "Start Time,2026-03-14 09:00:00\nIndex,DMM-1 Time (s),DMM-1 Current (A)\n1,0,1.5\n2,10.5,9.9e37\n",
        "DMM-1 Current",
        "A",
    ),
    "graphtec": (
        'Vendor,"GRAPHTEC Corporation"\nModel,"GL820"\nCH,Signal name,Input,Range,Filter,Span\n'
        'CH1,"top",TEMP,TC_K,Off,200\nData\nNumber,Date&Time,ms,CH1,Alarm1\nNO.,Time,ms,degC,A1234567890\n'
        "1,2026/03/14 09:00:00,  0,+  1.5,LLLL\n2,2026/03/14 09:00:10,500,BURNOUT,LLLL\n",
        "CH1 <top>",
        "degC",
    ),
    "hioki": (
        '"File name","A.CSV","V 1.00"\n"Title comment",""\n"Start trigger time","\'26-03-14 09:00:00"\n'
        '"CH","A 1- 1","ALM-1",\n"Ratio"," 1.00000E+00",\n"Time","1-1[V]","ALM-1","Event",\n'
        "0.000000000E+00, 1.50000E+00,0,0,\n1.050000000E+01, 7.77777E+99,0,0,\n",
        "1-1",
        "V",
    ),
    "yokogawa": (
        "YREC\nModel\tGP10\nCh\t0001\tMessage\nTag\toven\nUnit\t^C\nKind\tInst\tCount\nSampling Data\n"
        "2026/03/14 09:00:00.000\t1.5\t0\n2026/03/14 09:00:10.500\t99999\t0\n",
        "0001 <oven>",
        "°C",
    ),
    "yokogawa by the viewer": (
        "Device Type,GP10\nStart Time,2026/03/14,09:00:00,0.000\n,,Ch.,CH0001\n,,Tag,\n,,Unit,V\nDate,Time,sec,\n"
        "2026/03/14,09:00:00,0.000,1.5\n2026/03/14,09:00:10,0.500,+OVER\n",
        "CH0001",
        "V",
    ),
    "fluke": (
        "Record #,Time,Ch 101 (VDC),Alarm Output,Signature\n"
        "1,2026-03-14 09:00:00.000,1.5,0,ab\n2,2026-03-14 09:00:10.500,9.0e+09,0,cd\n",
        "Ch 101",
        "VDC",
    ),
    "hobo": (
        '"Plot Title: 1"\n"#","Date Time, GMT+09:00","Temp, °C (LGR S/N: 1)","Stopped (LGR S/N: 1)"\n'
        "1,03/14/26 09:00:00 AM,1.5,\n2,03/14/26 09:00:05 AM,-888.88,\n3,03/14/26 09:00:10.5 AM,OVER,Logged\n",
        "Temp",
        "°C",
    ),
    "toa5": (
        '"TOA5","s","CR1000","7"\n"TIMESTAMP","RECORD","Air"\n"TS","RN","Deg C"\n"","","Avg"\n'
        '"2026-03-14 09:00:00",0,1.5\n"2026-03-14 09:00:05",1,"NAN"\n"2026-03-14 09:00:10.5",2,"INF"\n',
        "Air",
        "Deg C",
    ),
    "simpati": (
        "Weiss;\n\n;A:Temperature ;N:Temperature ;+.Lm:Temperatu;Start;\n;[°C ];[°C ];[°C ];[];\n\n"
        "14.03.2026 09:00:00;1,5;85,0;182,0;1;\n14.03.2026 09:00:10,5;OVER;85,0;182,0;1;\n",
        "Temperature",
        "°C",
    ),
    "espec": (
        "ESPEC\nDate,Time,Temp PV,Temp SV,Step\n,,C,C,\n"
        "2026/03/14,09:00:00,1.5,85,1\n2026/03/14,09:00:10.5,OVER,85,1\n",
        "Temp PV",
        "C",
    ),
    "watlow": (
        'Watlow F4T\n"Date","Time","Analog Input 1 (°C)","Set Point 1 (°C)"\n'
        '"03/14/2026","9:00:00 AM",1.5,85\n"03/14/2026","9:00:10.5 AM",OPEN,85\n',
        "Analog Input 1",
        "°C",
    ),
    "thermotron": (
        "Thermotron 8800\nTime\tAir Temp (C)\tTemp Setpoint (C)\tInterval step\n"
        "3/14/2026 9:00:00\t1.5\t85\t1\n3/14/2026 9:00:10.5\tOPEN\t85\t1\n",
        "Air Temp",
        "C",
    ),
    "memmert": (
        "Memmert UF55\nDatum;Temperatur Ist [°C];Temperatur Soll [°C];Alarm max [°C]\n"
        "14.03.2026 09:00:00;1,5;85;95\n14.03.2026 09:00:10,5;OVER;85;95\n",
        "Temperatur Ist",
        "°C",
    ),
}


@pytest.mark.parametrize("family", FILES)
def test_each_family(table, family):
    content, label, unit = FILES[family]
    log = table(content, saved_as="utf-16")
    assert (log.format, log.kind) == (family.split()[0], "log")
    assert times(log) == TIMES
    assert measured(log) == {(label, unit): [1.5, math.inf]}


def test_set_points_are_kept_apart(record):
    log = record(FILES["simpati"][0])
    assert [(channel.label, channel.setpoint) for channel in log.channels] == [
        ("Temperature", False),
        ("Temperature", True),
    ]


def test_a_benchlink_log_appended_with_other_channels(saved):
    first = FILES["benchlink with elapsed time"][0]
    tables = read_file(saved(first + first.replace("101(VDC)", "102(OHM)")))
    assert [(table.format, *measured(table)) for table in tables] == [
        ("benchlink", ("101", "VDC")),
        ("benchlink", ("102", "OHM")),
    ]


def test_real_files(shared):
    for entry in json.loads((shared / "logs/manifest.json").read_text(encoding="utf-8")):
        runs = stream_file(shared / "logs" / entry["file"], ReadOptions(entry.get("date_order")))
        found, expected = summarise(runs, entry["file"]), entry["expect"]
        assert (found["rows"], len(found["channels"])) == (expected["rows"], expected["channel_count"]), entry[
            "file"
        ]
        assert (found["first_time"][:19], found["last_time"][:19]) == (
            expected["first_time"],
            expected["last_time"],
        )
        for channel, known in zip(found["channels"], expected["channels"], strict=False):
            for end in {"first", "last"} & known.keys():
                assert channel[end] == pytest.approx(known[end], rel=1e-9)


def test_a_title_that_names_an_instrument_does_not_make_a_sheet_its_log(record):
    across = record("Read on the 34970A\nHours,101,102\n0,1.5,2.5\n100,1.6,2.6\n")
    assert (across.elapsed.tolist(), across.elapsed_unit) == ([0, 100], "h")
    long = record("Espec oven 3\nDate,Time,unit,r\n2026-03-14,09:00,A,1.5\n2026-03-14,09:00,B,1.6\n")
    assert long.units.tolist() == ["A", "B"]


def test_truevolt_times_follow_the_reading_number(table):
    content = FILES["truevolt"][0].replace("2,9.9E+37", "2,9.91E+37\n7,2.5")
    assert times(table(content))[-1] == "2026-03-14 09:01:03"
