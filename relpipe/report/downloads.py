"""Build the report's tables at full precision, under the names that results.json uses."""

import math
from collections.abc import Iterator, Mapping

from relpipe.lot.types.lot import LotResult
from relpipe.report.spreadsheets import Sheet, Value, as_csv, as_xlsx
from relpipe.stats.estimate import Estimate

WORKBOOK = "tables.xlsx"
_MOST_READINGS = 10_000


def downloads(result: LotResult) -> dict[str, bytes]:
    """Return the files to download, by name: one workbook, and a CSV file for each table that has rows."""
    sheets = {
        "estimates": Sheet(["group", "estimate", "value", "lower", "upper", "assumed"], list(_estimates(result))),
        "legs": _legs(result),
        "units": _units(result),
        "readings": _readings(result),
        "excursions": _excursions(result),
        "sensitivity": _sensitivity(result),
        "findings": Sheet(
            ["severity", "code", "message"],
            [[finding.severity, finding.code, finding.message.text()] for finding in result.findings],
        ),
        "columns": Sheet(
            ["file", "column", "use"],
            [[file.file, column["name"], column["use"]] for file in result.inputs for column in file.columns],
        ),
        "inputs": Sheet(
            ["file", "role", "format", "rows", "skipped", "sha256"],
            [[file.file, file.role, file.format, file.rows, file.skipped, file.sha256] for file in result.inputs],
        ),
    }
    filled = {name: sheet for name, sheet in sheets.items() if sheet.rows}
    return {WORKBOOK: as_xlsx(filled)} | {f"{name}.csv": as_csv(sheet) for name, sheet in filled.items()}


def _estimates(result: LotResult) -> Iterator[list[Value]]:
    life = result.life
    groups: list[tuple[str, Mapping[str, Estimate]]] = [
        ("use", {"b10": life.b10, "median": life.median, "mean": life.mean}),
        ("life", life.estimates),
    ]
    if result.plan.requirement is not None:
        groups.append(("requirement (one-sided)", {result.plan.requirement.key: result.judgement.estimate}))
    groups += [(f"mode {name}", {**mode.estimates, "b10": mode.b10}) for name, mode in life.modes.items()]
    for name, parameter in result.degradation.items():
        groups.append((f"degradation {name}", parameter.estimates))
        groups += [(f"degradation {name}, leg {leg}", fit.estimates) for leg, fit in parameter.legs.items()]
    if result.screening is not None:
        groups.append(("screening", {"duration": result.screening.duration, **result.screening.estimates}))
    for group, estimates in groups:
        for name, estimate in estimates.items():
            yield [group, name, *_parts(estimate), "yes" if group == "life" and name in life.assumed else None]


def _legs(result: LotResult) -> Sheet:
    stresses = list(dict.fromkeys(name for leg in result.legs.values() for name in leg.stress))
    unit = result.plan.time_unit
    headers = ["leg", *stresses, "units", "failures", f"planned ({unit})", f"exposure ({unit})"]
    rows: list[list[Value]] = [
        [
            name,
            *(leg.stress.get(stress) for stress in stresses),
            *(leg.units, leg.failures, leg.exposure.planned, leg.exposure.earned),
            *_parts(leg.acceleration_factor),
        ]
        for name, leg in result.legs.items()
    ]
    return Sheet([*headers, "acceleration_factor", "lower", "upper"], rows)


def _units(result: LotResult) -> Sheet:
    time_unit = result.plan.time_unit
    headers = ["leg", "unit", "status", f"time ({time_unit})", f"time_upper ({time_unit})", "count", "mode", "note"]
    rows: list[list[Value]] = [
        [
            unit.leg,
            unit.unit,
            unit.status,
            _finite(unit.time),
            _finite(unit.time_upper),
            unit.count,
            unit.mode,
            None if unit.note is None else unit.note.text(),
            "; ".join(unit.files),
        ]
        for unit in result.units
    ]
    return Sheet([*headers, "files"], rows)


def _readings(result: LotResult) -> Sheet:
    """Tabulate every reading, or none if there are too many. A long record is read with `relpipe sql` instead."""
    paths = [(parameter.unit, path.series) for parameter in result.degradation.values() for path in parameter.paths]
    rows: list[list[Value]] = []
    if sum(len(series.time) for _, series in paths) <= _MOST_READINGS:
        for unit, series in paths:
            for time, value in zip(series.time.tolist(), series.value.tolist(), strict=True):
                reading = "overload" if math.isinf(value) else _finite(value)
                rows.append([series.leg, series.unit, series.parameter, time, reading, unit])
    return Sheet(["leg", "unit", "parameter", f"time ({result.plan.time_unit})", "value", "measured_in"], rows)


def _excursions(result: LotResult) -> Sheet:
    rows: list[list[Value]] = []
    for name, leg in result.legs.items():
        rows += [
            [name, stay.kind, f"{stay.start:%Y-%m-%d %H:%M:%S}", stay.hours, stay.quantity, _finite(stay.extreme)]
            for stay in leg.exposure.excursions
        ]
        rows += [[name, span.kind, f"{span.start:%Y-%m-%d %H:%M:%S}", span.hours] for span in leg.exposure.spans]
    return Sheet(["leg", "kind", "start", "hours", "quantity", "extreme"], rows)


def _sensitivity(result: LotResult) -> Sheet:
    rows: list[list[Value]] = [
        [
            row.choice,
            row.parameter,
            row.setting,
            _finite(row.b10),
            row.verdict,
            _yes(row.fits_as_well),
            _yes(row.chosen),
        ]
        for row in result.sensitivity
    ]
    return Sheet(["choice", "parameter", "setting", "b10", "verdict", "fits_as_well", "chosen"], rows)


def _parts(estimate: Estimate) -> list[Value]:
    return [estimate.value, estimate.lower, estimate.upper]


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def _yes(flag: bool) -> str:
    return "yes" if flag else "no"
