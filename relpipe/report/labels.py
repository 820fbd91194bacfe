"""Give the printed names of the things that plans and results name by a key."""

from collections.abc import Callable, Mapping

from relpipe.messages import Message
from relpipe.report.blocks import Text
from relpipe.report.digits import recorded

VERDICTS = {
    "fail": Message("Fail"),
    "inconclusive": Message("Inconclusive"),
    "pass": Message("Pass"),
    "none": Message("No requirement"),
}
SEVERITIES = {"blocker": Message("Blocker"), "warning": Message("Warning"), "info": Message("Note")}
STATUSES = {"failed": Message("Failed"), "projected": Message("Projected"), "censored": Message("Censored")}
DISTRIBUTIONS = {
    "weibull": Message("Weibull"),
    "lognormal": Message("Lognormal"),
    "exponential": Message("Exponential"),
    "loglogistic": Message("Loglogistic"),
    "normal": Message("Normal"),
}
PATHS = {
    "linear": Message("Linear"),
    "exponential": Message("Exponential"),
    "power": Message("Power"),
    "logarithmic": Message("Logarithmic"),
    "sqrt": Message("Square root"),
}

PATH_TITLES = {**PATHS, "learnt": Message("Learnt from the lot")}

LIVES = {"b10": Message("B10 life"), "median": Message("Median life"), "mean": Message("Mean life")}
STRESSES = {
    "temperature": Message("Temperature (°C)"),
    "humidity": Message("Humidity (% RH)"),
    "swing": Message("Temperature swing (°C)"),
    "peak": Message("Peak temperature (°C)"),
    "dwell": Message("Dwell (min)"),
    "transfer": Message("Transfer time (min)"),
}
_LEVELS: dict[str, Callable[[str], Text]] = {
    "temperature": lambda level: f"{level}\u00a0°C",
    "humidity": lambda level: f"{level}%\u00a0RH",
    "swing": lambda level: Message("{level}\u00a0°C swing", level=level),
    "peak": lambda level: Message("{level}\u00a0°C peak", level=level),
    "dwell": lambda level: Message("{level}\u00a0min dwell", level=level),
    "transfer": lambda level: Message("{level}\u00a0min transfer", level=level),
}


def label_of(names: Mapping[str, Message], key: str) -> Text:
    """Return the report's name for a key, or else the key itself."""
    return names.get(key, key)


def time_unit(unit: str) -> Text:
    """Return a time unit for print. Only `cycles` is translated."""
    return Message("cycles") if unit == "cycles" else unit


def with_unit(name: Text, unit: Text | None) -> Text:
    """Add a unit in brackets to a name, if there is a unit."""
    return name if unit is None else Message("{name} ({unit})", name=name, unit=unit)


def level(stress: str, value: float) -> Text:
    """Print one level of a stress, such as "85 °C". A stress with no known unit is printed with its name."""
    text = recorded(value, 4)
    return _LEVELS[stress](text) if stress in _LEVELS else f"{stress} {text}"


def conditions(stress: Mapping[str, float]) -> Message:
    """Print the levels of several stresses as a list."""
    return Message("{list}", list=[level(name, value) for name, value in stress.items()])
