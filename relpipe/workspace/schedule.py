"""Work out when the nightly run is due, without importing Prefect."""

from dataclasses import dataclass
from datetime import datetime
from typing import Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from cronsim import CronSim, CronSimError
from tzlocal import get_localzone_name

from relpipe.errors import InputError
from relpipe.plan.settings import Settings


@dataclass(frozen=True, slots=True)
class Schedule:
    """A five-field cron expression, and the time zone in which it is read."""

    cron: str
    zone: str

    @classmethod
    def of(cls, settings: Settings) -> Self:
        """Return the settings' schedule, in the lab's time zone or else this computer's.

        Raise InputError if it is not a cron expression, or never comes due.
        """
        schedule = cls(settings.nightly, settings.timezone or _local_zone())
        try:
            if len(schedule.cron.split()) != 5:
                raise CronSimError("It needs five fields")
            schedule.next_after(0.0)
        except (CronSimError, StopIteration) as error:
            raise InputError(
                f"relpipe.yaml: nightly: {schedule.cron!r} is not a cron schedule. {error or 'It never comes'}. "
                'Write minute, hour, day, month and weekday, such as "0 2 * * *" for 02:00 every day.'
            ) from None
        return schedule

    def next_after(self, instant: float) -> float:
        """Return the first scheduled time after `instant`. Both are in seconds since the epoch."""
        return next(CronSim(self.cron, datetime.fromtimestamp(instant, ZoneInfo(self.zone)))).timestamp()


def _local_zone() -> str:
    """Return the name of this computer's time zone, or UTC if it cannot be found."""
    try:
        return ZoneInfo(get_localzone_name() or "UTC").key
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return "UTC"
