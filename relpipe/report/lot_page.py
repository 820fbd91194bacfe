"""Put a lot's page together, and summarise the lot for the index."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from relpipe.lot.requirement import required_b10
from relpipe.lot.types.lot import LotResult
from relpipe.messages import Message
from relpipe.plan.settings import Settings
from relpipe.report.blocks import Section
from relpipe.report.downloads import WORKBOOK
from relpipe.report.folder import PAGE, revision_path
from relpipe.report.labels import SEVERITIES
from relpipe.report.pages import Page, data_uri, render
from relpipe.report.phrases import stated_conditions
from relpipe.report.sections import checks, conditions, degradation, life, method, record, screening, what_was_read
from relpipe.report.sections.headline import headline
from relpipe.report.sections.key_figures import expected_finish, key_figures, longest_exposure, progress
from relpipe.report.summary import Summary
from relpipe.version import VERSION

_SECTIONS = (
    ("conditions", Message("Test conditions"), conditions.conditions),
    ("degradation", Message("Degradation"), degradation.degradation),
    ("life", Message("Life"), life.life),
    ("acceleration", Message("Acceleration"), life.acceleration),
    ("screening", Message("Screening"), screening.screening),
    ("checks", Message("Model checks"), checks.checks),
    ("sensitivity", Message("Sensitivity"), checks.sensitivity),
    ("units", Message("Units"), record.units),
    ("read", Message("What was read"), what_was_read.what_was_read),
    ("method", Message("Method"), method.method),
)
"""Each section's anchor, title and source of blocks. A None, and a section with no block, are left out."""
_EMBEDDED_BYTES = 150_000
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True, slots=True)
class History:
    """What a page says of the revisions before it."""

    changes: tuple[Message, ...]
    """What has changed since the first of `earlier`."""
    earlier: tuple[Summary, ...]
    """The latest revisions before this one, newest first."""

    def link(self, summary: Summary) -> str:
        return f"{revision_path(summary.revision)}/{PAGE}"


def lot_page(
    result: LotResult,
    summary: Summary,
    history: History | None,
    tables: Mapping[str, bytes],
    settings: Settings,
    workspace: Path | None,
) -> Page:
    """Render a lot's page. `tables` are the files to download, by name.

    `history` is None for a report outside a workspace, which has no revisions and no index.
    """
    sections = (Section(anchor, title, tuple(filter(None, build(result)))) for anchor, title, build in _SECTIONS)
    return render(
        "report.html",
        settings,
        workspace,
        result=result,
        plan=result.plan,
        summary=summary,
        history=history,
        headline=headline(result),
        figures=key_figures(result),
        sections=[section for section in sections if section.blocks],
        inputs=record.inputs(result),
        downloads={name: _link(name, content) for name, content in tables.items()},
        severities=SEVERITIES,
    )


def _link(name: str, content: bytes) -> str:
    """Return the link to a table: a small one is embedded in the page, and a large one is the file beside it."""
    return data_uri(content, _XLSX if name == WORKBOOK else "text/csv") if len(content) <= _EMBEDDED_BYTES else name


def summarise(result: LotResult, language: str) -> Summary:
    """Gather the facts about a lot that the index shows, with its sentences in `language`."""
    plan, b10 = result.plan, result.life.b10
    serious = [finding for finding in result.findings if finding.severity != "info"]
    blockers = sum(finding.severity == "blocker" for finding in serious)
    moments = [file.last_time for file in result.inputs if file.role == "lot" and file.last_time is not None]
    age = longest_exposure(result)
    return Summary(
        lot=plan.lot,
        release=VERSION,
        verdict=result.verdict,
        title=plan.title,
        product=plan.product,
        remark=serious[0].message.text(language) if serious else None,
        blockers=blockers,
        warnings=len(serious) - blockers,
        units=sum(leg.units for leg in result.legs.values()),
        failures=sum(leg.failures for leg in result.legs.values()),
        progress=progress(result),
        finish=expected_finish(result),
        last_data=max((f"{moment:%Y-%m-%d %H:%M}" for moment in moments), default=None),
        age=age.text(language) if age else None,
        time_unit=plan.time_unit,
        conditions=stated_conditions(result).text(language),
        confidence=plan.life.confidence,
        b10=b10.value,
        b10_lower=b10.lower,
        b10_upper=b10.upper,
        b10_required=required_b10(result.plan),
    )
