"""The degradation methods, and everything that sets one apart from another.

`METHODS` has one entry for each value of the plan's `degradation: method`. The plan, the analysis and the report
all read it. docs/methods/degradation.md gives the mathematics and the sources.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import Any

from relpipe.messages import Message
from relpipe.stats.degradation.backtest import Forecast
from relpipe.stats.degradation.paths import PATHS


@dataclass(frozen=True, slots=True, kw_only=True)
class Method:
    """One way to get from readings to life."""

    title: Message
    description: Message
    """The method's paragraph in the report."""
    formula: tuple[str, Message] | None = None
    """The model as the report prints it, and what its symbols mean."""
    assumes: Message | None = None
    """What the method takes for granted in projecting. A method that projects nothing has None."""
    models: Mapping[str, str] = field(default_factory=dict)
    """The function under `models/` that fits all the readings at once, for each `rate` that the method offers.

    They are named and not imported, so that reading a plan does not load SciPy.
    """
    needs: Message = Message("repeated readings that drift")
    """The least data that the model can be fitted to."""
    bounds: str = "simulation"
    """How the model's bounds are found, as results.json names it."""
    paths: tuple[str, ...] = tuple(PATHS)
    """The paths that the method can follow. If it has only one, the plan's `path` is not consulted."""
    forecast: Forecast = "unit"
    """How the back-test predicts a unit's last reading."""
    own_paths: bool = False
    """Whether each unit follows a path of its own, about which its residuals are taken."""
    destructive: bool = False
    """Whether each unit is read only once."""
    monotone: bool = False
    """Whether the model lets readings move in one direction only."""
    reports_spread: bool = False
    """Whether the result states the spread of the units' lives beside the bounds on their mean."""
    by_standard: bool = False
    """Whether a standard, and not a fit through all legs, lays down how the legs are carried to use."""

    @property
    def projects(self) -> bool:
        """Whether the method says anything of units that were not seen to fail."""
        return self.assumes is not None

    @property
    def models_lot(self) -> bool:
        """Whether life comes from a model of the readings, and not from a life fit to the units' times."""
        return bool(self.models) or self.by_standard

    @property
    def pseudo_times(self) -> bool:
        """Whether projected times go to the life fit as if they were failures."""
        return self.projects and not self.models_lot

    @property
    def follows_units(self) -> bool:
        """Whether a line is fitted to each unit's readings."""
        return self.projects and not self.destructive

    def fitter(self, rate: str) -> Any:
        """Return the function that fits the model. A method with only one model ignores `rate`."""
        return resolve_name(f"relpipe.stats.degradation.models.{self.models.get(rate, self.models['normal'])}")


_FROM_TIME_ZERO = tuple(name for name, path in PATHS.items() if path.power)
"""A process starts at time zero, which a path in log time never reaches."""
_ONE_SCATTER = Message("units scatter normally, by the same amount at every age, about one path")
_INCREMENT = Message("the change between two readouts")

METHODS = {
    "pseudo": Method(
        title=Message("Pseudo failure times"),
        description=Message(
            "A unit seen to cross its criterion failed between the two readouts. For the others, a path is "
            "fitted by least squares and projected to the criterion. A path that does not reach it within the "
            "horizon is censored."
        ),
        assumes=Message("each unit goes on along its own path"),
        own_paths=True,
    ),
    "mixed": Method(
        title=Message("Mixed effects"),
        description=Message(
            "Each unit has its own start and rate, drawn from one population, and its readings carry measurement "
            "error. Stress acts on the rate. The model is fitted by maximum likelihood."
        ),
        formula=("g(y_{i}) = a_{i} + b_{i}·AF·h(t) + ε", Message("g and h straighten the path; i is the unit")),
        assumes=Message("each unit has its own start and its own {rate} rate"),
        models={"normal": "mixed:fit_mixed", "lognormal": "lognormal:fit_lognormal"},
        needs=Message("three or more units besides one for each estimated coefficient, read three or more times"),
        own_paths=True,
    ),
    "pooled": Method(
        title=Message("Pooled regression"),
        description=Message(
            "The transformed readings of all units are normal about one line for each leg, with a common start and "
            "scatter. The rates follow the acceleration law."
        ),
        formula=(
            "g(y) = a + b·h(t) + ε,  ε ~ N(0, σ^{2})",
            Message("g and h straighten the path; b is the leg's rate"),
        ),
        assumes=_ONE_SCATTER,
        models={"normal": "pooled:fit_pooled"},
        needs=Message("two or more units in each leg, each read at two or more shared readouts"),
        bounds="bootstrap",
        forecast="leg",
        reports_spread=True,
    ),
    "wiener": Method(
        title=Message("Wiener process"),
        description=Message(
            "Degradation is a drift with random steps either way (a Wiener process). Life is the time at which it "
            "first reaches the criterion."
        ),
        formula=("Δy ~ N(b·Δh(t), σ^{2}·Δh(t))", _INCREMENT),
        assumes=Message("all units wander about one path as a Wiener process"),
        models={"normal": "process:fit_wiener"},
        paths=_FROM_TIME_ZERO,
        forecast="increment",
    ),
    "gamma": Method(
        title=Message("Gamma process"),
        description=Message(
            "Degradation grows by random steps in one direction (a gamma process). Life is the time at which it "
            "reaches the criterion."
        ),
        formula=("Δy ~ Gamma(v·Δh(t), θ)", _INCREMENT),
        assumes=Message("all units wear along one path as a gamma process"),
        models={"normal": "process:fit_gamma"},
        paths=_FROM_TIME_ZERO,
        forecast="increment",
        monotone=True,
    ),
    "destructive": Method(
        title=Message("Destructive readings"),
        description=Message(
            "Each unit is read once. The distribution of the readings moves with age and stress, and is fitted by "
            "maximum likelihood. The fraction failed is the share of it that is past the criterion."
        ),
        assumes=_ONE_SCATTER,
        models={"normal": "destructive:fit_destructive"},
        needs=Message("four or more units, read at two or more different times"),
        forecast="leg",
        destructive=True,
    ),
    "tm21": Method(
        title=Message("IES TM-21"),
        description=Message(
            "The mean normalised output is fitted with an exponential over the IES TM-21 data window, and the "
            "projection is held to that standard's reporting limit."
        ),
        formula=("Φ(t) = B·e^{−α·t},  L_{p} = ln(100·B / p) / α", Message("the time to p% of the first output")),
        assumes=Message("the average decays as it did late in the test, by IES TM-21"),
        needs=Message("6,000 hours of test on ten or more units"),
        paths=("exponential",),
        by_standard=True,
    ),
    "none": Method(
        title=Message("Observed crossings only"),
        description=Message("Only crossings that were seen count as failures. Nothing is projected."),
    ),
}


METHOD_TITLES = {name: method.title for name, method in METHODS.items()}
