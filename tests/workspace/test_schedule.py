from datetime import UTC, datetime

import pytest

from relpipe.errors import InputError
from relpipe.plan.settings import Settings
from relpipe.workspace.schedule import Schedule


def test_the_night_is_the_lab_s():
    schedule = Schedule.of(Settings(timezone="Asia/Seoul"))
    noon = datetime(2026, 3, 2, 12, tzinfo=UTC)
    assert schedule.next_after(noon.timestamp()) == noon.replace(hour=17).timestamp()


@pytest.mark.parametrize("cron", ["nightly", "0 25 * * *", "0 0 2 * * *", "0 2 31 2 *"])
def test_a_bad_schedule_is_explained(cron):
    with pytest.raises(InputError, match=r"relpipe\.yaml: nightly"):
        Schedule.of(Settings(nightly=cron))
