"""Define the part of a plan that asks for a screen to be recommended."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from relpipe.plan.fields import Confidence, Fraction, Patterns, Positive, Section
from relpipe.plan.legs import Stress

Cost = Annotated[float, Field(ge=0)]


class ScreeningCosts(Section):
    """Costs of one unit, in any one currency."""

    time: Cost
    """Of one unit of time in the screen."""
    field_failure: Positive
    """Of a failure in the field within `mission`."""
    mission: Positive
    """The time in use over which field failures are paid for, such as the warranty."""
    screen_failure: Cost = 0.0
    """Of a unit that fails in the screen."""
    setup: Cost = 0.0
    """Of screening at all."""


class Screening(Section):
    fraction: Fraction = 0.99
    """The share of latent defects that the screen must remove."""
    confidence: Confidence = 0.9
    """One-sided: how sure it must be that the recommended screen removes that share."""
    distribution: Literal["auto", "weibull", "lognormal"] = "auto"
    """Of the time at which latent defects show. With auto, the bounds allow for either."""
    leg: str | None = None
    """The leg whose conditions the screen runs at. Default: the leg with the most failures."""
    stress: Stress | None = None
    """The screen's own conditions, to which every leg is moved by the plan's assumed laws."""
    modes: Patterns = ()
    """The failure modes that are latent defects. Other failures then count as survivors up to their time."""
    target_fit: Positive | None = None
    """A ceiling on the hazard after burn-in, in failures per 10⁹ hours in use, or per 10⁹ cycles."""
    costs: ScreeningCosts | None = None
    """Given, the report adds the burn-in of least cost."""

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        if self.leg is not None and self.stress is not None:
            raise ValueError("give the screen's conditions by leg or by stress, not both")
        return self
