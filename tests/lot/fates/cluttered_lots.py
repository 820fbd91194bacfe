"""Simulated lots that pass, written in each layout that labs use, with room for more columns, rows and sheets."""

import csv
import io
from dataclasses import dataclass, field

import numpy as np

from tests.findings.examples import Lot
from tests.findings.survival_lots import workbook

AGES = (0, 168, 336, 500, 750, 1000)
READINGS = "parameters: {r: {fails: {above: 105%}}}\ndegradation: {path: linear}"
QUICK_FIT = "life: {distribution: weibull, bounds: wald}"


@dataclass
class Sheet:
    """A clean lot, and what is added to it. Each of `columns` gives a cell for a unit's number and a readout's."""

    random: np.random.Generator
    layout: str
    columns: dict = field(default_factory=dict)
    above: list = field(default_factory=list)
    below: list = field(default_factory=list)
    sheets: dict = field(default_factory=dict)
    repeated: tuple | None = None
    """The unit and readout of a second reading, which is out of limits."""
    plan_lines: list = field(default_factory=list)

    def __post_init__(self):
        random = self.random
        self.size = int(random.integers(12, 25))
        pattern = random.choice(
            ["A{:02}", "SN-{:04}", "{}"] if self.layout != "units across" else ["A{:02}", "U{}"]
        )
        self.names = [str(pattern).format(number + 1) for number in range(self.size)]
        drift = random.lognormal(np.log(1e-3), 0.15, (self.size, 1)) * AGES
        self.values = (100 + drift + random.normal(0, 0.005, drift.shape)).round(4).tolist()
        shares = (random.permutation(self.size) + 0.5) / self.size
        self.lives = np.minimum(4000 * (-np.log(shares)) ** 0.25, 3900).round().tolist()
        self.survive = bool(random.integers(2))
        self.readouts = 1 if self.layout in ("life table", "times across") else len(AGES)

    def survivor(self):
        """Pick a unit that is not known to have failed."""
        if self.layout == "life table":
            return int(self.random.choice([unit for unit, life in enumerate(self.lives) if life == 3900]))
        return int(self.random.integers(self.size))

    def lot(self):
        tables = {name: [*self.above, *rows, *self.below] for name, rows in _LAYOUTS[self.layout](self).items()}
        if self.sheets:
            files = {"lot.xlsx": workbook(**tables, **self.sheets)}
        else:
            files = {f"{name}.csv": _csv(rows) for name, rows in tables.items()}
        lives = self.layout == "life table"
        requirement = "b10: 600" if lives else "survive: 1000" if self.survive else "b10: 1500"
        lines = [
            "lot: L",
            "" if lives else READINGS,
            QUICK_FIT,
            f"requirement: {{{requirement}}}",
            *self.plan_lines,
        ]
        return Lot("\n".join(lines), files)

    def extra(self, unit, readout):
        return [cell(unit, readout) for cell in self.columns.values()]

    def readings(self, units, readouts):
        for unit in units:
            for at in readouts:
                yield unit, at, self.values[unit][at]
                if self.repeated == (unit, at):
                    yield unit, at, 109.5


def _csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def _long(sheet):
    readings = sheet.readings(range(sheet.size), range(len(AGES)))
    rows = ([sheet.names[unit], AGES[at], value, *sheet.extra(unit, at)] for unit, at, value in readings)
    return {"Data": [["Unit", "Hours", "r", *sheet.columns], *rows]}


def _file_for_each_readout(sheet):
    return {
        f"{age}h": [
            ["Serial", "r", *sheet.columns],
            *(
                [sheet.names[u], value, *sheet.extra(u, at)]
                for u, _, value in sheet.readings(range(sheet.size), [at])
            ),
        ]
        for at, age in enumerate(AGES)
    }


def _row_for_each_value(sheet):
    readings = sheet.readings(range(sheet.size), range(len(AGES)))
    rows = ([sheet.names[unit], AGES[at], "r", value, *sheet.extra(unit, at)] for unit, at, value in readings)
    return {"Data": [["Unit", "Hours", "Parameter", "Value", *sheet.columns], *rows]}


def _times_across(sheet):
    rows = [[name, *sheet.values[unit], *sheet.extra(unit, 0)] for unit, name in enumerate(sheet.names)]
    if sheet.repeated:
        unit, at = sheet.repeated
        rows.insert(unit + 1, [sheet.names[unit], *[None] * at, 109.5, *[None] * (len(AGES) - at - 1)])
    return {"Data": [["Unit", *(f"{age} h" for age in AGES), *sheet.columns], *rows]}


def _units_across(sheet):
    rows = [[age, *(values[at] for values in sheet.values), *sheet.extra(0, at)] for at, age in enumerate(AGES)]
    if sheet.repeated:
        unit, at = sheet.repeated
        rows.insert(at + 1, [AGES[at], *[None] * unit, 109.5, *[None] * (sheet.size - unit - 1)])
    return {"Data": [["Hours", *sheet.names, *sheet.columns], *rows]}


def _life_table(sheet):
    rows = [
        [name, life, "failed" if life < 3900 else "censored", *sheet.extra(unit, 0)]
        for unit, (name, life) in enumerate(zip(sheet.names, sheet.lives, strict=True))
    ]
    if sheet.repeated:
        rows.append([sheet.names[sheet.repeated[0]], 40, "failed"])
    return {"Data": [["Unit", "Hours", "Status", *sheet.columns], *rows]}


_LAYOUTS = {
    "long": _long,
    "file for each readout": _file_for_each_readout,
    "row for each value": _row_for_each_value,
    "times across": _times_across,
    "units across": _units_across,
    "life table": _life_table,
}
LAYOUTS = tuple(_LAYOUTS)


def made_up_word(random, length=6):
    """A word that no list in the source can hold."""
    return "".join(random.choice(list("aeiou" if at % 2 else "bdgklmprtvz")) for at in range(length)).capitalize()
