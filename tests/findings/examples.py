"""The form of an example: a small lot that raises one finding when it is analysed as a user would.

The examples themselves stand in the `examples_*.py` files beside this one, each in a list named `EXAMPLES`.
"""

from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path

import relpipe


@dataclass(frozen=True)
class Lot:
    """A plan's YAML, and each file's text or bytes by its path. A chamber's logs go in a folder of its name."""

    plan: str
    files: dict = field(default_factory=dict)
    settings: str = ""

    def analyse(self, folder):
        inbox = folder / "files"
        inbox.mkdir(parents=True)
        for name, content in self.files.items():
            (inbox / name).parent.mkdir(parents=True, exist_ok=True)
            (inbox / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        (folder / "plan.yaml").write_text(self.plan, encoding="utf-8")
        if self.settings:
            (folder / "relpipe.yaml").write_text(self.settings, encoding="utf-8")
        workspace = folder if self.settings else None
        return relpipe.analyze(folder / "plan.yaml", sorted(inbox.iterdir()), workspace=workspace)


@dataclass(frozen=True)
class Example:
    """`lot` raises `code` at `severity`, in a message that contains `says`. `about` names the situation.

    A blocker must be all that keeps its lot from passing. Where that cannot be, `alone` is false and `why` gives
    the reason. `mended` is the lot after the finding's remedy: it must pass, and no longer raise the finding.
    """

    code: str
    severity: str
    about: str
    lot: Lot
    says: str = ""
    mended: Lot | None = None
    alone: bool = True
    why: str = ""

    def __str__(self):
        return f"{self.code}:{self.severity}:{self.about}"


def all_examples():
    paths = sorted(Path(__file__).parent.glob("examples_*.py"))
    return [example for path in paths for example in import_module(f"tests.findings.{path.stem}").EXAMPLES]
