"""Say in a few sentences what changed since the last revision."""

from collections.abc import Iterator
from typing import Any

from relpipe.lot.requirement import kind_of
from relpipe.messages import Message
from relpipe.plan.plan import Plan
from relpipe.readers.files import READER_VERSION
from relpipe.report.blocks import Text
from relpipe.report.digits import Side, recorded, shown
from relpipe.report.folder import Revision
from relpipe.report.labels import DISTRIBUTIONS, VERDICTS, label_of, time_unit
from relpipe.report.sections.headline import bound_in_words, quantity_name
from relpipe.stats.degradation.methods import METHOD_TITLES
from relpipe.stats.estimate import Estimate
from relpipe.version import FIRST_RELEASE, VERSION

Results = dict[str, Any]

_BOUNDS = {"lower": Message("The lower bound on {quantity}"), "upper": Message("The upper bound on {quantity}")}


def changes_since(before: Revision, results: Results, plan: Plan) -> tuple[Message, ...]:
    """List what differs from the revision `before`. `results` is the content of the new results.json."""
    old, upgraded = before.results, method_changed(before)
    try:
        found = [
            *(_method_effects(before, results, plan) if upgraded else _verdict_change(old, results)),
            *_answer_changes(old, results),
            *_input_changes(old, results),
            *(_reading_changes(old, results) if _readers_changed(before) else ()),
            *_unit_changes(old, results),
            *_finding_changes(old, results),
        ]
    except (AttributeError, KeyError, TypeError, ValueError):  # written in another format, or edited by hand
        found = []
    if _readers_changed(before):
        found.insert(
            0, Message("The stored files were read again by newer readers, which may read them otherwise.")
        )
    if upgraded:
        releases = {"old": before.summary.release, "new": VERSION}
        found.insert(0, Message("The method changed, from that of relpipe {old} to that of {new}.", **releases))
    if before.plan_text not in (None, plan.text):
        found.append(Message("The plan was edited."))
    return tuple(found) or (Message("Details in results.json changed."),)


def method_changed(before: Revision) -> bool:
    """Return whether another release than this one is known to have made the revision."""
    return before.summary.release not in (None, VERSION)


def _readers_changed(before: Revision) -> bool:
    """Return whether other readers than this release's are known to have read the revision's files."""
    summary = before.summary
    return summary.release == FIRST_RELEASE or summary.readers not in (None, READER_VERSION)


def only_grew(before: Revision, results: Results, plan_text: str) -> bool:
    """Return whether the logs have merely grown, with the same release, plan, verdict, blockers and counts."""
    if method_changed(before):
        return False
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


def _verdict_change(old: Results, new: Results) -> Iterator[Message]:
    if old["verdict"] != new["verdict"]:
        yield Message("Verdict: {old} → {new}.", old=VERDICTS[old["verdict"]], new=VERDICTS[new["verdict"]])


def _method_effects(before: Revision, new: Results, plan: Plan) -> Iterator[Message]:
    """Say how the verdict and its bounds moved, or that they did not, and whether the data changed as well."""
    old = before.results
    if old["verdict"] == new["verdict"]:
        yield Message("The verdict did not change: {verdict}.", verdict=VERDICTS[new["verdict"]])
    yield from _verdict_change(old, new)
    yield from _bound_changes(old, new, plan)
    if any(_input_changes(old, new)) or before.plan_text not in (None, plan.text):
        yield Message("The files or the plan changed too, so a difference may not come from the method.")
    elif before.plan_text is not None:
        yield Message("The files and the plan are the same.")


def _bound_changes(old: Results, new: Results, plan: Plan) -> Iterator[Message]:
    """Compare the bound that a pass rests on and, if either verdict is a fail, the bound that a fail rests on.

    A lot with no requirement is compared by its B10 life. Nothing is said of a requirement that counts units, or
    if the plan now asks for another quantity or confidence.
    """
    kind = kind_of(plan.requirement)
    if kind.counted or _bounded_quantity(old) != _bounded_quantity(new):
        return
    sides: list[Side] = ["upper", "lower"] if kind.ceiling else ["lower", "upper"]
    for side in sides if "fail" in (old["verdict"], new["verdict"]) else sides[:1]:
        name = _BOUNDS[side].filled(quantity=quantity_name(plan))
        was, now = (_bound(results, side, plan) for results in (old, new))
        if str(was) == str(now):
            yield Message("{bound} did not change: {amount}.", bound=name, amount=now)
        else:
            yield Message("{bound}: {old} → {new}.", bound=name, old=was, new=now)


def _bounded_quantity(results: Results) -> tuple[object, ...]:
    """Return what two results must share for their bounds to be comparable."""
    requirement = results["requirement"] or {"confidence": results["life"]["confidence"]}
    return results["time_unit"], *(requirement.get(key) for key in ("kind", "at", "confidence"))


def _bound(results: Results, side: Side, plan: Plan) -> Text:
    bounds = results["requirement"] or results["use"]["b10"]
    return bound_in_words(plan, Estimate(None, bounds["lower"], bounds["upper"]), side) or Message("not determined")


def _answer_changes(old: Results, new: Results) -> Iterator[Message]:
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


def _reading_changes(old: Results, new: Results) -> Iterator[Message]:
    """Name the files whose bytes are the same, and which give another number of rows."""
    was = {(file["file"], file["sha256"]): file["rows"] for file in old["inputs"]}
    moved = [
        f"{file['file']} {rows:,} → {file['rows']:,}"
        for file in new["inputs"]
        if (rows := was.get((file["file"], file["sha256"]))) not in (None, file["rows"])
    ]
    if moved:
        yield Message("Rows read from the same files: {files}.", files=moved)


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
