"""What each lot's report was made from, and how that went."""

from dataclasses import dataclass
from typing import Literal

from pydantic import TypeAdapter, ValidationError

from relpipe.atomic import write_atomically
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
    lot: str
    plan_file: str
    key: str
    """A digest of everything that the report depends on."""
    state: Literal["started", "reported", "failed", "withdrawn"]
    """`started` is written before the report is touched, so it is what a kill leaves."""
    at: float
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


_RECORD = TypeAdapter(LotRecord)


def read_records(workspace: Workspace) -> dict[str, LotRecord]:
    records = {}
    for path in (workspace.state / "lots").glob("*.json"):
        try:
            record = _RECORD.validate_json(path.read_bytes())
        except (OSError, ValidationError):
            continue  # the lot is analysed again
        records[record.lot] = record
    return records


def write_record(workspace: Workspace, record: LotRecord) -> None:
    write_atomically(workspace.state / "lots" / f"{record.lot}.json", _RECORD.dump_json(record))


def drop_record(workspace: Workspace, lot: str) -> None:
    (workspace.state / "lots" / f"{lot}.json").unlink(missing_ok=True)
