"""Say that a lot has repeated readings, and list the other choices among them under which its verdict must hold."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relpipe.findings import Finding
from relpipe.lot.dataset.repeats.choice import Choice
from relpipe.lot.dataset.repeats.gather import Repeats
from relpipe.lot.dataset.repeats.labels import Tracks
from relpipe.lot.tables.columns import columns_line
from relpipe.lot.tables.selection import ignore_line
from relpipe.lot.types.inputs import LotFiles, OtherReading
from relpipe.messages import Message
from relpipe.plan.fields import Range
from relpipe.plan.plan import Plan
from relpipe.plan.yaml_text import scalar

_QUOTED = 2
"""How many series a finding quotes."""
_MOST_TRIED = 4
"""How many of a column's values are tried alone."""


class LotRepeats:
    """A lot's series with repeated readings, and what was chosen from each."""

    def __init__(self, plan: Plan, repeated: Sequence[Repeats], tracks: Tracks, choices: Sequence[Choice]) -> None:
        self._plan, self._repeated, self._tracks, self._choices = plan, repeated, tracks, choices
        self._names_shared = any(np.ptp(holder) for holder in tracks.holder)
        self._has_tracks = any(np.ptp(track) for track in tracks.track)

    def assumption(self) -> Message:
        """State which readings are judged."""
        if self._plan.repeats == "median":
            return Message("Where a unit has several readings at one age, their median is judged.")
        if self._plan.repeats == "last":
            return Message("Where a unit has several readings at one age, the last is judged.")
        return Message("Where a unit has several readings at one age, the worst is judged.")

    def findings(self) -> Iterator[Finding]:
        """Warn of the repeats unless the plan chooses among them, and in any case if units may share a name."""
        units = list(dict.fromkeys(one.parts[0].unit for one in self._repeated))
        if self._plan.repeats is None or self._tracks.recurring:
            text = Message(
                "There are several readings of {units} at one age, and each name counts as one unit. {quotes} "
                "{choice} {step}",
                units=units,
                quotes=self._quotes(),
                choice=self.assumption(),
                step=self._step(),
            )
            yield Finding("readings-repeated", "warning", text)

    def question(self) -> Finding:
        """Return the blocker for a result that depends on the choice."""
        text = Message(
            "The result depends on what the repeated readings at one age are. {quotes} {step}",
            quotes=self._quotes(),
            step=self._step(),
        )
        return Finding("readings-repeated", "blocker", text)

    def other_readings(self, files: LotFiles) -> Iterator[OtherReading]:
        """Yield the other ways to take the repeats.

        The last reading or the median may leap between tracks, and is never worse than the worst where failures are
        only counted. There they can only question a fail. `last` settles retests, but not a column of batches.
        """
        plan, question = self._plan, self.question()
        if self._names_shared and (plan.repeats is None or (plan.repeats == "last" and self._has_named_tracks())):
            yield OtherReading(plan, replace(files, names_shared=True), question)
        if plan.repeats is not None or plan.requirement is None:
            return
        verdicts = ("fail",) if self._has_tracks or plan.requirement.survive is not None else ("pass", "fail")
        for repeats in ("last", "median"):
            yield OtherReading(plan.model_copy(update={"repeats": repeats}), files, question, verdicts)
        if column := self._tracks.column:
            for cells in column.levels()[:_MOST_TRIED]:
                wanted = cells[0] if cells.dtype == object else Range(float(cells[0]), float(cells[-1]))
                chosen = plan.model_copy(update={"where": {**plan.where, column.name: wanted}})
                yield OtherReading(chosen, files, question, ("fail",))

    def _has_named_tracks(self) -> bool:
        """Tell whether a column tells tracks apart, and does more than count the runs as 1, 2, 3."""
        column = self._tracks.column
        if column is None or not self._tracks.recurring:
            return False
        levels = sorted(_level_text(cells) for cells in column.levels())
        return not any(levels == sorted(str(first + n) for n in range(len(levels))) for first in (0, 1))

    def _quotes(self) -> Message:
        """Quote the readings of the series that fail first, or else of the first series."""
        pairs = sorted(zip(self._repeated, self._choices, strict=True), key=lambda pair: pair[1].failed_by)
        failing = [pair for pair in pairs[:_QUOTED] if pair[1].failed_by < math.inf]
        quotes = [_quote(self._plan, found, choice.failed_by) for found, choice in failing or pairs[:1]]
        return quotes[0] if len(quotes) == 1 else Message("{first} {second}", first=quotes[0], second=quotes[1])

    def _worst_reading(self) -> int:
        """Return the place, among all the repeated readings, of the worst in the series that fails first."""
        first = int(np.argmin([choice.failed_by for choice in self._choices]))
        return sum(len(one.age) for one in self._repeated[:first]) + self._choices[first].worst

    def _step(self) -> Message:
        """Give the lines of plan that say what the repeats are."""
        if (column := self._tracks.column) and (levels := [_level_text(cells) for cells in column.levels()]):
            header, worst = scalar(column.name), _level_text(column.level_of(self._worst_reading()))
            return Message(
                "Column {column} tells the rows apart ({levels}). If it names different units, as a batch does, "
                "set {legs} in the plan, or give each unit its own name. If it is a measuring condition, set "
                "repeats: worst to judge them all, or {where} to judge one. If it only names a retest, set "
                "repeats: last and {ignore}.",
                column=column.name,
                levels=levels,
                legs=columns_line("leg", column.name),
                where=f"where: {{{header}: {worst if self._tracks.recurring and worst in levels else levels[0]}}}",
                ignore=ignore_line(self._plan, [column.name]),
            )
        return Message(
            "Set repeats: worst in the plan if every reading counts, repeats: last if a retest replaces the "
            "reading before it, or repeats: median. If they are different units, give each its own name or leg. "
            "Times count from the start of the test."
        )


def _level_text(cells: NDArray[Any]) -> str:
    """Write the cells of one level as `where` takes them: as a value, or as the range that holds them."""
    if cells.dtype == object:
        return scalar(cells[0])
    return f"{cells[0]:.15g}" if len(cells) == 1 else f"[{cells[0]:.15g}, {cells[-1]:.15g}]"


def _quote(plan: Plan, found: Repeats, failed_by: float) -> Message:
    """Quote a series' readings at the age that fails it, or else at the first age at which they differ."""
    ages = found.differing_ages()
    age = failed_by if failed_by in ages else float(ages[0])
    cells = []
    for index in np.flatnonzero(found.age == age).tolist():
        part, (place, line) = found.parts[found.part[index]], found.place(index)
        value = [f"{found.value[index]:.8g}"] if not np.isnan(found.value[index]) else []
        words = [f'"{note.text}"' for note in part.notes if note.line == line and note.tells_of_failure]
        text = " ".join([*value, *words[:1]])
        cells.append(
            Message(
                "{text} ({place}, line {line}, {column})", text=text, place=place, line=line, column=part.column
            )
        )
    return Message(
        "At {age:g} {time_unit}, {parameter} of {unit} reads {cells}.",
        age=age,
        time_unit=plan.time_unit,
        parameter=found.parts[0].parameter,
        unit=found.parts[0].unit,
        cells=cells,
    )
