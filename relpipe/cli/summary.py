"""Sum up a lot's result in a few lines of terminal text."""

from relpipe.lot.types.lot import LotResult
from relpipe.messages import figure


def summary(result: LotResult) -> str:
    """Return the verdict, the B10 life, every finding above `info`, and what would settle the verdict."""
    plan, b10 = result.plan, result.life.b10
    lines = [f"{plan.lot}: {'no requirement' if result.verdict == 'none' else result.verdict}"]
    if b10.value is not None or b10.lower is not None:
        value = "not determined" if b10.value is None else f"{figure(b10.value)} {plan.time_unit}"
        lower, upper = ("none" if bound is None else figure(bound) for bound in (b10.lower, b10.upper))
        lines.append(f"  B10 life: {value} ({plan.life.confidence * 100:g}% bounds: lower {lower}, upper {upper})")
    lines += [f"  {item.severity}: {item.message}" for item in result.findings if item.severity != "info"]
    lines += [f"  to settle it: {message}" for message in result.judgement.settle]
    return "\n".join(lines)
