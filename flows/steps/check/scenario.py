"""Reads a what-if as it was typed, and judges a firm again under it."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from extractors.typed import currency_of, parse_typed_number
from flows.errors import Refusal, refusing
from flows.home import Home
from models.watchlist.banks import Firm
from models.watchlist.figure import day_of, figure
from models.watchlist.verdict import Verdict
from reports.sentences.verdict import tier_name
from reports.terminal.check import Supposed
from reports.words import Words
from wording import Message

if TYPE_CHECKING:
    import pandas as pd

    from models.lifecycle.versions import Version

SMALLEST_ISSUE = 1e-5  # of total assets: any less was meant in millions or billions
LARGEST_ISSUE = 1000


class TypedScenario(NamedTuple):
    revenue: str | None = None
    rupiah: str | None = None
    rights_issue: str | None = None

    @property
    def is_given(self) -> bool:
        return self != TypedScenario()


def versions_to_suppose(
    home: Home, as_of: date, listed: Mapping[str, str | None]
) -> "dict[str, Version | None]":
    """By model, the `listed` version, so that a what-if starts from the verdict beside it. Else the one in use."""
    from flows.home.model_store import load_for_use
    from flows.steps.score.judging import champions
    from models.forecast import FORECASTS
    from models.lifecycle.versions import UnreadableVersion

    found: dict[str, Version | None] = {}
    for model in FORECASTS:
        if version := listed.get(model.name):
            try:
                found[model.name] = load_for_use(home, model, version)
            except UnreadableVersion as error:
                home.voice.say(Message("versions.what_if", model=model.name, id=version, fault=error.args[0]))
    in_use = champions(home, as_of) if len(found) < len(listed) else {}
    return {name: found.get(name) or in_use[name] for name in listed}


def suppose(
    snapshot: "pd.DataFrame", typed: TypedScenario, home: Home, models_as_of: date, version: str | None = None
) -> Supposed:
    """The one firm of `snapshot` as it stands and as changed, with all that was assumed.

    `version` is that of the forecast behind its verdict.
    """
    import pandas as pd

    from models.watchlist import what_if
    from models.watchlist.judging import judge
    from models.watchlist.placement import plain_rows

    [firm], t = plain_rows(snapshot, snapshot.columns), home.voice
    if firm["total_equity"] is None or not firm["total_assets"]:
        raise Refusal(Message("what_if.refused.no_statement"))
    scenario = what_if.Scenario(
        revenue_shock(typed.revenue, firm), rupiah_shock(typed.rupiah, firm), _issue(typed.rights_issue, firm)
    )
    cases = [
        what_if.changed(rows, *scenario) for rows in (snapshot, what_if.at_best(snapshot, scenario.rupiah))
    ]
    forecast = versions_to_suppose(home, models_as_of, {"forecast": version})
    before, after, best = judge(pd.concat([snapshot, *cases], ignore_index=True), forecast)

    said, currency = [], firm["currency"]
    if typed.revenue is not None:
        share = what_if.margin(snapshot).item()
        given_on = figure("gross_margin", share, firm).day
        own = "own" if given_on == day_of(firm["period_end"]) else "earlier"
        whose = own if what_if.has_own_margin(snapshot).item() else "assumed"
        margin = t(f"what_if.{whose}_margin", margin=t.percent(share), day=given_on)
        profit = t.money(abs(firm["revenue_ttm"] * scenario.revenue * share), currency)
        said.append(_moved("revenue", scenario.revenue, t, amount=profit, margin=margin))
    if typed.rupiah is not None:
        growth = what_if.debt_growth(snapshot, scenario.rupiah).item()
        said += _of_debt(firm, scenario.rupiah, growth, best, t)
    if typed.rights_issue is not None:
        said.append(t("what_if.rights_issue", amount=t.money(scenario.rights_issue, currency)))
    if firm["in_default_since"]:
        said.append(t("what_if.in_default", day=t.date(firm["in_default_since"])))
    if firm["carried_from"]:
        said.append(t("what_if.carried", day=t.date(firm["carried_from"])))
    return Supposed(before, after, [*said, t("what_if.all_else")])


def _moved(what: str, change: float, t: Words, **figures: str) -> str:
    way = "falls" if change < 0 else "rises"
    return t(f"what_if.{what}_{way}", change=t.percent(abs(change), 1), **figures)


def _of_debt(firm: Firm, change: float, growth: float, best: Verdict, t: Words) -> Iterator[str]:
    """What is known to move with the rupiah, then both ends for the debt whose currency is not known."""
    side = "foreign" if firm["currency"] == "IDR" else "rupiah"
    said, effect = [_moved("rupiah", change, t)], "loss" if growth > 0 else "gain"

    def money(amount: float) -> str:
        return t.money(abs(amount), firm["currency"])

    def amounts(kind: str) -> dict[str, str]:
        debt, bonds = firm[f"{kind}_debt"], firm[f"{kind}_bonds"]
        mix = "loans" if not bonds else "bonds" if money(bonds) == money(debt) else "both"
        named = t(f"what_if.debt.{mix}", debt=money(debt), bonds=money(bonds))
        return {"debt": named, "amount": money(debt * growth)}

    if side == "rupiah":
        said.append(t("what_if.reports_in_dollars"))
    if firm["borrowings"] is None:
        yield " ".join([*said, t("what_if.debt.not_on_hand")])
        return
    told = {"day": t.date(firm["borrowings_period_end"]), "side": t(f"what_if.debt.{side}")}
    if firm["exposed_debt"]:
        said.append(t(f"what_if.debt.{effect}", **amounts("exposed"), **told))
    elif not firm["borrowings"]:
        said.append(t("what_if.debt.none", day=told["day"]))
    elif not firm["unplaced_debt"]:
        said.append(t("what_if.debt.none_exposed", debt=money(firm["borrowings"]), **told))
    if firm["unplaced_debt"]:
        chance = "" if best.probability is None else f", {t.probability(best.probability)}"
        other = tier_name(best, t) + chance
        said.append(t(f"what_if.debt.unknown_{effect}", **amounts("unplaced"), **told, other=other))
    if firm["may_hide_debt"]:
        said.append(t("what_if.debt.may_be_more"))
    yield " ".join(said)
    if day_of(firm["borrowings_period_end"]) != day_of(firm["period_end"]):
        yield t("what_if.debt.earlier", day=t.date(firm["period_end"]))
    yield t("what_if.debt.alone")


def _fraction(option: str, text: str, most: float) -> float:
    bare = text.strip().removesuffix("%").strip().replace("\u2212", "-").replace(",", ".")
    try:
        percent = float(bare)
    except ValueError:
        raise Refusal(Message("what_if.refused.no_percentage", option=option, text=text)) from None
    if 0 < abs(percent) < 1 and "%" not in text:
        raise Refusal(Message("what_if.refused.ambiguous", option=option, text=text))
    if not -100 <= percent <= most:
        raise Refusal(Message("what_if.refused.out_of_range", option=option, text=text, most=most))
    return percent / 100


def revenue_change(text: str) -> float:
    return _fraction("--if-revenue", text, most=1000)


def rupiah_change(text: str) -> float:
    if (change := _fraction("--if-rupiah", text, most=100)) == -1:
        raise Refusal(Message("what_if.refused.worthless"))
    return change


def revenue_shock(text: str | None, firm: Firm) -> float:
    if text is None:
        return 0
    change = revenue_change(text)
    if firm["is_financial"] or not firm["revenue_ttm"]:
        raise Refusal(Message("what_if.refused.no_revenue"))
    return change


def rupiah_shock(text: str | None, firm: Firm) -> float:
    if text is None:
        return 0
    change = rupiah_change(text)
    if firm["is_financial"]:
        raise Refusal(Message("what_if.refused.financial"))
    # A weaker rupiah can only shrink the debt in accounts that are kept in dollars.
    if firm["borrowings"] is None and (firm["currency"] == "IDR" or change > 0):
        raise Refusal(Message("what_if.refused.no_debt"))
    return change


def _issue(text: str | None, firm: Firm) -> float:
    if text is None:
        return 0
    with refusing(ValueError, about="--if-rights-issue"):
        amount = parse_typed_number(text, None)
    if (named := currency_of(text)) and named != firm["currency"]:
        if not firm["idr_per_usd"]:
            raise Refusal(Message("what_if.refused.no_rate", currency=firm["currency"]))
        amount *= firm["idr_per_usd"] if named == "USD" else 1 / firm["idr_per_usd"]
    if not SMALLEST_ISSUE <= amount / firm["total_assets"] <= LARGEST_ISSUE:
        currency, assets = firm["currency"], firm["total_assets"]
        raise Refusal(Message("what_if.refused.issue_size", text=text, currency=currency, assets=assets))
    return amount
