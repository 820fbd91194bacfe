"""A lot analysed through the public API, from a plan and sheets that are given as text."""

import tempfile
from pathlib import Path

import relpipe


def analyzed(plan, *sheets):
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("plan.yaml", *(f"sheet{n}.csv" for n in range(len(sheets))))]
        for path, text in zip(paths, ("lot: L\n" + plan, *sheets), strict=True):
            path.write_text(text, encoding="utf-8")
        return relpipe.analyze(paths[0], paths[1:])


def sheet(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows), ""])


def outcomes(result):
    return {unit.unit: (unit.status, unit.time, unit.time_upper) for unit in result.units}
