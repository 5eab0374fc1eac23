"""Reads a what-if as it was typed, and judges a firm again under it."""

from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from extractors.typed import currency_of, parse_typed_number
from flows.errors import Refusal
from flows.home import Home
from models.watchlist.banks import Firm
from reports.terminal.check import Supposed
from wording import Message

if TYPE_CHECKING:
    import pandas as pd

SMALLEST_ISSUE = 1e-5  # of total assets: any less was meant in millions or billions
LARGEST_ISSUE = 1000


class TypedScenario(NamedTuple):
    revenue: str | None = None
    rupiah: str | None = None
    rights_issue: str | None = None

    @property
    def is_given(self) -> bool:
        return self != TypedScenario()


def suppose(snapshot: "pd.DataFrame", typed: TypedScenario, home: Home, models_as_of: date) -> Supposed:
    """The one firm of `snapshot` as it stands and as changed, with all that was assumed."""
    import pandas as pd

    from flows.steps.score.judging import champions
    from models.watchlist import what_if
    from models.watchlist.judging import judge
    from warehouse.frames import as_rows

    [firm], t = as_rows(snapshot), home.voice
    if firm["total_equity"] is None or not firm["total_assets"]:
        raise Refusal(Message("what_if.refused.no_statement"))
    scenario = what_if.Scenario(
        _revenue(typed.revenue, firm), _rupiah(typed.rupiah, firm), _issue(typed.rights_issue, firm)
    )
    assumptions = []
    if typed.revenue is not None:
        margin = what_if.margin(snapshot).item()
        key = "what_if.own_margin" if (firm["gross_margin"] or 0) > 0 else "what_if.assumed_margin"
        profit = t.money(abs(firm["revenue_ttm"] * scenario.revenue * margin), firm["currency"])
        way = "what_if.revenue_falls" if scenario.revenue < 0 else "what_if.revenue_rises"
        assumptions.append(
            t(
                way,
                change=t.percent(abs(scenario.revenue), 1),
                amount=profit,
                margin=t(key, margin=t.percent(margin)),
            )
        )
    if typed.rupiah is not None and firm["currency"] != "IDR":
        assumptions.append(t("what_if.reports_in_dollars"))
    elif typed.rupiah is not None:
        loans, loss = firm["foreign_loans"], what_if.exchange_loss(firm["foreign_loans"], scenario.rupiah)
        figures = {
            "loans": t.money(loans, "IDR"),
            "amount": t.money(abs(loss), "IDR"),
            "day": t.date(firm["loans_period_end"]),
        }
        way = "what_if.rupiah_falls" if scenario.rupiah < 0 else "what_if.rupiah_rises"
        assumptions.append(
            f"{t(way, change=t.percent(abs(scenario.rupiah), 1), **figures)} {t('what_if.loans_alone')}"
        )
    if typed.rights_issue is not None:
        assumptions.append(t("what_if.rights_issue", amount=t.money(scenario.rights_issue, firm["currency"])))
    if firm["carried_from"]:
        assumptions.append(t("what_if.carried", day=t.date(firm["carried_from"])))

    both = pd.concat([snapshot, what_if.changed(snapshot, *scenario)], ignore_index=True)
    before, after = judge(both, {"forecast": champions(home, models_as_of)["forecast"]})
    return Supposed(before, after, [*assumptions, t("what_if.all_else")])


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


def _revenue(text: str | None, firm: Firm) -> float:
    if text is None:
        return 0
    change = _fraction("--if-revenue", text, most=1000)
    if firm["is_financial"] or not firm["revenue_ttm"]:
        raise Refusal(Message("what_if.refused.no_revenue"))
    return change


def _rupiah(text: str | None, firm: Firm) -> float:
    if text is None:
        return 0
    if (change := _fraction("--if-rupiah", text, most=100)) == -1:
        raise Refusal(Message("what_if.refused.worthless"))
    if firm["currency"] == "IDR" and firm["foreign_loans"] is None:
        raise Refusal(Message("what_if.refused.no_loans"))
    return change


def _issue(text: str | None, firm: Firm) -> float:
    if text is None:
        return 0
    try:
        amount = parse_typed_number(text, None)
    except ValueError as error:
        raise Refusal(Message("about", subject="--if-rights-issue", message=error)) from None
    if (named := currency_of(text)) and named != firm["currency"]:
        if not firm["idr_per_usd"]:
            raise Refusal(Message("what_if.refused.no_rate", currency=firm["currency"]))
        amount *= firm["idr_per_usd"] if named == "USD" else 1 / firm["idr_per_usd"]
    if not SMALLEST_ISSUE <= amount / firm["total_assets"] <= LARGEST_ISSUE:
        raise Refusal(
            Message(
                "what_if.refused.issue_size",
                text=text,
                currency=firm["currency"],
                assets=firm["total_assets"],
            )
        )
    return amount
