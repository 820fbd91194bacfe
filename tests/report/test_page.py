import base64
import csv
import io
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import relpipe
from relpipe.lot.types.curves import Curve
from relpipe.lot.types.unit import UnitResult
from relpipe.lot.types.verdict import Verdict
from relpipe.lot.verdict.judge import judge
from relpipe.plan.settings import Lab, Settings
from relpipe.report.publish import publish
from relpipe.report.sections.headline import headline
from relpipe.stats.estimate import Estimate
from tests.report.lots import PLAN, empty, lot
from tests.report.reading import Page

NAMES = ["<marquee>x</marquee>", '"><img src=x>', "=1+1", "$a_1$", "../../up", "시료-3", "{{ 7*191 }}x", "{0}%s"]


def page(result, folder, workspace=None, **settings):
    publish(result, folder, Settings(**settings), workspace=workspace)
    return Page(folder / "index.html")


def requiring(requirement):
    return PLAN.replace("{b10: 8760}", requirement)


@pytest.mark.parametrize(
    ("requirement", "outcome", "estimate", "sentence"),
    [
        (
            "{b10: 8760}",
            "pass",
            (19_837, 16_712, 23_544),
            "At 40 °C, B10 life is about 20,000 h, and at least 16,000 h (7.6 years) with 90% confidence; "
            "the requirement is 8,760 h (4.0 years).",
        ),
        (
            "{b1: 87600}",
            "fail",
            (9_060, 7_000, 11_730),
            "B1 life is about 9,100 h, and at most 11,800 h (5.4 years)",
        ),
        (
            "{mean: 500}",
            "pass",
            (None, 912.7, None),
            "mean life is at least 912 h (0.41 years) with 90% confidence",
        ),
        ("{mean: 500}", "inconclusive", (None, None, None), "the data do not determine mean life; the requirement"),
        (
            "{fit: 100, confidence: 0.6}",
            "pass",
            (None, None, 51.09),
            "the failure rate is at most 51.1 FIT with 60% confidence; the requirement is 100 FIT or less.",
        ),
        ("{fit: 10}", "fail", (40, 25.5, 61), "about 40 FIT, and at least 25 FIT"),
        (
            "{reliability: 0.99, at: 2190}",
            "pass",
            (0.9986, 0.9962, 0.9995),
            "reliability at 2,190 h (1.0 years) is about 99.86%, and at least 99.62% with 90% confidence; "
            "the requirement is 99%.",
        ),
    ],
)
def test_the_sentence_gives_the_bound_that_the_verdict_turns_on(requirement, outcome, estimate, sentence):
    result = lot(requiring(requirement), judgement=Verdict(outcome, None, Estimate(*estimate)))
    assert sentence in headline(result).sentence.text().replace("\u00a0", " ")


def test_a_survival_requirement_counts_only_failures_within_its_time():
    units = (
        UnitResult("85C", "", "censored", 500, count=20),
        *(UnitResult("85C", "", "failed", t) for t in (100, 400)),
    )
    result = lot(requiring("{survive: 240, failures: 1}"))
    result = replace(result, units=units, judgement=judge(result.plan, {}, units, result.life, ()))
    assert "21 of 22 units" in headline(result).sentence.text()


@pytest.mark.parametrize("plan", [PLAN, "lot: L1", requiring("{survive: 240}"), requiring("{fit: 10, at: 1000}")])
@pytest.mark.parametrize("language", ["en", "ko"])
def test_a_lot_with_no_data_gets_a_page_that_says_so(tmp_path, plan, language):
    text = page(empty(plan), tmp_path, language=language).text
    assert {"en": "No data have arrived yet", "ko": "아직 데이터가 없"}[language] in text
    assert not re.search(r"\b(None|nan)\b", text)


def test_the_page_has_every_part_and_each_chart_a_text_alternative(tmp_path):
    read = page(lot(), tmp_path)
    anchors = {section.get("id") for section in read.find("section")}
    assert {link["href"][1:] for link in read.find("a") if link["href"].startswith("#")} == anchors - {None}
    assert len(anchors - {None}) == 9
    for part in ("920 h of the 1,000 h planned", "2026-04-16", "ab" * 32, "product: R-100", "F(t) = 1 − exp"):
        assert part in read.text
    charts = [svg for svg in read.find("svg") if svg.get("class") == "chart"]
    assert len(charts) == 8 and all(len(chart["aria-label"]) > 20 for chart in charts)


@pytest.mark.parametrize("name", NAMES)
def test_names_stay_text_in_the_page_and_the_spreadsheets(tmp_path, name):
    plain, folder = page(lot(), tmp_path / "plain"), tmp_path / "odd"
    unit = name.replace("{", "{{").replace("}", "}}")
    read = page(lot(leg=name, unit=unit, file=name), folder)
    assert read.text.count(name) > 10 and "1337x" not in read.text
    assert [tag for tag, _ in read.elements] == [tag for tag, _ in plain.elements]
    assert {path.name for path in folder.iterdir()} == {path.name for path in (tmp_path / "plain").iterdir()}
    cell = openpyxl.load_workbook(folder / "tables.xlsx")["units"]["B2"]
    assert (cell.value, cell.data_type) == (name, "s")
    rows = list(csv.reader(io.StringIO((folder / "units.csv").read_text(encoding="utf-8-sig"))))
    assert rows[1][1] == ("'=1+1" if name == "=1+1" else name)


def test_a_file_name_that_is_not_unicode_costs_nothing(tmp_path):
    assert "log?.csv" in page(lot(file="log\udcb0.csv"), tmp_path).text
    assert not publish(lot(file="log\udcb0.csv"), tmp_path, Settings()).changed


def test_downloads_travel_inside_the_page_at_full_precision(tmp_path):
    links = {a["download"]: a["href"] for a in page(lot(), tmp_path).find("a") if "download" in a}
    assert {name: base64.b64decode(link.partition(",")[2]) for name, link in links.items()} == {
        path.name: path.read_bytes() for path in tmp_path.iterdir() if path.suffix in (".csv", ".xlsx")
    }
    rows = csv.DictReader(io.StringIO((tmp_path / "estimates.csv").read_text(encoding="utf-8-sig")))
    assert float(next(rows)["value"]) == lot().life.b10.value


def test_a_long_table_of_units_is_cut_in_the_page_but_whole_in_the_file(tmp_path):
    units = tuple(UnitResult("85C", f"N{index}", "censored", 900) for index in range(1500))
    text = page(replace(lot(), units=(*units, UnitResult("85C", "last", "failed", 50))), tmp_path).text
    assert " last " in text and "N1400" not in text and "1,000 of 1,501" in text
    assert len((tmp_path / "units.csv").read_bytes().splitlines()) == 1502


def test_a_plot_that_cannot_be_drawn_costs_only_that_plot(tmp_path):
    result = lot()
    broken = replace(result.life.stress_plots[0], b10=Curve(np.ones(3), np.ones(5)))
    read = page(replace(result, life=replace(result.life, stress_plots=(broken,))), tmp_path)
    assert read.text.count("could not be drawn") == 1
    assert sum(svg.get("class") == "chart" for svg in read.find("svg")) == 7


def test_the_labs_name_logo_and_sign_off_come_from_the_settings(tmp_path):
    (tmp_path / "logo.svg").write_text("<svg xmlns='http://www.w3.org/2000/svg'/>")
    lab = Lab(name="R&D <lab>", logo="logo.svg", sign_off=("Approved by",))
    read = page(lot(), tmp_path / "out", tmp_path, lab=lab)
    assert "R&D <lab>" in read.text and "Approved by" in read.text
    assert read.find("img")[0]["src"].startswith("data:image/svg+xml;base64,")


def test_a_template_can_replace_one_block_and_add_styles(tmp_path):
    (tmp_path / "custom.css").write_text("h1 { color: teal; }")
    (tmp_path / "report.html").write_text(
        '{% extends "builtin/report.html" %}{% block footer %}Form QA-7, {{ plan.lot }}{% endblock %}'
    )
    text = page(lot(), tmp_path / "out", tmp_path, templates=".").text
    assert "Form QA-7, L1" in text and "Probability plot" in text
    assert "color: teal" in (tmp_path / "out" / "index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("template", "settings", "problem"),
    [
        ("\n{% if %}", {"templates": "own"}, "summary.html:2"),
        ("\n\n{{ plan.lto }}", {"templates": "own"}, "summary.html:3"),
        ("", {"templates": "absent"}, "no folder absent"),
        ("", {"lab": Lab(logo="absent.png")}, "logo absent.png"),
    ],
)
def test_a_broken_template_or_logo_is_reported_and_the_report_still_written(tmp_path, template, settings, problem):
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "summary.html").write_text(template)
    (reported,) = publish(lot(), tmp_path / "out", Settings(**settings), workspace=tmp_path).problems
    text = Page(tmp_path / "out" / "index.html").text
    assert problem in reported and problem in text and "The requirement is met" in text


@pytest.mark.parametrize(("drift", "widened"), [(1.0, True), (0.0, False)])
def test_the_method_says_that_bounds_were_widened_only_if_they_were(tmp_path, drift, widened):
    """With no drift, two units break within one readout interval, and the life fit has no estimate to widen."""
    rows = [
        f"U{unit},{age},{'FAIL' if unit < 2 and age == 400 and not drift else 100 + drift * age * (4 + unit) / 900}"
        for unit in range(8)
        for age in (0, 100, 200, 300, 400)
    ]
    (tmp_path / "data.csv").write_text("\n".join(["unit,hours,r", *rows, ""]))
    (tmp_path / "plan.yaml").write_text("lot: L\nparameters: {r: {fails: {above: 110}}}\n")
    relpipe.analyze(tmp_path / "plan.yaml", tmp_path / "data.csv", output=tmp_path / "out")
    page = (tmp_path / "out/index.html").read_text(encoding="utf-8")
    assert "Bounds are exact where" in page and ("They are widened" in page) == widened
