"""Entries of `formats` in relpipe.yaml, written from "Describing a format" in docs/formats.md. Each key is used."""

import json

import pytest
from typer.testing import CliRunner

import relpipe
from relpipe.cli.main import app
from tests.compatibility.lab import write

RIG_7 = """
formats:
  - name: rig-7
    files: "rig7_*.txt"
    separator: "#"
    first_data_line: 2
    names: [tick, v (V), fan, goal]
    elapsed: tick
    elapsed_unit: min
    start: 2026-03-14 09:00
    setpoints: [goal]
    ignore: [fan]
    missing: [-1]
"""


def inspected(folder, settings, name, content):
    """The format, the first and last time, and each channel's unit with its first and last reading."""
    write(folder, {"relpipe.yaml": settings, name: content})
    done = CliRunner().invoke(app, ["inspect", str(folder / name), "--json", "-w", str(folder)])
    assert done.exit_code == 0, (done.output, done.exception)
    found = json.loads(done.stdout)
    channels = [(each["unit"], each["first"], each["last"]) for each in found["channels"]]
    return found["format"], found["first_time"], found["last_time"], channels


def analysed(folder, settings, plan, content):
    write(folder, {"relpipe.yaml": settings, "plan.yaml": plan, "log.txt": content})
    return relpipe.analyze(folder / "plan.yaml", folder / "log.txt", workspace=folder)


def test_the_manuals_example(tmp_path):
    found = inspected(tmp_path, RIG_7, "rig7_a.txt", "RIG\n0#-1#1#5\n30#1.25#1#5\n90#2.5#0#5\n")
    assert found[0] == "rig-7"
    assert (found[2], found[3]) == ("2026-03-14T10:30:00", [("V", 1.25, 2.5)])


def test_how_the_text_is_written_and_where_the_table_is(tmp_path):
    settings = """
formats:
  - {name: other, contains: Bench 3}
  - name: bench
    contains: Стенд 4
    encoding: cp1251
    separator: "!"
    decimal: ","
    date_order: mdy
    header_line: 2
    units_line: 3
    first_data_line: 5
    timestamp: Когда
    channels: [column 3]
  - {name: later}
"""
    rows = ["Стенд 4", "Когда!a!b", "!A!mV", "03/04/2026 08:00!0!0", "03/04/2026 09:00!7!1,250"]
    content = "\n".join([*rows, "03/04/2026 10:00!8!2,500", ""]).encode("cp1251")
    found = inspected(tmp_path, settings, "a.dat", content)
    assert found == ("bench", "2026-03-04T09:00:00", "2026-03-04T10:00:00", [("mV", 1.25, 2.5)])


def test_rows_with_no_time_are_an_interval_apart(tmp_path):
    settings = "formats: [{name: paced, header_line: 1, start: 2026-03-14 09:00, interval: 30}]"
    found = inspected(tmp_path, settings, "a.txt", "a (V),b (A)\n1.5,4.5\n2.5,5.5\n3.5,6.5\n")
    assert found == ("paced", "2026-03-14T09:00:00", "2026-03-14T09:01:00", [("V", 1.5, 3.5), ("A", 4.5, 6.5)])


@pytest.mark.parametrize(("overload", "status"), [(", overload: 5000", "failed"), ("", "censored")])
def test_a_column_names_the_unit_and_an_overload_fails_it(tmp_path, overload, status):
    settings = f"formats: [{{name: rack, unit: slot, elapsed: t, elapsed_unit: d{overload}}}]"
    plan = "lot: L1\nparameters: {r: {fails: {above: 10000}}}\ndegradation: {method: none}"
    result = analysed(tmp_path, settings, plan, "slot,t,r\nA,0,10\nB,0,11\nA,1,10\nB,1,11\nA,2,10\nB,2,9999\n")
    assert [(unit.unit, unit.status) for unit in result.units] == [("A", "censored"), ("B", status)]
    assert result.units[0].time == 48


def test_an_offset_from_utc_moves_the_log_into_the_labs_zone(tmp_path):
    settings = "timezone: Asia/Seoul\nformats: [{name: utc, utc_offset_minutes: 60}]"
    plan = """
lot: L1
legs: {hot: {start: 2026-03-14 09:00, units: [A], channels: {r: [CH1]}}}
parameters: {r: {fails: {above: 100}}}
degradation: {method: none}
"""
    result = analysed(tmp_path, settings, plan, "Time,CH1\n2026-03-14 09:00:00,1.5\n2026-03-14 11:00:00,1.6\n")
    assert [unit.time for unit in result.units] == [10]  # 11:00 at UTC+1 is 19:00 in Seoul.
