"""Options that several calculators share, and the parsers of their values."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from relpipe.errors import InputError


def to_number(text: str, where: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(
            f"{where}: {text.strip()!r} is not a number. Write it with no unit, like 85 or 0.7."
        ) from None


def to_fraction(text: str, where: str) -> float:
    """Read a fraction that is written like 0.9 or 90%."""
    stripped = text.strip()
    return to_number(stripped[:-1], where) / 100 if stripped.endswith("%") else to_number(stripped, where)


def fraction_option(flag: str, help_text: str) -> Any:
    return typer.Option(flag, parser=lambda text: to_fraction(str(text), flag), metavar="FRACTION", help=help_text)


def named(items: Iterable[str] | None, flag: str, example: str) -> dict[str, str]:
    """Read `NAME=VALUE` items. One item may hold several, with commas between."""
    found: dict[str, str] = {}
    for item in (part for listed in items or () for part in re.split(r",(?=[^,=]+=)", listed)):
        name, _, value = (part.strip() for part in item.partition("="))
        if not name or not value:
            raise InputError(f"{flag} {item!r} is not a name and a value. Write it like {flag} {example}.")
        if name.lower() in found:
            raise InputError(f"{flag} gives {name} twice. Give it once.")
        found[name.lower()] = value
    return found


def numbers(items: Iterable[str] | None, flag: str, example: str = "temperature=85") -> dict[str, float]:
    return {name: to_number(text, f"{flag} {name}") for name, text in named(items, flag, example).items()}


def laws(items: Iterable[str] | None) -> dict[str, dict[str, Any]]:
    """Read `STRESS=LAW:VALUE` items into the form that a plan's `acceleration` has."""
    from relpipe.stats.stated_laws import coefficient_names

    found = {}
    for stress, text in named(items, "--law", "temperature=arrhenius:0.7").items():
        name, _, listed = (part.strip() for part in text.lower().partition(":"))
        keys, values = coefficient_names(name), listed.split(",") if listed else []
        if len(values) != len(keys):
            form = f"{stress}={name}:{','.join(keys).upper()}"
            raise InputError(f"The {name} law needs a number for {', '.join(keys)}. Write it as --law {form}.")
        given = (to_number(value, f"--law {stress}") for value in values)
        found[stress] = {"law": name, **dict(zip(keys, given, strict=True))}
    if not found:
        raise InputError("No law is given. Give one for each stress, such as --law temperature=arrhenius:0.7.")
    return found


def prefixed(item: str, flag: str, example: str) -> tuple[str, dict[str, float]]:
    """Split `PREFIX:NAME=VALUE,NAME=VALUE` into its prefix and its numbers by name."""
    prefix, _, listed = item.partition(":")
    if "=" in prefix or not listed:
        raise InputError(f"{flag} {item!r} cannot be read. Write it like {flag} {example}.")
    return prefix.strip(), numbers([listed], flag, example)


Use = Annotated[
    list[str] | None,
    typer.Option(
        "--use", metavar="STRESS=LEVEL", help="A use condition, such as temperature=55. One for each stress."
    ),
]
Test = Annotated[
    list[str] | None,
    typer.Option("--test", metavar="STRESS=LEVEL", help="A test condition, in °C, %RH or the unit of --use."),
]
Laws = Annotated[
    list[str] | None,
    typer.Option(
        "--law",
        metavar="STRESS=LAW:VALUE",
        help="A stress's law: arrhenius:EA, eyring:EA, power:N, exponential:B, halving:DEGREES, "
        "absolute-humidity:N, norris-landzberg:N,M,EA or interaction:C.",
    ),
]
Factor = Annotated[
    float | None, typer.Option("--af", help="The acceleration factor, instead of --use, --test and --law.")
]
Confidence = Annotated[float, fraction_option("--confidence", "Such as 0.9 or 90%.")]
Removed = Annotated[float, fraction_option("--fraction", "The share of latent defects to remove.")]
Data = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A life table to fit instead: one leg's failures and survivors.")
]
PlotFile = Annotated[Path | None, typer.Option("--plot", metavar="FILE.html", help="Write the plot to this page.")]
Decimal = Annotated[str | None, typer.Option(help="The file's decimal mark, . or , where the file leaves it open.")]
