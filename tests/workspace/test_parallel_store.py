import os
import time

import psutil
import pytest

from relpipe.store import ingest
from relpipe.workspace import parallel_store
from tests.flows.faults import wrong_readings
from tests.flows.processes import Child, has_ended, until
from tests.workspace.lab import open_update, write_log

pytestmark = pytest.mark.skipif((os.cpu_count() or 1) < 2, reason="needs two cores")


def store_on_all_cores(tell, root):
    """Tells of its helper processes once all is stored, and then waits, with them alive, to be killed."""
    parallel_store.BACKLOG, ingest.BATCH_FILES = 2, 5
    update = open_update(root)

    def spread(batches):
        with parallel_store.batch_calls(batches, spread=True) as calls:
            for call in calls:
                yield call()
            tell([child.pid for child in psutil.Process().children()])
            time.sleep(600)

    ingest._COMMIT_SECONDS = 0
    update.warehouse.ingest(update.settings.read_options, run=spread)


def test_a_backlog_is_stored_by_processes_that_end_with_their_parent(tmp_path):
    for lot in "AB":
        for start in range(0, 420, 60):
            write_log(tmp_path, lot, range(start, start + 60), f"{start}.csv")
    with Child(store_on_all_cores, tmp_path) as child:
        helpers = [psutil.Process(pid) for pid in child.hear()]
    assert len(helpers) >= 2
    until(lambda: all(map(has_ended, helpers)), 60)
    assert wrong_readings(tmp_path) is None
