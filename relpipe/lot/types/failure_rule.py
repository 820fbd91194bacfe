"""Put a plan's failure criterion in the form that readings are judged by."""

from relpipe.plan.models import Criterion
from relpipe.stats.degradation.criteria import FailureLimit, FailureRule, Frame


def failure_rule(criterion: Criterion) -> FailureRule:
    """Convert the plan's criterion to limits. A limit on drift is one on each side of the reference reading."""
    bounds = []
    if below := criterion.below:
        bounds.append(FailureLimit(-1, below.value, "ratio" if below.relative else "absolute"))
    if above := criterion.above:
        bounds.append(FailureLimit(1, above.value, "ratio" if above.relative else "absolute"))
    if drift := criterion.drift:
        frame: Frame = "ratio" if drift.relative else "difference"
        level = 1.0 if drift.relative else 0.0
        bounds += [FailureLimit(-1, level - drift.value, frame), FailureLimit(1, level + drift.value, frame)]
    return FailureRule(tuple(bounds), criterion.reference == "max", criterion.persist)
