"""Build the section on the screen that is recommended for the lot's early failures."""

from relpipe.lot.types.lot import LotResult
from relpipe.messages import Message
from relpipe.report.blocks import Column, Paragraph, Section, figure, section, table
from relpipe.report.plots.life import screen_plot
from relpipe.report.sections.cells import estimate_cells, estimate_columns


def screening(result: LotResult) -> Section:
    screen, title = result.screening, Message("Screening")
    if screen is None:
        return section("screening", title, [])
    columns = [Column(Message("Quantity"), "prose"), *estimate_columns(result.plan)]
    blocks = [
        Paragraph(screen.advice, "lead"),
        figure(Message("What the screen removes"), screen_plot, screen, result.plan),
        table(None, columns, ([label, *estimate_cells(estimate)] for label, estimate in screen.figures)),
    ]
    return section("screening", title, blocks)
