"""Build the section on how the lot was tested, and on what its chambers really did."""

from collections.abc import Iterator

from relpipe.lot.types.exposure import Excursion, LegExposure, Span
from relpipe.lot.types.lot import LegResult, LotResult
from relpipe.messages import Message
from relpipe.plan.models import Criterion
from relpipe.plan.plan import Plan
from relpipe.report.blocks import Block, Cell, Column, Heading, Paragraph, Row, Table, Text, figure, table
from relpipe.report.digits import number, recorded, share_done
from relpipe.report.labels import conditions as stresses
from relpipe.report.labels import level
from relpipe.report.phrases import amount, with_time_unit
from relpipe.report.plots.chamber import chamber_plot
from relpipe.report.sections.cells import moment, optional

_TRACE_POINTS = 40_000
"""The most points that are drawn, for all the traces together."""
_MOST_IN_A_TRACE = 2400
_EVENTS_LISTED = 15
_EVENTS = {
    "excursion": Message("Excursion"),
    "warm-up": Message("Warm-up"),
    "cool-down": Message("Cool-down"),
    "readout": Message("Readout"),
    "gap": Message("Gap in the log"),
    "pause": Message("Planned pause"),
}


def conditions(result: LotResult) -> Iterator[Block | None]:
    """Build the section with the legs, the use conditions, the failure criteria and each chamber's record."""
    plan = result.plan
    yield _legs(result)
    if plan.use:
        yield Paragraph(Message("Use conditions: {conditions}.", conditions=stresses(plan.use)))
    criteria = [_criterion(name, each.fails, each.unit) for name, each in plan.parameters.items() if each.fails]
    if criteria:
        yield Paragraph(Message("A unit fails when {criteria}.", criteria=_either(criteria)))
    traces = sum(len(leg.exposure.traces) for leg in result.legs.values())
    for name, leg in result.legs.items():
        if leg.exposure.traces or leg.exposure.excursions or leg.exposure.spans:
            yield from _chamber(name, leg.exposure, plan, min(_MOST_IN_A_TRACE, _TRACE_POINTS // max(traces, 1)))


def _legs(result: LotResult) -> Table | None:
    plan = result.plan
    columns = [
        Column(Message("Leg")),
        Column(Message("Stress"), "prose"),
        Column(Message("Chamber")),
        Column(Message("Units"), "number"),
        Column(Message("Failed"), "number"),
        Column(with_time_unit(Message("Planned"), plan), "number"),
        Column(with_time_unit(Message("Earned"), plan), "number"),
        Column(Message("Progress")),
        Column(Message("Expected finish")),
    ]
    return table(None, columns, (_leg(name, leg, plan) for name, leg in result.legs.items()))


def _leg(name: str, leg: LegResult, plan: Plan) -> Row:
    exposure = leg.exposure
    return [
        name,
        _stress(name, leg, plan),
        exposure.chamber,
        f"{leg.units:,}",
        f"{leg.failures:,}",
        *(None if time is None else recorded(time, 4) for time in (exposure.planned, exposure.earned)),
        None if exposure.progress is None else Cell(share_done(exposure.progress), share=exposure.progress),
        moment(exposure.expected_finish),
    ]


def _stress(name: str, leg: LegResult, plan: Plan) -> Text | None:
    planned = plan.legs.get(name)
    if planned is not None and planned.steps:
        steps = []
        for step in planned.steps:
            text = stresses(planned.stress | step.stress)
            if step.duration is not None:
                text = Message("{stress} for {time}", stress=text, time=amount(recorded(step.duration), plan))
            steps.append(text)
        return Message("Steps: {steps}", steps=steps)
    if planned is not None and planned.cycle is not None:
        rest = {stress: value for stress, value in leg.stress.items() if stress != "peak"}
        low, high = recorded(planned.cycle.low), level("temperature", planned.cycle.high)
        return Message("{low} ↔ {high}, {stress}", low=low, high=high, stress=stresses(rest))
    return stresses(leg.stress) if leg.stress else None


def _criterion(name: str, fails: Criterion, unit: str | None) -> Message:
    parts = []
    reference = Message("its first reading") if fails.reference == "first" else Message("its highest reading")
    for side, limit, wording in (
        ("below", fails.below, Message("{parameter} falls to {limit}")),
        ("above", fails.above, Message("{parameter} rises to {limit}")),
        ("drift", fails.drift, Message("{parameter} drifts by {limit} from {reference}")),
    ):
        if limit is not None:
            size: Text = str(limit) if limit.relative else f"{recorded(limit.value)} {unit or ''}".strip()
            if limit.relative and side != "drift":
                size = Message("{share} of {reference}", share=size, reference=reference)
            parts.append(wording.filled(parameter=name, limit=size, reference=reference))
    text = _either(parts)
    if fails.persist > 1:
        return Message("{criterion} for {count} readings in a row", criterion=text, count=fails.persist)
    return text


def _either(parts: list[Message]) -> Message:
    return parts[0] if len(parts) == 1 else Message("{others}, or {last}", others=parts[:-1], last=parts[-1])


def _chamber(name: str, exposure: LegExposure, plan: Plan, most: int) -> Iterator[Block | None]:
    yield Heading(Message("Chamber {chamber}, leg {leg}", chamber=exposure.chamber or "", leg=name))
    yield _exposure_paragraph(exposure, plan)
    yield figure(Message("Chamber record"), chamber_plot, exposure, most)
    yield _cycles(exposure)
    yield _events(exposure)


def _exposure_paragraph(exposure: LegExposure, plan: Plan) -> Paragraph | None:
    """State the exposure that the leg earned, and the number and total hours of its excursions."""
    if exposure.earned is None:
        return None
    earned = amount(recorded(exposure.earned, 4), plan)
    if exposure.planned is None:
        text = Message("The leg has earned {earned}.", earned=earned)
    else:
        planned = amount(recorded(exposure.planned, 4), plan)
        text = Message("The leg has earned {earned} of the {planned} planned.", earned=earned, planned=planned)
    excursions = [stay for stay in exposure.excursions if stay.kind == "excursion"]
    if not excursions:
        return Paragraph(Message("{earned} The log shows no excursion.", earned=text))
    count, hours = len(excursions), recorded(sum(stay.hours for stay in excursions), 3)
    return Paragraph(
        Message("{earned} Excursions: {count:,}, lasting {hours} h in all.", earned=text, count=count, hours=hours)
    )


def _cycles(exposure: LegExposure) -> Table | None:
    cycles = exposure.cycles
    if cycles is None:
        return None
    cells = [
        (Message("Counted"), f"{cycles.counted:,}"),
        (Message("Too short to count"), f"{cycles.short:,}"),
        (Message("Temperature swing (°C)"), optional(cycles.swing)),
        (Message("Cold dwell (min)"), optional(cycles.dwell_low)),
        (Message("Hot dwell (min)"), optional(cycles.dwell_high)),
        (Message("Transfer time (min)"), optional(cycles.transfer, 2)),
    ]
    columns = [Column(heading, "number") for heading, _ in cells]
    note = Message("Swing, dwell and transfer time are medians over the cycles.")
    return table(Message("Cycles as measured"), columns, [[text for _, text in cells]], note=note)


def _events(exposure: LegExposure) -> Table | None:
    """Tabulate the longest excursions, gaps and pauses, in order of time."""
    events: list[Excursion | Span] = [*exposure.excursions, *exposure.spans]
    listed = sorted(sorted(events, key=lambda event: -event.hours)[:_EVENTS_LISTED], key=lambda event: event.start)
    columns = [
        Column(Message("Start")),
        Column(Message("Event")),
        Column(Message("Length (h)"), "number"),
        Column(Message("Extreme"), "number"),
    ]
    note = None
    if len(listed) < len(events):
        note = Message(
            "These are the longest {listed} of {count:,}; excursions.csv has all.",
            listed=len(listed),
            count=len(events),
        )
    return table(Message("Time away from the set point"), columns, map(_event, listed), note=note)


def _event(event: Excursion | Span) -> Row:
    extreme = level(event.quantity, round(event.extreme, 1)) if isinstance(event, Excursion) else None
    kind = Cell(_EVENTS[event.kind], style="doubt" if event.kind in ("excursion", "gap") else "")
    return [moment(event.start), kind, number(event.hours), extreme]
