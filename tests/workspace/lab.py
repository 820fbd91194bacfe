"""Small simulated workspaces, and an update of them with no Prefect."""

import json
from dataclasses import replace
from datetime import datetime, timedelta

from relpipe.store.intake import store_batch
from relpipe.workspace.folders import Workspace
from relpipe.workspace.lot_job import report_lot
from relpipe.workspace.update import Update, finish_update, store_and_report

START = datetime(2026, 3, 2, 9)
SLOPES = (0.0020, 0.0015, 0.0012, 0.0010)
"""Each unit's reading falls from 1 by this much an hour, so it reaches the limit of 0.5 at 0.5 / slope."""

PLAN = """\
lot: {lot}
legs:
  hot:
    start: 2026-03-02 09:00
    units: A01..A04
    channels: {{ic: 101..104}}
{extra}parameters:
  ic: {{fails: {{below: {limit}}}}}
degradation: {{method: pseudo, path: linear}}
life: {{distribution: weibull, bounds: wald}}
requirement: {{b10: {b10}, confidence: 0.9}}
"""


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def write_plan(root, lot, *, limit=0.5, b10=20, extra=""):
    write(root / "configs/lots" / f"{lot}.yaml", PLAN.format(lot=lot, limit=limit, b10=b10, extra=extra))


def log_rows(hours):
    stamps = ((hour, START + timedelta(hours=hour)) for hour in hours)
    return "".join(
        f"{at:%Y-%m-%d %H:%M:%S}," + ",".join(f"{1 - s * h:.6f}" for s in SLOPES) + "\n" for h, at in stamps
    )


def write_log(root, lot, hours=range(200), name="scan.csv"):
    write(root / "inbox" / lot / name, "timestamp,101,102,103,104\n" + log_rows(hours))


def make_lab(root, *lots):
    for lot in lots:
        write_plan(root, lot)
        write_log(root, lot)
    return root


def results(root, lot):
    return json.loads((root / "reports" / lot / "results.json").read_bytes())


def first_life(root, lot):
    return results(root, lot)["units"][0]["time"]


def open_update(root, **changes):
    workspace = Workspace.open(root)
    workspace.make_folders()
    return replace(Update.for_workspace(workspace), **changes)


def plain_flow(update, analyse=report_lot):
    def report(jobs):
        for job in jobs:
            try:
                yield job, analyse(job)
            except Exception as error:
                yield job, error

    return store_and_report(update, lambda batches: map(store_batch, batches), report)


def plain_pass(root, analyse=report_lot, **changes):
    """The lots that were analysed, and the status that the pass ended with."""
    update = open_update(root, **changes)
    with update.warehouse.writing():
        done = plain_flow(update, analyse)
        return [record.lot for record in done.analysed], finish_update(update, update.read_status())
