"""Keep the few facts about a report that the index and the next revision need, in summary.json beside it."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from relpipe.version import FIRST_RELEASE

SUMMARY = "summary.json"


@dataclass(frozen=True, slots=True)
class Summary:
    lot: str
    revision: int = 0
    issued: str = ""
    interim: bool = False
    """Whether this is an update after `revision`, which the next report replaces."""
    release: str | None = None
    """The release of relpipe that made the report, if that is known."""
    readers: int | None = None
    """The version of the readers that read the lot's files. The first release did not record it."""
    previous_release: str | None = None
    """The release that made the revision before, if the verdict moved when this release replaced it."""
    previous_verdict: str | None = None
    """The verdict that `previous_release` gave."""
    verdict: str | None = None
    """None when the lot has no current report."""
    title: str | None = None
    product: str | None = None
    remark: str | None = None
    """The gravest finding, or why there is no current report."""
    blockers: int = 0
    warnings: int = 0
    units: int = 0
    failures: int = 0
    progress: float | None = None
    finish: str | None = None
    last_data: str | None = None
    age: str | None = None
    time_unit: str = ""
    conditions: str = ""
    confidence: float = 0.95
    b10: float | None = None
    b10_lower: float | None = None
    b10_upper: float | None = None
    b10_required: float | None = None
    files: list[str] = field(default_factory=list)
    """The files in the folder that belong to the report."""

    def to_json(self) -> str:
        return json.dumps(asdict(self), indent=1)


def read_summary(folder: Path) -> Summary | None:
    """Read a folder's summary, or return None if it is missing or damaged. The next report writes it afresh."""
    try:
        return Summary(**{"release": FIRST_RELEASE} | json.loads((folder / SUMMARY).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None
