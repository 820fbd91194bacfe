"""Keep each lot's latest results for the `results` and `units` views."""

import json
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from relpipe.atomic import write_atomically
from relpipe.store.index import SEED
from relpipe.store.layout import Layout, file_key

_KEPT = ("time_unit", "verdict", "findings", "legs", "life", "use", "requirement", "degradation", "inputs")


def save(layout: Layout, lot: str, document: Mapping[str, Any]) -> None:
    """Replace a lot's saved results with one line of JSON for the lot and one for each unit."""
    rows = [{"lot": lot, "document": {key: document.get(key) for key in _KEPT}}]
    rows += [{"lot": lot, "unit": unit} for unit in document.get("units") or ()]
    text = "".join(json.dumps(row, ensure_ascii=False, allow_nan=False) + "\n" for row in rows)
    write_atomically(layout.results / f"{file_key(lot)}.jsonl", text)


def keep(layout: Layout, lots: Collection[str]) -> None:
    """Delete the saved results of every lot that is not in `lots`."""
    wanted = {SEED, *map(file_key, lots)}
    for path in layout.results.glob("*.jsonl"):
        if path.stem not in wanted:
            path.unlink(missing_ok=True)


def saved(layout: Layout) -> set[str]:
    """Return the lots that have saved results. A file whose first line cannot be read is left out."""
    lots = set()
    for path in layout.results.glob("*.jsonl"):
        with suppress(FileNotFoundError, ValueError, KeyError, TypeError), path.open("rb") as file:
            lots.add(json.loads(file.readline())["lot"])
    return lots
