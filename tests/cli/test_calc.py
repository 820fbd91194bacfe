import json
import shlex
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from relpipe.cli.calc import app
from relpipe.errors import InputError
from tests.stats.screening.lots import WITH_WEAR_OUT, lives

HOT = "--use temperature=55 --test temperature=125 --law temperature=arrhenius:0.7"
PAIR = (
    "screen-pair --first lognormal:mu=5.1614,sigma=0.8225 --second power:shape=5,scale=4.0915 "
    "--first-cost 1 --second-cost 100"
)
BURN_IN = "burn-in --weak-fraction 2% --weak exponential:scale=10 --main exponential:scale=1e6 --af 50"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(line):
    result = CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result


def answer(line):
    return json.loads(run(f"{line} --json").stdout)


@pytest.mark.parametrize(
    ("line", "key", "value", "working"),
    [
        (f"af {HOT} --life 77645", "test_time", 1000, "exp[0.7/8.617333e-05 × (1/328.15 − 1/398.15)] = 77.645"),
        (
            "af --use temperature=40 --test temperature=85 --law temperature=halving:10 "
            "--test-time 1000 --duty 360min/day",
            "years",
            10.332,
            "22,627 / (365 × 6) = 10.33",
        ),
        (
            "af --use swing=20 --test swing=125 --law swing=power:2 --years 10 --duty '5 cycles/day'",
            "test_time",
            467.2,
            "(125/20)^2",
        ),
        (
            "af --test temperature=100 --law temperature=halving:10 "
            "--profile 20%:temperature=80 --profile 0.8:temperature=50",
            "acceleration_factor",
            40 / 3,
            "1 / (0.2/4 + 0.8/32)",
        ),
        (
            "af --use swing=50,dwell=1 --test swing=100,dwell=1 "
            "--law swing=power:2,dwell=power:1,swing*dwell=interaction:3",
            "acceleration_factor",
            4,
            "AF = 4 × 1 × 1 = 4",
        ),
        ("demonstrate --reliability 90%", "units", 22, "0.9^22 = 0.098477"),
        ("demonstrate --reliability 0.9 --units 40", "failures", 1, "C(40, i)"),
        (
            "demonstrate --reliability 0.9 --units 6 --life 1000 --shape 2 --af 5",
            "test_time",
            381.70,
            "0.9^(1.9085^2)",
        ),
        ("demonstrate --mtbf 50000 --units 20", "test_time", 5756.5, "50,000 × 4.6052 / 2"),
        (f"fit --units 231 --time 1000 {HOT}", "fit.upper", 51.087, "1.8326 / (2 × 17,936,000)"),
        ("fit --time 10000 --failures 3 --confidence 0.9 --two-sided", "mtbf.upper", 12_229.6, "χ²(0.05; 6)"),
        ("series --part relay:fit=30,quantity=4 --part fan:mtbf=50000", "fit", 20_120, "1 × 20,000 + 4 × 30"),
        ("readouts --until 3000", "readouts", 6, "96; 240; 500; 1,000; 2,000; 3,000 h"),
        ("readouts --until 1000 --count 3 --first 10", "times", [10, 100, 1000], "10 × (1,000/10)^(i/2)"),
        ("samples --readouts 8", "total", 120, "5 × 3 × 8"),
        (
            "precision --leg 9:voltage=10 --leg 9:voltage=20,time=900 --time 5000 "
            "--use voltage=5 --law voltage=power:3 --life 8000 --shape 2 --runs 20",
            "acceleration_factors",
            [8, 64],
            "8,000 / 64 = 125",
        ),
        (
            "screen --distribution lognormal --mu 5.1614 --sigma 0.8225",
            "duration",
            1181.83,
            "exp(5.1614 + 0.8225 × 2.3263)",
        ),
        ("screen --distribution power --shape 5 --scale 4.0915", "duration", 4.0833, "4.0915 × 0.99^(1/5)"),
        (PAIR, "either.cheapest.cost", 408.33, "1 × 0 + 100 × 4.0833"),
        (f"{BURN_IN} --target-fit 100", "to_target.time.value", 62.348, "[4e-06 + 1e-06] × 10⁹/50"),
    ],
)
def test_each_prints_its_answer_formula_and_assumptions(line, key, value, working):
    found, text = answer(line), run(line).stdout
    assert working in text
    assert all(f"\n  {each}\n" in text for each in found["formula"])
    assert text.split("\nAssumptions\n  - ")[1].startswith(found["assumptions"][0][:40])
    for name in key.split("."):
        found = found[name]
    assert found == pytest.approx(value, rel=1e-4)


def test_a_mild_test_warns_beside_the_json():
    result = run("af --use voltage=10 --test voltage=5 --law voltage=power:3 --json")
    assert "milder than use" in result.stderr
    assert "milder than use" in json.loads(result.stdout)["warnings"][0]
    assert "milder than use" in run("fit --time 100 --af 0.5").stderr


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("af --use humidity=60 --test humidity=120 --law humidity=power:3", "0 to 100"),
        ("af --use temperature=55C --test temperature=85 --law temperature=halving:10", "'55C' is not a number"),
        (f"af {HOT} --use temperature=40", "temperature twice"),
        (f"af {HOT} --use 40", "not a name and a value"),
        (f"af {HOT} --duty 30h/day", "more than a day"),
        (f"af {HOT} --profile temperature=85", "cannot be read"),
        ("af", "No law"),
        (f"fit --time 100 --af 3 {HOT}", "either --af"),
        ("demonstrate --mtbf 100 --shape 2", "constant hazard"),
        ("screen --distribution lognormal --mu 5 --sigma 1 --fraction 1.5", "fraction"),
        ("screen", "--distribution"),
        ("series --part fan:quantity=2", "fit or an mtbf"),
        ("precision --leg 20:temperature=85 --life 100", "no length"),
        (f"{BURN_IN} --time-cost 1", "--field-cost"),
        (f"{BURN_IN} --plot tub.png", ".html"),
    ],
)
def test_bad_input(line, says):
    with pytest.raises(InputError, match=says):
        run(line)


@pytest.mark.parametrize(("line", "charts"), [(PAIR, 4), (f"{BURN_IN} --target-fit 100", 1)])
def test_plots(folder, line, charts):
    run(f"{line} --plot plots/plot.html")
    page = (folder / "plots/plot.html").read_text(encoding="utf-8")
    assert page.count('<svg class="chart"') == charts
    assert 'href="#target"' in page


@pytest.mark.parametrize(
    "text",
    [
        "Part,Qty,FIT,MTBF (h)\nrelay,4,30,\nfan,1,,50000\nTotal,5,20120,\n",
        "component;quantity;failure rate (FIT)\nrelay;4;30,0\nfan;1;20000,0\n",
        "part,fit\nrelay,120\nfan,20000",
    ],
)
def test_a_parts_list(folder, text):
    (folder / "parts.csv").write_text(text)
    found = answer("series parts.csv")
    assert found["fit"] == pytest.approx(20_120)
    assert [part["name"] for part in found["parts"]] == ["fan", "relay"]


@pytest.mark.parametrize("row", ["fan,1,", "fan,1,tbd", "fan,,20", "fan,1.5,20", "fan,1,-3", "fan"])
def test_a_part_is_never_dropped(folder, row):
    (folder / "parts.csv").write_text(f"part,quantity,fit\nrelay,4,30\nled,2,5\n{row}\n")
    with pytest.raises(InputError, match=r"parts\.csv, line 4"):
        run("series parts.csv")


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("part,per board,fit\nrelay,4,30\nled,2,5\n", "counts as one part"),
        ("part,qty per board,fit\nrelay,4,30\nled,2,5\n,6,35\n", "left out as a total"),
        ("part,qty per board,fit\nrelay,4,30\nled,2,5\nboard,6,35\n", "sum of the others"),
        ("part,qty,fit\nrelay,4,30\nMax,2,5\nled,1,2\n", "left out as a total"),
    ],
)
def test_doubts_about_a_parts_list(folder, text, says):
    (folder / "parts.csv").write_text(text)
    (warning,) = answer("series parts.csv")["warnings"]
    assert says in warning


def test_the_decimal_mark_can_be_given(folder):
    (folder / "parts.csv").write_text('part,qty,mtbf\nfan,1,"50,000"\npsu,2,"200,000"\n')
    assert answer("series parts.csv --decimal .")["fit"] == pytest.approx(30_000)


def test_fits_from_a_life_table(folder):
    times = lives(WITH_WEAR_OUT, 1000, 0)
    rows = [f"{time:.1f},failed,1" for time in times[times < 8000]] + [f"8000,censored,{(times >= 8000).sum()}"]
    (folder / "life.csv").write_text("\n".join(["time,status,count", *rows, ""]))
    screen = answer("screen --data life.csv --distribution lognormal")
    assert screen["bounds"]["lower"] < 1181.8 < screen["bounds"]["upper"]
    assert screen["duration"] < screen["recommended"]
    burn = answer("burn-in --data life.csv --distribution lognormal --plot tub.html")
    assert burn["main"]["shape"] == pytest.approx(4, rel=0.2)


def test_a_burn_in_is_in_hours_whatever_the_table_counts(folder):
    times = lives(WITH_WEAR_OUT, 1000, 0)
    for unit, each in (("h", 1), ("days", 24), ("cycles", 1)):
        rows = [f"{min(time, 8000) / each:.6f},{int(time < 8000)}" for time in times]
        (folder / f"{unit}.csv").write_text("\n".join([f"time ({unit}),status", *rows, ""]))
    hours, days = (answer(f"burn-in --data {unit}.csv --distribution lognormal") for unit in ("h", "days"))
    assert days["lowest_fit"] == pytest.approx(hours["lowest_fit"], rel=0.05)
    with pytest.raises(InputError, match="counts cycles"):
        run("burn-in --data cycles.csv")


def test_a_life_table_that_supports_no_screen(folder):
    (folder / "few.csv").write_text("time,status,count\n10,failed,1\n500,censored,99\n")
    (folder / "legs.csv").write_text("time,status,temperature\n10,failed,85\n500,censored,125\n")
    assert answer("screen --data few.csv")["recommended"] is None
    with pytest.raises(InputError, match="several legs"):
        run("screen --data legs.csv")


def test_the_commands_load_nothing_heavy():
    code = "import sys, relpipe.cli.calc; print(sorted({'numpy', 'pydantic', 'scipy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"
