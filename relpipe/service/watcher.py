"""Look at the workspace again and again, and run an update whenever there is work."""

import logging
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from relpipe.errors import RelpipeError
from relpipe.messages import counted
from relpipe.plan.load import SETTINGS_FILE, load_settings, plan_files
from relpipe.service.settling import SETTLE, Settler
from relpipe.store.warehouse import WarehouseBusy
from relpipe.workspace.schedule import Schedule
from relpipe.workspace.status import Notice, WorkspaceStatus
from relpipe.workspace.update import Update, UpdateResult, finish_update

logger = logging.getLogger(__name__)

POLL = 2.0
"""The least seconds between looks, when no file event comes."""
RETRY = 300.0
"""Seconds before a failed analysis or an undelivered alert is tried again."""
_AFTER_TROUBLE = 10.0
_SMALL_UPDATE = 8
"""With no more lots than this due, starting Dask costs more than it saves."""


class Watcher:
    """Keeps one workspace up to date, a `look` at a time. `current` is the update with the latest settings."""

    def __init__(
        self,
        first: Update,
        run_flow: Callable[[Update], UpdateResult],
        say: Callable[[str], None],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._clock = clock
        self._logs, self._plans = Settler(clock, spaced=True), Settler(clock, spaced=False)
        self.current = replace(first, ready=self._logs.ready, retry_after=RETRY, watching=True)
        self.schedule = Schedule.of(first.settings)
        self._run_flow = run_flow
        self._say = say
        self._finished: tuple[WorkspaceStatus, float] | None = None
        self._said: set[str] = set()

    def holds(self, path: Path) -> bool:
        """Tell whether the file is already known to have changed."""
        return self._logs.holds(path) or self._plans.holds(path)

    def look(self) -> float:
        """Do what is due, and return the seconds until the next look."""
        started = self._clock()
        if self._another_is_writing():
            return POLL
        if not self._plans_settled():
            return max(0.1, self._plans.seconds_to_next())
        settings = load_settings(self.current.workspace.root)
        self.schedule = Schedule.of(settings)
        self.current = replace(self.current, settings=settings)
        self._logs.begin()
        status = self.current.read_status()
        arrived, due = self.current.has_files_to_store(), self.current.due_lots(status)
        cost = self._clock() - started
        # A lot waits for files that are about to be stored, rather than be reported without them first.
        if arrived or (due and self._logs.seconds_to_next() > SETTLE):
            local = replace(self.current, settings=self.current.settings.model_copy(update={"dask": None}))
            self.run_update(self._run_flow, self.current if len(due) > _SMALL_UPDATE else local)
        elif self._has_news(status):
            self.run_update(lambda _: UpdateResult(), self.current)
        self._logs.end()
        return max(0.1, min(max(POLL, 10 * cost), self._logs.seconds_to_next()))

    def run_update(self, work: Callable[[Update], UpdateResult], update: Update) -> None:
        """Do `work` and finish the update under the writer lock, then say what was done and what is wrong."""
        with update.warehouse.writing():
            done = work(update)
            status = self.current.read_status()
            finished = finish_update(self.current, status)
        self._finished = (status, self._clock())
        if done.stored:
            self._say(f"Stored {done.stored[0] if len(done.stored) == 1 else counted(len(done.stored), 'file')}")
        for record in done.analysed:
            if record.verdict:
                self._say(f"Reported {record.lot}: verdict {record.verdict}")
            if record.moved_verdict:
                self._say(f"{record.lot}: {record.moved_verdict}")
        self._say_once([str(notice) for notice in (*finished.problems, *finished.notes)])

    def show_error(self, error: Exception) -> float:
        """Show why no update can be made, on the index too, and return the seconds until the next try."""
        text = str(error) if isinstance(error, RelpipeError | OSError) else f"{type(error).__name__}: {error}"
        notice = Notice("relpipe serve", f"The reports are not being updated. {text}")
        self._finished = None
        if str(notice) not in self._said:
            logger.error("A pass failed", exc_info=error)
            self._say_once([str(notice)])
            try:
                status = self.current.read_status()
                self.current.refresh_index(replace(status, problems=(notice, *status.problems)))
            except Exception:
                logger.exception("The index could not be written")
        return _AFTER_TROUBLE

    def _another_is_writing(self) -> bool:
        """Tell whether another process is writing. What a `run` has begun would look like work to do."""
        try:
            with self.current.warehouse.writing(timeout=0):
                return False
        except WarehouseBusy:
            return True

    def _plans_settled(self) -> bool:
        """Tell whether the plans and the settings have stopped changing.

        An editor may save in several writes, and half a plan can be a valid plan.
        """
        root = self.current.workspace.root
        self._plans.begin()
        answers = [self._plans.ready(path) for path in (root / SETTINGS_FILE, *plan_files(root))]
        self._plans.end()
        return all(answers)

    def _has_news(self, status: WorkspaceStatus) -> bool:
        """Tell whether the index and the alerts need another look, although there is nothing to analyse."""
        if self._finished is None or not (self.current.workspace.reports / "index.html").is_file():
            return True
        last, at = self._finished
        return status != last or self._clock() - at > RETRY

    def _say_once(self, notices: list[str]) -> None:
        """Say those of the notices that were not among the last ones."""
        for notice in notices:
            if notice not in self._said:
                self._say(notice)
        self._said = set(notices)
