"""Define the settings in a workspace's relpipe.yaml."""

from typing import Annotated, Any, Literal

from pydantic import Field

from relpipe.plan.fields import Seconds, Section
from relpipe.plan.legs import Zone
from relpipe.readers.table import DateOrder, ReadOptions


class Lab(Section):
    name: str | None = None
    logo: str | None = None
    """A PNG, JPEG or SVG file, relative to the workspace."""
    sign_off: tuple[str, ...] = ()
    """The roles that sign a report, such as Prepared by."""


class Dask(Section):
    workers: Annotated[int, Field(ge=1)] | None = None
    """The size of a local cluster."""
    address: str | None = None
    """A running scheduler whose workers see the workspace at the same path."""


class Settings(Section):
    timezone: Zone | None = None
    """The lab's zone. Left out, timestamps are taken as written, with no daylight saving."""
    date_order: DateOrder | None = None
    """Settles dates such as 03/04/2026."""
    decimal: Literal[".", ","] | None = None
    """Settles numbers such as 1,234."""
    encoding: str | None = None
    """Settles text that is not Unicode, such as cp949."""
    formats: tuple[dict[str, Any], ...] = ()
    """Descriptions of files that cannot be guessed."""
    language: Literal["en", "ko"] = "en"
    lab: Lab = Lab()
    templates: str | None = None
    """A folder, relative to the workspace, whose templates replace the built-in ones of the same name."""
    nightly: str = "0 2 * * *"
    """When the nightly run starts, as cron."""
    host: str = "127.0.0.1"
    """The address that the reports are served on."""
    port: Annotated[int, Field(ge=1, le=65535)] = 8470
    webhook: str | None = None
    """A URL that is told of a changed verdict, a new failure or a log gone quiet."""
    quiet_after: Seconds = 86400.0
    """How long a running lot's logs may be silent."""
    dask: Dask | None = None

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions(self.date_order, self.decimal, self.encoding, self.formats)
