"""Every demo report in a real browser: on a desk, on a phone, on paper, and without JavaScript."""

import shutil

import pytest

from relpipe.demo.build import build_demo
from relpipe.lot.analysis import analyse_lot
from relpipe.lot.local_files import read_local_files
from relpipe.plan.load import load_plans
from relpipe.plan.settings import Lab, Settings
from relpipe.report.index import write_index
from relpipe.report.publish import publish
from tests.report.lots import PLAN, empty, lot

_QUIET = "--disable-gpu --disable-quic --disable-background-networking --disable-component-update --disable-sync"
_A4_TEXT_WIDTH = 680
_LONG = "W" * 70
_STICKING_OUT = """() => [...document.querySelectorAll("main *")]
    .filter((node) => !node.closest(matchMedia("print").matches ? "svg svg" : "svg svg, .scroll, nav"))
    .filter((node) => {
        const box = node.getBoundingClientRect();
        return box.width && !node.closest(".symbols") && (box.left < -1 || box.right > innerWidth + 1);
    })
    .map((node) => node.outerHTML.slice(0, 120))"""


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("Chromium is not on PATH")
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=program, args=_QUIET.split())
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def reports(browser, tmp_path_factory):
    """The demo's lots and two awkward ones, in a folder for each language."""
    workspace = tmp_path_factory.mktemp("demo")
    build_demo(workspace)
    plans, errors = load_plans(workspace)
    assert plans and not errors
    results = [lot(PLAN.replace("L1", _LONG), leg=_LONG, unit=_LONG + "{}", file=_LONG), empty()]
    for name, plan in plans.items():
        folders = {name, *(leg.chamber for leg in plan.legs.values() if leg.chamber)}
        paths = [path for folder in sorted(folders) if (path := workspace / "inbox" / folder).is_dir()]
        results.append(analyse_lot(plan, read_local_files(plan, paths), Settings()))
    for language in ("en", "ko"):
        settings = Settings(language=language, lab=Lab(name="Reliability laboratory", sign_off=("Approved by",)))
        for result in results:
            publish(result, workspace / language / result.plan.lot, settings)
        names = [result.plan.lot for result in results]
        write_index(workspace / language, settings, workspace=workspace, lots=names, attention=[(_LONG, _LONG)])
    return workspace


@pytest.fixture
def page(browser):
    page = browser.new_page()
    yield page
    page.close()


@pytest.mark.parametrize("language", ["en", "ko"])
def test_no_page_errs_calls_out_or_overflows(reports, page, language):
    trouble = []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("request", lambda request: request.is_navigation_request() or trouble.append(request.url))
    paths = sorted((reports / language).rglob("index.html"))
    assert len(paths) > 6
    for path in paths:
        page.goto(path.as_uri())
        assert "could not be drawn" not in page.inner_text("main"), path
        for media, width in (("screen", 1280), ("screen", 360), ("print", _A4_TEXT_WIDTH)):
            page.emulate_media(media=media)
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate(_STICKING_OUT) == [], (path, media, width)
            assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), (path, media, width)
    assert trouble == []


def test_a_report_reads_and_downloads_without_javascript(reports, browser, tmp_path):
    alone = shutil.copy(reports / "en" / _LONG / "index.html", tmp_path / "sent.html")
    page = browser.new_page(java_script_enabled=False)
    page.goto(alone.as_uri())
    assert page.locator(".sentence").is_visible() and page.locator("svg.chart").first.is_visible()
    with page.expect_download() as download:
        page.click("text=tables.xlsx")
    assert download.value.path().read_bytes() == (reports / "en" / _LONG / "tables.xlsx").read_bytes()
    page.close()


def test_units_sort_by_value_and_not_by_text(reports, page):
    page.goto((reports / "en" / _LONG / "index.html").as_uri())
    expected = sorted(unit.time for unit in lot().units)
    for order in (expected, expected[::-1]):
        page.click("#units th:has-text('Time') [role=button]")
        times = [float(text.replace(",", "")) for text in page.locator("#units td:nth-child(4)").all_inner_texts()]
        assert times == pytest.approx(order, rel=0.01)


def test_the_index_searches_sorts_and_links(reports, page):
    page.goto((reports / "en" / "index.html").as_uri())
    page.click("th:has-text('Verdict') [role=button]")
    verdicts = page.locator("#lots .badge").all_inner_texts()
    assert verdicts == sorted(verdicts, key=["Fail", "Inconclusive", "Pass", "No requirement"].index)
    page.fill("#search", "no such lot")
    assert page.locator("#no-match").is_visible()
    page.fill("#search", "resistors www")
    page.locator("#lots tbody tr:visible a").click()
    assert page.inner_text(".lot strong") == _LONG


def test_an_earlier_revision_says_so_and_leads_to_the_current_one(page, tmp_path):
    for units in (3, 4):
        publish(lot(units=units), tmp_path, Settings())
    page.goto((tmp_path / "index.html").as_uri())
    assert not page.locator("#superseded").is_visible()
    page.click("#traceability a[data-outside]")
    page.click("#superseded a")
    assert page.url == (tmp_path / "index.html").as_uri()
