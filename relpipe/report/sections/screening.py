"""Build the section on the screen that is recommended for the lot's early failures."""

from relpipe.lot.types.lot import LotResult
from relpipe.messages import Message
from relpipe.report.blocks import Block, Column, Paragraph, figure, table
from relpipe.report.plots.life import screen_plot
from relpipe.report.sections.cells import estimate_cells, estimate_columns


def screening(result: LotResult) -> list[Block | None]:
    """Build the section with the advice, its plot and its figures. It is empty if there is no screen."""
    screen = result.screening
    if screen is None:
        return []
    columns = [Column(Message("Quantity"), "prose"), *estimate_columns(result.plan)]
    return [
        Paragraph(screen.advice, "lead"),
        figure(Message("What the screen removes"), screen_plot, screen, result.plan),
        table(None, columns, ([label, *estimate_cells(estimate)] for label, estimate in screen.figures)),
    ]
