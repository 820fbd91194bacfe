import re
import subprocess
import sys
from dataclasses import replace
from urllib.parse import unquote

from relpipe.plan.settings import Settings
from relpipe.report.index import write_index
from relpipe.report.publish import publish, withdraw
from relpipe.stats.estimate import Estimate
from tests.report.lots import PLAN, lot
from tests.report.reading import Page

SETTINGS = Settings()


def add(reports, name, **changes):
    publish(lot(PLAN.replace("L1", f'"{name}"'), **changes), reports / name, SETTINGS)


def index(reports, lots, attention=()):
    write_index(reports, SETTINGS, workspace=None, lots=lots, attention=attention)
    return Page(reports / "index.html")


def test_a_row_gives_verdict_life_progress_last_data_and_findings(tmp_path):
    add(tmp_path, "L1")
    text = index(tmp_path, ["L1", "L2"], [("inbox/L1/<b>.csv", "line 4 is not a number")]).text
    for part in (
        "Pass",
        "20,000 h",
        "92%",
        "2026-04-13",
        "The oven tripped.",
        "Not analysed yet",
        "<b>.csv",
        "line 4",
    ):
        assert part in text


def test_no_verdict_stands_without_a_plan_or_a_whole_report(tmp_path):
    for name in ("unplanned", "withdrawn", "cut-short"):
        add(tmp_path, name)
    withdraw(tmp_path / "withdrawn", SETTINGS, "The analysis failed.")
    (tmp_path / "cut-short" / "results.json").unlink()
    text = index(tmp_path, ["withdrawn", "cut-short"]).text
    assert "Pass" not in text and "20,000" not in text
    assert "no valid plan" in text and "The analysis failed." in text


def test_links_reach_lots_of_any_name(tmp_path):
    names = ["R&D #1 50%", "로트 $1", "=1+1", "a'b"]
    for name in names:
        add(tmp_path, name)
    links = {anchor["href"] for anchor in index(tmp_path, names).find("a")}
    assert {unquote(link) for link in links} == {f"./{name}/index.html" for name in names}
    assert not any(set(link) & set("# '") for link in links)


def test_lots_of_one_product_share_a_logarithmic_scale(tmp_path):
    for name, b10 in (("A", 1e4), ("B", 1e5), ("C", 1e6)):
        add(tmp_path, name, life=replace(lot().life, b10=Estimate(b10, b10 / 2, b10 * 2)))
    points = [span["style"] for span in index(tmp_path, "ABC").find("span") if span.get("class") == "point"]
    a, b, c = (float(re.search(r"[\d.]+", style)[0]) for style in points)
    assert 0 < a < b < c < 100 and abs((b - a) - (c - b)) < 0.05


def test_an_empty_workspace_says_what_to_do(tmp_path):
    assert "configs/lots/" in index(tmp_path / "reports", []).text


def test_the_index_imports_no_numerical_library():
    code = "import sys, relpipe.report.index; print({'numpy', 'pandas', 'scipy', 'pyarrow'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
