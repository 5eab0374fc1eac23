"""The sections of idxwatch.toml. `init` turns each description and docstring into a comment."""

from typing import Annotated

from pydantic import Field

from flows.settings.alerts import AlertSettings
from flows.settings.inbox import InboxSettings
from flows.settings.pull import PullSettings
from flows.settings.schedule import ScheduleSettings
from flows.settings.section import AnyCase, Section, WebAddress
from wording import Language


class ExtractionSettings(Section):
    """Reading filings."""

    workers: int | None = Field(
        default=None, ge=1, examples=[4], description="Processes that read files. Unset: one a core, up to 8."
    )
    seconds_per_file: float = Field(default=300, gt=0, description="A file that takes longer is refused.")
    dask_scheduler: str | None = Field(
        default=None,
        pattern=r"^\S+$",
        examples=["tcp://127.0.0.1:8786"],
        description="A running Dask cluster to read files on during `run` and `serve`. Unset: this machine.",
    )


class SiteSettings(Section):
    """The watchlist pages."""

    url: WebAddress | None = Field(
        default=None,
        examples=["https://example.org/idxwatch/"],
        description="Where you publish the site folder. Alerts link to it.",
    )
    keep_days: int | None = Field(
        default=None,
        ge=0,
        le=36_500,
        examples=[365],
        description="Remove dated pages older than this, but for each quarter's last. "
        "Unset: keep the newest seven and each quarter's last.",
    )
    portfolio: bool = Field(
        default=False,
        description="Also put the portfolio page, with your amounts, in the site folder, where anyone who "
        "can open the site can read it.",
    )


class Settings(Section):
    language: Annotated[Language, AnyCase] = Field(
        default="en", description='Of commands, pages and alerts: "en" for English, "id" for Indonesian.'
    )
    inbox: InboxSettings = InboxSettings()
    pull: PullSettings = PullSettings()
    schedule: ScheduleSettings = ScheduleSettings()
    extraction: ExtractionSettings = ExtractionSettings()
    site: SiteSettings = SiteSettings()
    alerts: AlertSettings = AlertSettings()
