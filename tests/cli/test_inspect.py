import json

from typer.testing import CliRunner

from relpipe.cli.inspect import app

LOG = "Time,CH1 (V)\n03/04/2026 08:00,OL\n03/04/2026 08:10,5.25\n03/04/2026 08:20,5.75\nEnd\n"


def inspect(tmp_path, content, *arguments):
    (tmp_path / "log.csv").write_text(content)
    return CliRunner().invoke(app, [str(tmp_path / "log.csv"), "-w", str(tmp_path), *arguments])


def test_json_gives_times_and_channels(tmp_path):
    summary = json.loads(inspect(tmp_path, LOG, "--json", "--date-order", "dmy").output)
    assert (summary["rows"], summary["first_time"]) == (3, "2026-04-03T08:00:00")
    assert summary["channels"] == [
        {"name": "CH1 (V)", "label": "CH1", "unit": "V", "first": 5.25, "last": 5.75, "readings": 2, "overloads": 1}
    ]


def test_the_workspace_settles_the_date_and_the_reason_is_shown(tmp_path):
    (tmp_path / "relpipe.yaml").write_text("date_order: mdy\n")
    output = inspect(tmp_path, LOG).output
    assert "month/day/year: date_order says so" in output
    assert "Lines skipped: 1, from line 5" in output


def test_a_bad_row_is_shown_and_sets_the_exit_code(tmp_path):
    result = inspect(tmp_path, "time,status\n100,F\n-40,F\n")
    assert result.exit_code == 1
    assert "line 3: the time -40 is negative" in result.output
