"""Decide when a file that has changed is ready to be read.

Changes are timed as they are seen here, by a steady clock. A file's own time stamp comes from the share's clock,
which may be off.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

SETTLE = 1.5
"""Seconds that a file must stay as it is."""
PATIENCE = 10.0
"""Seconds after which a file that never settles is read as it stands."""
_AGAIN = 20.0
"""Seconds between tries at a log that was let through and is still wanted, as one locked by its logger is."""
_BREAK = 60.0
"""Seconds without a change that end a spell of unbroken change."""
_GRACE, _SLOWEST = 600.0, 300.0
"""After _GRACE seconds of unbroken change, reads are spaced ever wider, up to _SLOWEST seconds apart."""


@dataclass(slots=True)
class _Watched:
    """A file's size and time stamp, and when it last changed, began a spell of change and was let through."""

    signature: tuple[int, int] | None
    changed: float
    waiting_since: float | None
    """None once this version has been let through."""
    busy_since: float
    released: float


class Settler:
    """Holds changed files back until they have stopped changing.

    Call `begin`, then `ready` as often as needed, and `end` once what was ready has been dealt with.
    """

    def __init__(self, clock: Callable[[], float], *, spaced: bool) -> None:
        """Use `spaced` for logs: one that grows for weeks, or cannot be read, must not cause endless updates."""
        self._spaced = spaced
        self._clock = clock
        self._files: dict[Path, _Watched] = {}
        self._answers: dict[Path, bool] = {}

    def begin(self) -> None:
        """Start a round of questions, forgetting the answers of the last."""
        self._answers = {}

    def ready(self, path: Path) -> bool:
        """Tell whether the file may be read now. One that is ready stays so until `end`, however it grows."""
        if not self._answers.get(path):
            file = self._look(path)
            self._answers[path] = self._due(file) <= self._clock()
        return self._answers[path]

    def end(self) -> None:
        """Record the ready files as let through, and forget those that are no longer asked about."""
        now = self._clock()
        for path, file in list(self._files.items()):
            if path not in self._answers:
                if file.waiting_since is not None or now - file.released > _BREAK:
                    del self._files[path]
            elif self._answers[path] and file.waiting_since is not None:
                file.waiting_since, file.released = None, now

    def holds(self, path: Path) -> bool:
        """Tell whether the file is known to have changed, and has not been let through yet."""
        file = self._files.get(path)
        return file is not None and file.waiting_since is not None

    def seconds_to_next(self) -> float:
        """Return the seconds until a held file may be ready, or infinity if none is held."""
        held = (self._due(file) for file in self._files.values() if file.waiting_since is not None)
        return min(held, default=float("inf")) - self._clock()

    def _look(self, path: Path) -> _Watched:
        """Return the file's state, brought up to date with its present size and time stamp."""
        now = self._clock()
        try:
            status = path.stat()
            signature = (status.st_size, status.st_mtime_ns)
        except OSError:
            signature = None
        file = self._files.setdefault(path, _Watched(signature, now, now, now, now))
        if signature != file.signature:
            file.signature, file.changed = signature, now
            if file.waiting_since is None:
                file.waiting_since = now
                if now - file.released > _BREAK:
                    file.busy_since = now
        return file

    def _due(self, file: _Watched) -> float:
        """Return the clock's time from which the file may be read."""
        if file.waiting_since is None:
            return file.released + (_AGAIN if self._spaced else 0.0)
        due = min(file.changed + SETTLE, file.waiting_since + PATIENCE)
        spacing = min((file.released - file.busy_since - _GRACE) / 10, _SLOWEST) if self._spaced else 0.0
        return max(due, file.released + spacing)
