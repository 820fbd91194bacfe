"""Build the sections on life in use and on acceleration."""

from collections.abc import Iterator

from relpipe.lot.requirement import kind_of
from relpipe.lot.types.lot import LotResult
from relpipe.messages import Message
from relpipe.report.blocks import Block, Column, Heading, Paragraph, Row, Table, figure, table
from relpipe.report.digits import number
from relpipe.report.labels import DISTRIBUTIONS, LIVES, STRESSES, label_of
from relpipe.report.phrases import stated_conditions, with_time_unit, years
from relpipe.report.plots.life import stress_plot, use_curves_plot
from relpipe.report.plots.probability import probability_plot
from relpipe.report.sections.cells import estimate_cells, estimate_columns, estimate_rows
from relpipe.stats.degradation.methods import METHOD_TITLES
from relpipe.stats.estimate import Estimate


def life(result: LotResult) -> list[Block | None]:
    """Build the section on life: its estimates, probability plot, curves in use and failure modes."""
    return [
        _estimates(result),
        figure(Message("Probability plot"), probability_plot, result, None),
        figure(
            Message("Reliability at {conditions}", conditions=stated_conditions(result)),
            use_curves_plot,
            result,
        ),
        *_modes(result),
    ]


def acceleration(result: LotResult) -> Iterator[Block | None]:
    """Build the section with life against each stress and the legs' factors. It is empty without a law."""
    if result.plan.acceleration:
        for plot in result.life.stress_plots:
            title = Message("Life against stress: {stress}", stress=label_of(STRESSES, plot.stress))
            yield figure(title, stress_plot, result, plot)
        yield _factors(result)


def _estimates(result: LotResult) -> Table | None:
    plan, fit = result.plan, result.life
    lives: dict[str, Estimate] = {name: getattr(fit, name) for name in LIVES}
    if all(estimate == Estimate() for estimate in (*lives.values(), *fit.estimates.values())):
        return None
    rows: list[Row] = [
        [with_time_unit(LIVES[name], plan), *estimate_cells(estimate), years(plan, estimate.value)]
        for name, estimate in lives.items()
    ]
    rows += [[*row, None] for row in estimate_rows(fit.estimates, plan, fit.assumed)]
    in_years = Message("Years of service") if plan.duty else Message("Years of continuous use")
    columns = [Column(Message("Quantity"), "prose"), *estimate_columns(plan), Column(in_years, "number")]
    title = Message("Life at {conditions}", conditions=stated_conditions(result))
    if fit.distribution is not None:
        model = label_of(METHOD_TITLES | DISTRIBUTIONS, fit.distribution)
        title = Message("{title}: {distribution}", title=title, distribution=model)
    note = Message(
        "These intervals are two-sided. The verdict uses one-sided bounds at the requirement's own confidence."
    )
    return table(
        title, columns, rows, note=note if plan.requirement and not kind_of(plan.requirement).counted else None
    )


def _modes(result: LotResult) -> Iterator[Block | None]:
    modes = result.life.modes
    if not modes:
        return
    yield Heading(Message("Failure modes"))
    yield Paragraph(Message("Each mode is fitted with the others censored. A part fails by whichever comes first."))
    rows: list[Row] = []
    for name, mode in modes.items():
        about: Row = [name, f"{mode.failures:,}", mode.distribution and label_of(DISTRIBUTIONS, mode.distribution)]
        estimates = estimate_rows({"b10": mode.b10, **mode.estimates}, result.plan, result.life.assumed)
        rows += [[*(about if index == 0 else ["", "", ""]), *row] for index, row in enumerate(estimates)]
    columns = [
        Column(Message("Mode")),
        Column(Message("Failures"), "number"),
        Column(Message("Distribution")),
        Column(Message("Quantity"), "prose"),
    ]
    yield table(None, [*columns, *estimate_columns(result.plan)], rows)
    for name in modes:
        yield figure(Message("Probability plot of mode {mode}", mode=name), probability_plot, result, name)


def _factors(result: LotResult) -> Table | None:
    """Tabulate each leg's acceleration factor, and its exposure times that factor unless the leg has steps."""
    plan = result.plan
    if all(leg.acceleration_factor == Estimate() for leg in result.legs.values()):
        return None
    rows: list[Row] = []
    for name, leg in result.legs.items():
        factor, earned = leg.acceleration_factor, leg.exposure.earned
        stepped = name in plan.legs and plan.legs[name].steps
        worth = None if factor.value is None or earned is None or stepped else factor.value * earned
        rows.append(
            [name, *estimate_cells(factor), None if worth is None else number(worth, 2), years(plan, worth)]
        )
    columns = [
        Column(Message("Leg")),
        *estimate_columns(plan),
        Column(with_time_unit(Message("Worth in use"), plan), "number"),
        Column(Message("Years of service") if plan.duty else Message("Years of continuous use"), "number"),
    ]
    note = Message(
        "A factor is life in use over life in the leg. The leg's exposure times its factor is what it is worth in "
        "use."
    )
    return table(Message("Acceleration factors"), columns, rows, note=note)
