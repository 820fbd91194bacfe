"""Define a lot's plan."""

from typing import Annotated, Literal

from pydantic import AfterValidator, PrivateAttr

from relpipe.plan.fields import DutyField, Patterns, RowFilter, Section, time_word
from relpipe.plan.legs import FolderName, Instrument, Leg, Stress
from relpipe.plan.models import Degradation, Exclusion, Law, Life, Parameter, Requirement
from relpipe.plan.screening import Screening
from relpipe.stats.laws import Term
from relpipe.stats.stated_laws import law_terms


class Plan(Section):
    lot: FolderName
    """The lot's name, and its folder in inbox/ and reports/."""
    title: str | None = None
    product: str | None = None
    """Lots of one product are compared on the index page."""
    time_unit: Annotated[str, AfterValidator(time_word)] = "h"
    """h, min, d, cycles, or any label."""
    legs: dict[str, Leg] = {}
    """Optional when the tables carry stress columns."""
    clock: Literal["in-tolerance", "equivalent", "wall"] = "in-tolerance"
    """How a chamber log turns into age."""
    instruments: dict[str, Instrument] = {}
    """Clock corrections, keyed by a pattern of file names or by a chamber's name."""
    columns: dict[str, str] = {}
    """For unit, time, time_upper, status, count, mode, leg, a stress or a parameter: its header in the files."""
    ignore: Patterns = ()
    """Headers of columns that do not bear on the result. A `*` stands for any text."""
    sheets: Patterns = ()
    """The sheets of a workbook to use. Left out, all are."""
    where: RowFilter = {}
    """The rows to use: for a header, the value or the [low, high] range that its cell must hold."""
    repeats: Literal["worst", "last", "median"] | None = None
    """Which of several readings of a unit at one age is judged."""
    use: Stress = {}
    """The conditions that life is stated for."""
    duty: DutyField | None = None
    """Such as 6 h/day or 200 cycles/day. The report then adds years of service."""
    parameters: dict[str, Parameter] = {}
    degradation: Degradation = Degradation()
    life: Life = Life()
    acceleration: dict[str, Law] = {}
    """A law for each stress."""
    limits: dict[str, float] = {}
    """Material limits, such as a glass transition. A leg stressed beyond one gets a warning."""
    requirement: Requirement | None = None
    screening: Screening | None = None
    exclude: tuple[Exclusion, ...] = ()

    _text: str = PrivateAttr("")

    @property
    def text(self) -> str:
        """The YAML that the plan was read from."""
        return self._text

    @property
    def terms(self) -> tuple[Term, ...]:
        """The acceleration laws. An interaction such as `swing*dwell` multiplies its stresses' own laws."""
        return law_terms({stress: law.stated for stress, law in self.acceleration.items()})

    def with_life(self, **changes: object) -> "Plan":
        """Return the plan with some of its `life` settings changed."""
        return self.model_copy(update={"life": self.life.model_copy(update=changes)})

    def degradation_of(self, parameter: str) -> Degradation:
        """Return the plan's degradation block, overridden by the keys that the parameter's own block gives."""
        own = self.parameters[parameter].degradation
        return self.degradation.model_copy(update=own.model_dump(exclude_unset=True) if own else None)
