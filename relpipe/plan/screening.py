"""The part of a plan that asks for a screen to be recommended."""

from relpipe.plan.fields import Fraction, Section


class Screening(Section):
    fraction: Fraction = 0.99
    """The share of latent defects that the screen must remove."""
