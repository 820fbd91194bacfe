"""Write the lines of plan that findings and errors offer, as YAML that is valid whatever the header."""

from collections.abc import Iterable

from relpipe.plan.plan import Plan
from relpipe.plan.yaml_text import scalar


def columns_line(role: str, header: str) -> str:
    """Return the line that gives a column a role, such as `leg`."""
    return f"columns: {{{role}: {scalar(header)}}}"


def ignore_line(plan: Plan, names: Iterable[str]) -> str:
    """Return the plan's `ignore` line with these headers added."""
    return f"ignore: [{', '.join(map(scalar, dict.fromkeys([*plan.ignore, *names])))}]"
