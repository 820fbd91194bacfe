"""Say what a parameter's readings show of the shape of its drift, and of errors that its units share."""

from collections.abc import Iterator

import numpy as np

from relpipe.findings import Finding
from relpipe.lot.degradation.data_checks import unit_names
from relpipe.lot.degradation.study import ParameterReadings, Study
from relpipe.messages import Message
from relpipe.plan.models import Degradation
from relpipe.stats.degradation.shape.shared_errors import clear_steps, shared_deviation


def shape_findings(study: Study, readings: ParameterReadings, choice: Degradation) -> Iterator[Finding]:
    """Yield the findings about the shape, under any method that projects along each unit's readings."""
    method, shape, name = choice.definition, readings.shape, readings.name
    if not method.follows_units or method.by_standard or not (shape.grid.read.sum(axis=1) > 1).any():
        return
    if not shape.curves:
        yield from _about_no_curve(readings, choice)
        return
    yield from _about_shared_errors(study, readings)
    if bent := unit_names(study, readings, shape.latest.bent):
        text = Message(
            "{parameter} has lately turned towards its limit on {units}, faster than the lot's curve explains. "
            "That may be the start of a knee. Further readouts will show whether it goes on.",
            parameter=name,
            units=bent,
        )
        yield Finding("bend-begun", "warning", text)
    if (choice.path != "auto" or method.models_lot) and shape.misfits(path := readings.path(choice)):
        text = Message(
            "The readings of {parameter} do not follow the {path} path, and the curve that they do follow gives "
            "other lives. The {path} path is used all the same. With method: pseudo and path: auto, the shape is "
            "learnt from the readings.",
            parameter=name,
            path=path,
        )
        yield Finding("path-misfit", "warning", text)


def _about_no_curve(readings: ParameterReadings, choice: Degradation) -> Iterator[Finding]:
    """Say why no shape was learnt, if the method would have used one."""
    if not choice.definition.pseudo_times:
        return
    if not readings.shape.trend:
        text = Message(
            "{parameter} shows no trend beyond the scatter of its readings, so no failure is projected from it.",
            parameter=readings.name,
        )
        yield Finding("no-trend", "info", text)
    elif choice.path == "auto":
        text = Message(
            "{parameter} has too few readings to show the shape of its drift, so the bounds allow for drift that "
            "speeds up and for drift that slows down. Four readouts narrow them, and so does naming the path that "
            "the mechanism is known to follow.",
            parameter=readings.name,
        )
        yield Finding("shape-unchecked", "warning", text)


def _about_shared_errors(study: Study, readings: ParameterReadings) -> Iterator[Finding]:
    """Name each step in all units of a leg, and give the size of the errors that they share at a readout."""
    fit = readings.shape.curves[0].fit
    for step in clear_steps(fit):
        words = {
            "parameter": readings.name,
            "leg": list(study.legs)[readings.leg[np.argmax(fit.grid.group == step.group)]],
            "size": step.size,
        }
        if step.first:
            text = Message(
                "In leg {leg}, {parameter} shifts by about {size} in all units after the first reading. That may "
                "be run-in, or a first reading taken at another temperature. Check how it was taken.",
                **words,
            )
            yield Finding("first-reading-differs", "warning", text)
        else:
            text = Message(
                "In leg {leg}, {parameter} steps by about {size} in all units at once, near {age}. A change of "
                "meter, fixture or calibration does that. If so, correct the readings from then on.",
                **words,
                age=step.age,
            )
            yield Finding("level-step", "warning", text)
    if deviation := shared_deviation(fit):
        text = Message(
            "At each readout, the units of a leg share an error in {parameter} of about {size}, as a meter or the "
            "room's temperature gives. More units do not average it out; more readouts do.",
            parameter=readings.name,
            size=deviation,
        )
        yield Finding("shared-error", "info", text)
