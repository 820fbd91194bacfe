"""Builders of simulated lots that must survive 1000 h, and that pass until an example spoils them."""

from io import BytesIO

from openpyxl import Workbook

from tests.findings.examples import Lot

QUICK_FIT = "life: {distribution: weibull, shape: 2, bounds: wald}"
RESISTANCE = "parameters: {r: {fails: {above: 110%}}}\ndegradation: {method: none}"


def lot(files, *plan_lines, requirement="survive: 1000", settings=""):
    return Lot(
        "\n".join(["lot: L", f"requirement: {{{requirement}}}", QUICK_FIT, *plan_lines, ""]), files, settings
    )


def measured(files, *plan_lines, **options):
    """A lot whose units fail when their resistance `r` rises by a tenth."""
    return lot(files, RESISTANCE, *plan_lines, **options)


def csv(*lines):
    return "\n".join([*lines, ""])


def survivors(*more_rows, units=("A1", "A2", "A3"), hours=1000):
    """A life table."""
    return csv("Unit,Hours,Status", *(f"{unit},{hours},censored" for unit in units), *more_rows)


def readouts(*more_rows, units=("A1", "A2", "A3")):
    """A typed sheet with a row for each unit, read at 0, 500 and 1000 h."""
    rows = (f"{unit},100.{at},101.{at},102.{at}" for at, unit in enumerate(units))
    return csv("Unit,0 h,500 h,1000 h", *rows, *more_rows)


def workbook(**sheets):
    """An Excel file, from the rows of each sheet."""
    book, file = Workbook(write_only=True), BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()
