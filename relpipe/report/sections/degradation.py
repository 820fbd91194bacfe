"""Build the section on how each parameter drifted, and on the model that was fitted to it."""

from collections.abc import Iterator

from relpipe.lot.types.degradation import ParameterResult
from relpipe.lot.types.lot import LotResult
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.report.blocks import Block, Column, Heading, Paragraph, Row, Table, figure, table
from relpipe.report.labels import PATH_TITLES, label_of
from relpipe.report.plots.master_curve import master_curve_plot
from relpipe.report.plots.paths import projections_plot, readings_plot
from relpipe.report.sections.cells import estimate_columns, estimate_rows
from relpipe.stats.degradation.methods import METHOD_TITLES


def degradation(result: LotResult) -> Iterator[Block | None]:
    """Build the section with each parameter's model, readings, projections and estimates."""
    for name, record in result.degradation.items():
        if len(result.degradation) > 1:
            yield Heading(name)
        yield _model(result.plan, name, record)
        yield figure(Message("Readings of {parameter}", parameter=name), readings_plot, result, name)
        yield figure(Message("Projections of {parameter}", parameter=name), projections_plot, result, name)
        yield figure(
            Message("All units on one curve: {parameter}", parameter=name), master_curve_plot, result, name
        )
        yield _estimates(result, record)


def _model(plan: Plan, name: str, record: ParameterResult) -> Paragraph:
    if name not in plan.parameters or plan.parameters[name].fails is None:
        return Paragraph(Message("{parameter} has no failure criterion, so it is only plotted.", parameter=name))
    method = label_of(METHOD_TITLES, record.method)
    if record.path is None:
        return Paragraph(Message("Method: {method}.", method=method))
    return Paragraph(
        Message("Method: {method}. Path: {path}.", method=method, path=label_of(PATH_TITLES, record.path))
    )


def _estimates(result: LotResult, record: ParameterResult) -> Table | None:
    """Tabulate the model's estimates, leaving out those that the section on life already gives."""
    plan, life = result.plan, result.life
    given = {"b10": life.b10, "median": life.median, **life.estimates}
    own = {key: estimate for key, estimate in record.estimates.items() if given.get(key) != estimate}
    rows: list[Row] = [[name, None, *cells] for name, *cells in estimate_rows(own, plan, life.assumed)]
    for leg, fit in record.legs.items():
        rows += [[name, leg, *cells] for name, *cells in estimate_rows(fit.estimates, plan)]
    columns = [Column(Message("Quantity"), "prose"), Column(Message("Leg")), *estimate_columns(plan)]
    note = Message(
        "Without a leg, a figure is at use conditions. Intercepts and rates are on the path's straightened scale."
    )
    return table(Message("Degradation model"), columns, rows, note=note)
