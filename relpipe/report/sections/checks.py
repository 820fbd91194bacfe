"""Build the sections on whether the models fit, and on whether other choices would give another answer."""

from relpipe.lot.types.life import Candidate
from relpipe.lot.types.lot import LotResult
from relpipe.lot.types.verdict import Sensitivity
from relpipe.messages import Message
from relpipe.report.blocks import Block, Cell, Column, Paragraph, Row, Table, Text, figure, table
from relpipe.report.digits import number, recorded
from relpipe.report.labels import DISTRIBUTIONS, LIVES, PATH_TITLES, PATHS, VERDICTS, label_of
from relpipe.report.phrases import with_time_unit
from relpipe.report.plots.life import residuals_plot
from relpipe.report.sections.cells import CHECK_COLUMNS, check_rows, estimate_name, optional
from relpipe.stats.degradation.methods import METHOD_TITLES

_CHOICES = {
    "path": Message("Path"),
    "method": Message("Method"),
    "horizon": Message("Projection horizon"),
    "distribution": Message("Distribution"),
}
_SETTINGS = {"path": PATH_TITLES, "method": METHOD_TITLES, "horizon": {}, "distribution": DISTRIBUTIONS}


def checks(result: LotResult) -> list[Block | None]:
    """Build the section with the rankings, the statistical tests, the residuals and the back-tests."""
    return [
        _ranking(result),
        _tests(result),
        figure(Message("Residuals"), residuals_plot, result),
        _paths(result),
        _back_tests(result),
        _rank_regression(result),
    ]


def sensitivity(result: LotResult) -> list[Block | None]:
    """Build the section with the answer under other choices. It is empty if none was tried."""
    columns = [
        Column(Message("Choice")),
        Column(Message("Parameter")),
        Column(Message("Setting")),
        Column(with_time_unit(LIVES["b10"], result.plan), "number"),
        Column(Message("Verdict")),
        Column(Message("Fits as well")),
        Column(Message("Note"), "prose"),
    ]
    rows = table(None, columns, (_alternative(result, row) for row in result.sensitivity))
    about = Paragraph(
        Message(
            "The answer again, with one choice changed at a time. Only a choice that fits as well casts doubt on "
            "it."
        )
    )
    return [about, rows] if rows else []


def _chosen(name: Text, chosen: bool) -> Cell:
    return Cell(name, aside=Message("used"), style="chosen") if chosen else Cell(name)


def _alternative(result: LotResult, row: Sensitivity) -> Row:
    """Return the row for one other choice. Its verdict is highlighted if it differs and the choice fits as well."""
    verdict = None
    if result.plan.requirement is not None and row.verdict is not None:
        verdict = Cell(
            VERDICTS[row.verdict], style="doubt" if row.fits_as_well and row.verdict != result.verdict else ""
        )
    return [
        _CHOICES[row.choice],
        row.parameter if len(result.degradation) > 1 else None,
        _chosen(label_of(_SETTINGS[row.choice], row.setting), row.chosen),
        optional(row.b10),
        verdict,
        None if row.chosen or row.verdict is None else Message("Yes") if row.fits_as_well else Message("No"),
        row.note or (Message("Cannot be fitted.") if row.verdict is None else None),
    ]


def _ranking(result: LotResult) -> Table | None:
    ranking = result.life.ranking
    best = min((candidate.aicc for candidate in ranking if candidate.aicc is not None), default=None)
    columns = [
        Column(Message("Distribution")),
        Column(Message("Log-likelihood"), "number"),
        Column("AICc", "number"),
        Column("ΔAICc", "number"),
        Column(with_time_unit(LIVES["b10"], result.plan), "number"),
        Column(Message("Note"), "prose"),
    ]
    note = Message("A lower AICc is a better fit. A distribution is ruled out only once it is 6 behind.")
    rows = (_candidate(candidate, best) for candidate in ranking)
    return table(Message("Ranking of distributions"), columns, rows, note=None if best is None else note)


def _candidate(candidate: Candidate, best: float | None) -> Row:
    """Return the row for one distribution. `best` is the lowest AICc of them all."""
    behind = None if candidate.aicc is None or best is None else candidate.aicc - best
    scores = (candidate.log_likelihood, candidate.aicc, behind)
    return [
        _chosen(label_of(DISTRIBUTIONS, candidate.distribution), candidate.chosen),
        *(None if score is None or not optional(score) else f"{score:,.2f}".replace("-", "−") for score in scores),
        optional(candidate.b10),
        candidate.problem,
    ]


def _tests(result: LotResult) -> Table | None:
    of_degradation = [test for parameter in result.degradation.values() for test in parameter.tests.values()]
    of_life = {key: test for key, test in result.life.tests.items() if test not in of_degradation}
    rows: list[Row] = [[None, None, *row] for row in check_rows(of_life)]
    for name, parameter in result.degradation.items():
        rows += [[name, None, *row] for row in check_rows(parameter.tests)]
        rows += [[name, leg, *row] for leg, fit in parameter.legs.items() for row in check_rows(fit.tests)]
    columns = [CHECK_COLUMNS[0], Column(Message("Parameter")), Column(Message("Leg")), *CHECK_COLUMNS[1:]]
    note = Message("A p under 0.05 puts the statement in doubt. A larger one does not prove it.")
    return table(Message("Statistical tests"), columns, ([row[2], *row[:2], *row[3:]] for row in rows), note=note)


def _paths(result: LotResult) -> Table | None:
    rows: list[Row] = [
        [
            name if parameter.unit is None else f"{name} ({parameter.unit})",
            *(
                None
                if (deviation := parameter.comparison.get(path)) is None
                else _chosen(number(deviation), path == parameter.path)
                for path in PATHS
            ),
        ]
        for name, parameter in result.degradation.items()
        if any(deviation is not None for deviation in parameter.comparison.values())
    ]
    columns = [Column(Message("Parameter")), *(Column(name, "number") for name in PATHS.values())]
    note = Message(
        "The scatter of the readings about each fitted path. Less is better; a dash is a path that cannot be "
        "fitted."
    )
    return table(Message("Ranking of paths"), columns, rows, note=note)


def _back_tests(result: LotResult) -> Table | None:
    rows: list[Row] = [
        [
            name if parameter.unit is None else f"{name} ({parameter.unit})",
            recorded(test.fitted_until, 4),
            recorded(test.predicted_at, 4),
            f"{test.units:,}",
            number(test.bias, 2),
            number(test.rms_error, 2),
            None if test.relative_error is None else f"{number(100 * test.relative_error, 2)}%",
        ]
        for name, parameter in result.degradation.items()
        if (test := parameter.back_test) is not None
    ]
    headings = (
        with_time_unit(Message("Fitted up to"), result.plan),
        with_time_unit(Message("Foretold at"), result.plan),
        Message("Units"),
        Message("Bias"),
        Message("RMS error"),
        Message("Share of the drift"),
    )
    columns = [Column(Message("Parameter")), *(Column(heading, "number") for heading in headings)]
    note = Message("The path is fitted to the early readings alone, and compared with what was then measured.")
    return table(Message("Back-test of the projections"), columns, rows, note=note)


def _rank_regression(result: LotResult) -> Table | None:
    life = result.life
    likelihood = {**life.estimates, "b10": life.b10}
    rows: list[Row] = [
        [
            estimate_name(key, result.plan),
            optional(likelihood[key].value) if key in likelihood else None,
            optional(value),
        ]
        for key, value in life.rank_regression.items()
    ]
    columns = [
        Column(Message("Quantity"), "prose"),
        Column(Message("Maximum likelihood"), "number"),
        Column(Message("Median-rank regression"), "number"),
    ]
    note = Message("For comparison with programs that use rank regression. Nothing in this report rests on it.")
    return table(Message("Rank regression"), columns, rows, note=note)
