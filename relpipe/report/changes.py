"""Say in a few sentences what changed since the last revision."""

from collections.abc import Iterator
from typing import Any

from relpipe.messages import Message
from relpipe.report.digits import recorded, shown
from relpipe.report.folder import Revision
from relpipe.report.labels import DISTRIBUTIONS, VERDICTS, label_of, time_unit
from relpipe.stats.degradation.methods import METHOD_TITLES

Results = dict[str, Any]


def changes_since(before: Revision, results: Results, plan_text: str) -> tuple[Message, ...]:
    """List what differs from the revision `before`. `results` is the content of the new results.json."""
    old = before.results
    try:
        found = [
            *_answer_changes(old, results),
            *_input_changes(old, results),
            *_unit_changes(old, results),
            *_finding_changes(old, results),
        ]
    except (AttributeError, KeyError, TypeError, ValueError):  # written in another format, or edited by hand
        found = []
    if before.plan_text not in (None, plan_text):
        found.append(Message("The plan was edited."))
    return tuple(found) or (Message("Details in results.json changed."),)


def only_grew(before: Revision, results: Results, plan_text: str) -> bool:
    """Return whether the logs have merely grown, with the same plan, verdict, blockers, units and failures."""
    old = before.results
    try:
        alike = before.plan_text == plan_text and _main_results(old) == _main_results(results)
        return alike and _files_only_grew(old["inputs"], results["inputs"])
    except (AttributeError, KeyError, TypeError):
        return False


def _main_results(results: Results) -> tuple[object, ...]:
    blockers = {finding["code"] for finding in results["findings"] if finding["severity"] == "blocker"}
    return results["verdict"], blockers, _totals(results)


def _files_only_grew(old: list[Results], new: list[Results]) -> bool:
    """Return whether files changed, none has gone, and each is the same, longer, later or a logger's next one."""
    known = {file["file"]: file for file in old}
    latest = {file["role"]: file["last_time"] for file in sorted(old, key=lambda file: file["last_time"] or "")}

    def follows(file: Results) -> bool:
        was, end = known.get(file["file"]), file["last_time"] or ""
        if was is None:
            return bool(latest.get(file["role"])) and end >= latest[file["role"]]
        return file == was or file["rows"] > was["rows"] or end > (was["last_time"] or "")

    return old != new and set(known) <= {file["file"] for file in new} and all(map(follows, new))


def _answer_changes(old: Results, new: Results) -> Iterator[Message]:
    if old["verdict"] != new["verdict"]:
        yield Message("Verdict: {old} → {new}.", old=VERDICTS[old["verdict"]], new=VERDICTS[new["verdict"]])
    if (lives := (_b10(old), _b10(new)))[0] != lives[1]:
        yield Message("B10 life: {old} → {new}.", old=lives[0], new=lives[1])
    was, now = (results["life"]["distribution"] for results in (old, new))
    if was and now and was != now:
        models = METHOD_TITLES | DISTRIBUTIONS
        yield Message("Model of life: {old} → {new}.", old=label_of(models, was), new=label_of(models, now))
    was, now = ((results["requirement"] or {}).get("target") for results in (old, new))
    if was != now:
        yield Message("Requirement: {old} → {new}.", old=recorded(was), new=recorded(now))


def _b10(results: Results) -> Message:
    b10, unit = shown(**results["use"]["b10"]), time_unit(results["time_unit"])
    if b10.value is not None:
        return Message("{amount}\u00a0{unit}", amount=b10.value, unit=unit)
    if b10.lower is not None:
        return Message("at least {amount}", amount=Message("{amount}\u00a0{unit}", amount=b10.lower, unit=unit))
    return Message("not determined")


def _input_changes(old: Results, new: Results) -> Iterator[Message]:
    was, now = ({(file["file"], file["sha256"]) for file in results["inputs"]} for results in (old, new))
    known, current = {name for name, _ in was}, {name for name, _ in now}
    if added := sorted(current - known):
        yield Message("New files: {files}.", files=added)
    if altered := sorted({name for name, _ in now ^ was} & known & current):
        yield Message("Changed files: {files}.", files=altered)
    if gone := sorted(known - current):
        yield Message("Files no longer used: {files}.", files=gone)


def _unit_changes(old: Results, new: Results) -> Iterator[Message]:
    was, now = _totals(old), _totals(new)
    if was["units"] != now["units"]:
        yield Message("Units: {old:,} → {new:,}.", old=was["units"], new=now["units"])
    if was["failures"] != now["failures"]:
        yield Message("Failures seen: {old:,} → {new:,}.", old=was["failures"], new=now["failures"])
    earlier = {name: recorded(leg["exposure"], 4) for name, leg in old["legs"].items()}
    moved = [
        f"{name} {earlier[name]} → {exposure}"
        for name, leg in new["legs"].items()
        if earlier.get(name) not in (None, exposure := recorded(leg["exposure"], 4))
    ]
    if moved:
        yield Message("Exposure ({unit}): {legs}.", unit=time_unit(new["time_unit"]), legs=moved)


def _totals(results: Results) -> dict[str, int]:
    return {key: sum(leg[key] for leg in results["legs"].values()) for key in ("units", "failures")}


def _finding_changes(old: Results, new: Results) -> Iterator[Message]:
    was, now = ({one["code"] for one in results["findings"] if one["severity"] != "info"} for results in (old, new))
    if now - was:
        yield Message("New findings: {codes}.", codes=sorted(now - was))
    if was - now:
        yield Message("Findings cleared: {codes}.", codes=sorted(was - now))
