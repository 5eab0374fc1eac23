"""Which firms a subscriber follows, and which of their changes are news."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from extractors.sectors import english_sector, sector_key
from models.watchlist.tiers import TIERS
from reports.alerts.digest import Move

Firm = dict[str, Any]  # a row of the watchlist


class Interest(NamedTuple):
    tickers: tuple[str, ...]
    sectors: tuple[str, ...]
    lowest_tier: str

    def follows(self, firm: Firm) -> bool:
        is_in_sector = _key(firm["sector"] or "") in map(_key, self.sectors)
        return not (self.tickers or self.sectors) or firm["ticker"] in self.tickers or is_in_sector

    def unmatched(self, firms: list[Firm]) -> list[str]:
        """A misspelt ticker or sector would otherwise look like good news for ever."""
        known = {firm["ticker"] for firm in firms} | {_key(firm["sector"] or "") for firm in firms}
        unknown = [ticker for ticker in self.tickers if ticker not in known]
        return unknown + [sector for sector in self.sectors if _key(sector) not in known]

    def moves(self, firms: list[Firm], told: dict[str, Any]) -> Iterator[Move]:
        for firm in filter(self.follows, firms):
            ticker, tier, before = firm["ticker"], firm["tier"], told.get("tiers", {}).get(firm["ticker"])
            is_news = _reaches(tier, self.lowest_tier)
            if _reaches(before, told.get("lowest_tier")):
                is_news = tier != before and (is_news or _reaches(before, self.lowest_tier))
            if is_news:
                was, why = before if tier != before else None, json.loads(firm["reason_details"] or "[]")
                yield Move(ticker, firm["name"], tier, was, firm["probability"], why, ticker in self.tickers)

    def knowledge(self, firms: list[Firm]) -> dict[str, Any]:
        tiers = {firm["ticker"]: firm["tier"] for firm in filter(self.follows, firms) if firm["tier"]}
        return {"tiers": tiers, "lowest_tier": self.lowest_tier}


def _key(sector: str) -> str:
    return sector_key(english_sector(sector))


def _reaches(tier: str | None, lowest: str | None) -> bool:
    return tier is not None and lowest is not None and TIERS.index(tier) <= TIERS.index(lowest)
