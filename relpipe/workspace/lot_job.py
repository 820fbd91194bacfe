"""Analyse one lot from the warehouse and publish its report. This step of an update may run in any process."""

import time
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from relpipe.plan.load import parse_plan
from relpipe.plan.plan import Plan
from relpipe.plan.settings import Settings
from relpipe.store.warehouse import Warehouse
from relpipe.version import VERSION
from relpipe.workspace.folders import Workspace
from relpipe.workspace.plans import PlanEntry
from relpipe.workspace.quiet_logs import running_feeds
from relpipe.workspace.report_records import LotRecord

if TYPE_CHECKING:
    from relpipe.lot.types.inputs import LotFiles
    from relpipe.lot.types.lot import LotResult


@dataclass(frozen=True, slots=True)
class LotJob:
    """All that is needed to report one lot. It can be pickled and sent to a worker."""

    workspace: Workspace
    warehouse: Warehouse
    settings: Settings
    plan: PlanEntry
    key: str
    """A digest of everything that the report depends on, for the lot's record."""
    watching: bool = False


def stored_files(
    warehouse: Warehouse, plan: Plan, *, from_raw: bool = False, as_read_then: bool = False
) -> "LotFiles":
    """Load a lot's own and its chambers' files. The options are those of `Warehouse.sources`."""
    from relpipe.lot.types.inputs import LotFiles

    chambers = dict.fromkeys(leg.chamber for leg in plan.legs.values())
    sources = partial(warehouse.sources, from_raw=from_raw, as_read_then=as_read_then)
    return LotFiles(sources(plan.lot), {name: sources(name) for name in chambers if name})


def analyse_stored(
    warehouse: Warehouse, plan: Plan, settings: Settings, *, from_raw: bool = False
) -> tuple["LotResult", "LotFiles"]:
    """Analyse a lot from its `stored_files`. Return the result and those files."""
    from relpipe.lot.analysis import analyse_lot

    files = stored_files(warehouse, plan, from_raw=from_raw)
    return analyse_lot(plan, files, settings), files


def report_lot(job: LotJob) -> LotRecord:
    """Analyse the lot, publish its report and return its record. It is safe to repeat."""
    from relpipe.report.publish import publish

    lot, warehouse = job.plan.lot, job.warehouse
    result, files = analyse_stored(warehouse, parse_plan(job.plan.text, job.plan.file), job.settings)

    folder = job.workspace.reports / lot
    warehouse.save_results(lot, result.to_dict())
    published = publish(result, folder, job.settings, workspace=job.workspace.root, watching=job.watching)

    now = time.time()
    return LotRecord(
        lot=lot,
        plan_file=job.plan.file,
        key=job.key,
        state="reported",
        at=now,
        verdict=result.verdict,
        units=sum(leg.units for leg in result.legs.values()),
        failures=sum(leg.failures for leg in result.legs.values()),
        problems=tuple(finding.message.text() for finding in result.unread),
        warnings=published.problems,
        interim=published.interim,
        feeds=tuple(running_feeds(result, files, job.settings.timezone, now)),
        release=VERSION,
        previous_release=published.previous_release,
        previous_verdict=published.previous_verdict,
    )
