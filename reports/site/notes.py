"""What a firm's page shows from the notes and cover of its filings, and of its listed group."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from models.watchlist.verdict import Check, Verdict
from reports.sentences import checks
from reports.words import Words

Row = dict[str, Any]

WORDS_OF_ANY_AUDITOR = {"kap", "kantor", "akuntan", "publik", "dan", "and", "rekan", "partners", "amp"}


@dataclass
class Notes:
    facts: Row = field(default_factory=dict)
    checked: tuple[Check, ...] = ()
    loans: list[Row] = field(default_factory=list)  # the largest first
    receivables: list[Row] = field(default_factory=list)
    gaps: list[Row] = field(default_factory=list)  # notes that are empty, or do not add up
    owners: list[Row] = field(default_factory=list)
    holdings: list[Row] = field(default_factory=list)
    debtors: list[Row] | None = None  # flagged firms that owe this bank; None if no filing names it
    linked: tuple[str, ...] = ()  # the firms named here that have a page

    def checks_made(self, t: Words) -> list[checks.Worded]:
        return checks.made(self.checked, t)

    def checks_not_made(self, t: Words) -> list[str]:
        return checks.not_made(self.checked, t)

    @property
    def earlier_auditor(self) -> str | None:
        """Last year's auditor, unless that is this year's under another spelling."""
        now, before = (
            set(re.findall(r"[a-z]{3,}", (self.facts.get(key) or "").lower())) - WORDS_OF_ANY_AUDITOR
            for key in ("auditor", "prior_auditor")
        )
        return self.facts["prior_auditor"] if 2 * len(now & before) < len(before) else None


def notes_by_firm(
    found: Mapping[str, list[Row]], stakes: Iterable[Row], verdicts: Iterable[Verdict]
) -> dict[str, Notes]:
    """For every listed firm, from the rows of `warehouse.notes.of_market` and `warehouse.groups.owners_of`."""
    notes: dict[str, Notes] = defaultdict(Notes)
    listed = {verdict.ticker: verdict for verdict in verdicts}
    for facts in found["facts"]:
        notes[facts["ticker"]].facts = facts
    for ticker, verdict in listed.items():
        notes[ticker].checked = verdict.checks
    for kind in ("loans", "receivables", "gaps"):
        for row in found[kind]:
            getattr(notes[row["ticker"]], kind).append(row)
    for stake in stakes:
        notes[stake["ticker"]].owners.append(stake)
        notes[stake["owner"]].holdings.append(stake)
    for lender, debtors in _flagged_debtors(found["loans"], listed).items():
        notes[lender].debtors = debtors
    for each in notes.values():
        named = {loan["lender_ticker"] for loan in each.loans} | {stake["owner"] for stake in each.owners}
        named |= {row["ticker"] for row in (*each.holdings, *(each.debtors or ()))}
        each.linked = tuple(sorted(ticker for ticker in named if ticker in listed))
    return {ticker: notes[ticker] for ticker in listed}


def _flagged_debtors(loans: Iterable[Row], listed: Mapping[str, Verdict]) -> dict[str, list[Row]]:
    """By lender, the largest first. The sum is shown as a floor, so a note that does not add up is left out."""
    owed: dict[str, dict[str, Row]] = {}
    for loan in loans:
        if loan["lender_ticker"]:
            debtors, verdict = owed.setdefault(loan["lender_ticker"], {}), listed.get(loan["ticker"])
            if verdict and verdict.is_flagged and loan["adds_up"] and loan["amount_idr"]:
                about = {"ticker": verdict.ticker, "name": verdict.name, "tier": verdict.tier}
                first_loan = about | {"period_end": loan["period_end"], "owed": 0}
                debtor = debtors.setdefault(loan["ticker"], first_loan)
                debtor["owed"] += loan["amount_idr"]
    return {lender: sorted(each.values(), key=lambda row: -row["owed"]) for lender, each in owed.items()}
