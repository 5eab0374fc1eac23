"""Takes what is private out of a message or an error, before it leaves the home.

A home that follows firms holds reports of those firms, perhaps of no others, and statements from brokers. So there
a message keeps its own words, but an argument only if it is listed here: the run's own dates, counts and names.
"""

import re
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from flows.errors import system_cause
from flows.home import Home
from flows.settings import Settings, load_settings
from flows.settings.alerts import OPERATOR, PORTFOLIO
from flows.steps.alert.sending import destinations
from flows.steps.pulse import read_pulse
from models.watchlist.moves import ADDED_DATA
from models.watchlist.tiers import UNSCORED
from models.watchlist.verdict import Verdict
from reports.plain_text import on_one_line
from reports.portfolio.needs import ADDRESSES
from warehouse.copies import Copies
from wording import Message, message_of

# By the first part of a message's key.
OF_HOLDINGS = {"follow", "holdings", "holdings_file", "trades", "portfolio"}
OF_THE_RUN = {
    "age", "columns", "delivery", "drift", "fetch", "ingest", "job", "journal", "progress", "pull", "run_date",
    "training", "warehouse_file",
}  # fmt: skip
# Arguments of those, which hold names from the code or the calendar.
NAMING_NO_FIRM = {
    "code", "column", "destination", "host", "hosts", "kind", "label", "line", "lines", "measure", "model", "models",
    "month", "part", "period", "subjects", "variable", "version", "year",
}  # fmt: skip
DAY = re.compile(r"\d{4}-\d\d-\d\d")
ADDRESS = re.compile(r"(?<![\w+.-])[\w+.-]+://\S+|(?<!\S)\S+@\S+")
PART_OF_A_URL = re.compile(r"[\w-]{6,}(?![\w-]*(?:://|=))")  # but for its scheme and its options' names
LONGEST_ARGUMENT = 500
CROWD = 10  # firms for each that is followed, among which it does not stand out


class Discretion:
    def __init__(self, home: Home) -> None:
        """Neither fails nor changes the home. Settings that cannot be read may name firms."""
        self.settings, is_unknown = Settings(alerts=read_pulse(home).alerts), True
        with suppress(Exception):
            self.settings, is_unknown = load_settings(home), False
        alerts = self.settings.alerts
        self._holdings = (home.holdings, Copies(home.warehouse).holdings)
        self._names_firms = is_unknown or bool(alerts.with_named(()))
        self._places = {each.name: place for place, each in enumerate(alerts.subscribers, 1)}
        self._own_files = {str(path) for path in (home.root, home.settings, home.inbox, home.warehouse)}
        variables = [alerts.operator_urls_env, alerts.portfolio_urls_env]
        variables += [each.urls_env for each in alerts.subscribers]
        urls = [each.url for variable in variables for each in destinations(variable)]
        # An error may quote a token or a chat's id without the rest of its URL.
        parts = PART_OF_A_URL.findall(" ".join([*urls, alerts.heartbeat_url or ""]))
        self._secrets = sorted(set(parts), key=len, reverse=True)
        self._withheld = Message("journal.withheld")

    @property
    def follows_firms(self) -> bool:
        return self._names_firms or any(map(Path.exists, self._holdings))

    def __call__(self, text: str) -> str:
        """A message stays one, so that it can still be put into a language."""
        discreet: str = self._argument(text, "", "")
        return discreet

    def recipient(self, name: str) -> Message:
        """A subscriber's name may be a person's, or their address."""
        if name in self._places:
            return Message("journal.to.subscriber", place=self._places[name])
        return Message(f"journal.to.{name if name in (OPERATOR, PORTFOLIO) else 'former'}")

    def error(self, error: BaseException) -> str:
        if isinstance(words := message_of(error), Message):
            return self(words)
        if isinstance(error, OSError) and error.errno:
            return system_cause(error)
        kind = type(error).__name__
        return Message("about", subject=kind, message=self(words)) if words else kind

    def _message(self, message: Message) -> Message:
        family = message.key.partition(".")[0]
        if message.arguments and (family in OF_HOLDINGS or message.key == "concerns.unmatched"):
            return Message("journal.of_holdings")
        if family == "digits" and self.follows_firms:
            return self._withheld
        arguments = {name: self._argument(value, name, family) for name, value in message.arguments.items()}
        if "recipient" in arguments:
            arguments["recipient"] = self.recipient(message.arguments["recipient"])
        if family == "concerns" and "name" in arguments:
            arguments["name"] = self.recipient(message.arguments["name"])
        return Message(message.key, **arguments)

    def _argument(self, value: Any, name: str, family: str) -> Any:
        if isinstance(value, Message):
            return self._message(value)
        if isinstance(value, list):
            kept = [self._argument(each, name, family) for each in value]
            return [self._withheld] if kept and all(each is self._withheld for each in kept) else kept
        if not isinstance(value, str) or DAY.fullmatch(value):  # a filing's would tell whose it is
            is_open = not value or family in OF_THE_RUN or name == "count" or not self.follows_firms
            return value if is_open else self._withheld
        if not value or value in self._own_files or value in ADDRESSES.values():
            return value
        is_open = name in ("currency", "model") or (family in OF_THE_RUN and name in NAMING_NO_FIRM)
        return self._without_addresses(value) if is_open or not self.follows_firms else self._withheld

    def _without_addresses(self, text: str) -> str:
        for secret in self._secrets:
            text = text.replace(secret, "…")
        return on_one_line(ADDRESS.sub("…", text)[:LONGEST_ARGUMENT])


def standing_out(now: Sequence[Verdict], before: Sequence[Verdict], followed: int) -> Callable[[str], bool]:
    """Which tickers not to name: a few firms with scores, or with new reports, are likely to be those followed.

    Who is followed plays no part in it, since a name that was left out would tell as much as one that was given.
    """
    crowd = CROWD * max(followed, 2)
    if sum(each.tier != UNSCORED for each in now) < max(crowd, len(now) / 2):
        return lambda _: True
    filings = {each.ticker: each.filing_id for each in before}
    renewed = {each.ticker for each in now if each.filing_id != filings.get(each.ticker)}
    return lambda ticker: ticker in renewed and len(renewed) < crowd


def found_by_looking_back(now: Sequence[Verdict]) -> set[str]:
    """Tickers that moved on old facts. Those are fetched for followed firms alone, whatever the pull's scope."""
    return {each.ticker for each in now if each.cause == ADDED_DATA}


def places_in_code(error: BaseException) -> str:
    """Its traceback, which quotes code but no values, without the error's words."""
    return "".join(traceback.format_tb(error.__traceback__)).rstrip()
