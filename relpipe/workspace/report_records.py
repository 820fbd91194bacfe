"""Keep a record for each lot of what its report was made from, and how the analysis ended.

The records are JSON files in .relpipe/lots/, so the field names here are a stored format.
"""

from dataclasses import dataclass
from typing import Literal

from pydantic import TypeAdapter, ValidationError

from relpipe.atomic import write_atomically
from relpipe.version import FIRST_RELEASE
from relpipe.workspace.folders import Workspace


@dataclass(frozen=True, slots=True)
class Feed:
    """Logs that a running leg is expected to keep sending. Times are seconds since the epoch."""

    name: str
    content: str
    """A digest of the logs."""
    changed: float
    """When that digest was first seen."""
    end: float | None = None
    pauses: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True, slots=True)
class LotRecord:
    """The state of one lot's report, and the figures that `status` and the alerts need."""

    lot: str
    plan_file: str
    key: str
    """A digest of everything that the report depends on."""
    state: Literal["started", "reported", "failed", "withdrawn"]
    """`started` is written before the report is touched, so it is what a kill leaves."""
    at: float
    """When the record was made, in seconds since the epoch."""
    starts: int = 0
    """How many analyses in a row began and never ended."""
    verdict: str | None = None
    units: int = 0
    failures: int = 0
    problems: tuple[str, ...] = ()
    """Why the lot is incomplete."""
    warnings: tuple[str, ...] = ()
    interim: bool = False
    feeds: tuple[Feed, ...] = ()
    release: str = FIRST_RELEASE
    """The release that made the report. It has a meaning only in the state `reported`."""
    previous_release: str | None = None
    """The release that made the revision before, if the verdict moved when `release` replaced it."""
    previous_verdict: str | None = None

    @property
    def moved_verdict(self) -> str | None:
        """A sentence on how the verdict moved when the release changed, or None if it did not."""
        if self.previous_verdict is None:
            return None
        return (
            f"The method changed: the verdict was {self.previous_verdict} under relpipe {self.previous_release}, "
            f"and is {self.verdict} under {self.release}."
        )


_RECORD = TypeAdapter(LotRecord)


def read_records(workspace: Workspace) -> dict[str, LotRecord]:
    """Return the records by lot, leaving out any that cannot be read."""
    records = {}
    for path in (workspace.state / "lots").glob("*.json"):
        try:
            record = _RECORD.validate_json(path.read_bytes())
        except (OSError, ValidationError):
            continue  # the lot is analysed again
        records[record.lot] = record
    return records


def write_record(workspace: Workspace, record: LotRecord) -> None:
    """Replace a lot's record atomically."""
    write_atomically(workspace.state / "lots" / f"{record.lot}.json", _RECORD.dump_json(record))


def drop_record(workspace: Workspace, lot: str) -> None:
    """Delete a lot's record, if it has one."""
    (workspace.state / "lots" / f"{lot}.json").unlink(missing_ok=True)
