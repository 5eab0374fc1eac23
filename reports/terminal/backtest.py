"""A backtest's result as text for a terminal."""

from collections.abc import Iterator
from typing import Any

from models.forecast import FORECASTS
from reports.plain_text import wrapped
from reports.terminal.table import plain_table
from wording import Message

TITLES = {
    "distress": "Any distress (B, M, E, D or negative equity)",
    "petitions": "Court petitions (B or M) alone",
    "lasting": "Lasting distress: without the notations that were lifted within 90 days",
    "halt": "A halt of 60 trading days or more",
    "loss": "A net loss or negative equity in the next annual report",
}
RULES = {"stopped_filing": "stopped filing", "opinion": "audit opinion", "financial": "financial firms"}
EVENTS = {
    "B": "bankruptcy petition",
    "M": "moratorium petition",
    "E": "negative equity",
    "D": "audit disclaimer",
    "negative_equity": "negative equity",
    "forced_exit": "forced delisting",
}
KEY = (
    "interval: 95%, from resampling firms. AP: average precision. top tenth: share of the positives that "
    "were in the riskiest tenth of their quarter. warned: events whose firm was in that tenth beforehand. "
    "months: the median time from then to the event. Only the forecasts give probabilities; the "
    "others are fitted to their scores on the outcomes known at each date."
)
LIMITS = (
    "Few firms are behind these figures, so treat small differences as noise. Delisted firms that the "
    "warehouse lacks flatter every model, and a filing with no known publication date has an estimated one."
)


def backtest_text(result: dict[str, Any]) -> str:
    return "\n\n".join(_sections(result))


def skipped_messages(skipped: list[dict[str, Any]]) -> list[Message]:
    return [
        Message("backtest.skipped", model=each["model"], when=_days(each["dates"]), reason=each["reason"])
        for each in skipped
    ]


def _sections(result: dict[str, Any]) -> Iterator[str]:
    yield (
        f"{result['quarters']} quarter ends from {result['first_as_of']} to {result['last_as_of']}, "
        f"with outcomes to {result['outcomes_to']}."
    )
    if result["quarters_without_notations"]:
        yield wrapped(
            f"Notations do not cover the year after {result['quarters_without_notations']} of them; "
            "there, newly published negative equity stands in for distress."
        )
    by_model = {each["model"]: each for each in result["models"]}
    forecast_of = {outcome.name: model.name for model in FORECASTS for outcome in model.outcome.with_parts}
    for question, title in TITLES.items():
        measured = {model: each[question] for model, each in by_model.items() if each.get(question)}
        if not measured:
            if any(question in each for each in by_model.values()):
                yield f"{title}: nothing to measure, for lack of events."
            continue
        yield f"{title}\n{_table([_model_row(*each) for each in measured.items()])}"
        if (own := measured.get(forecast_of[question])) and own["calibration"]:
            yield _table([_band_row(forecast_of[question], band) for band in own["calibration"]])
        owner = by_model.get(forecast_of[question], {})
        if same := owner.get("beside_forecast"):
            yield (
                f"On the {same['rows']} rows that both scored, the AUC is {same['auc']:.3f} for {question} "
                f"and {same['rival']:.3f} for the distress forecast."
            )
        if contest := owner.get("contest"):
            yield _contest(contest)
    yield wrapped(KEY)
    if result["tiers"]:
        yield f"The tiers, with every firm in them\n{_tier_table(result)}"
        if stayed := result["still_in_distress"]:
            yield f"Of the firms in distress, {stayed['observed']:.0%} were still there a year later, or forced out."
        yield _missed(result["missed"])
    if result["skipped"]:
        yield "\n".join(map(wrapped, skipped_messages(result["skipped"])))
    yield wrapped(LIMITS)


def _table(rows: list[dict[str, Any]]) -> str:
    return plain_table(list(rows[0]), [list(row.values()) for row in rows])


def _model_row(model: str, each: dict[str, Any]) -> dict[str, Any]:
    return {
        "model": model,
        **{count: each[count] for count in ("rows", "positives", "firms")},
        "AUC": f"{each['auc']:.3f}",
        "interval": f"{each['auc_low']:.2f}-{each['auc_high']:.2f}",
        "AP": f"{each['average_precision']:.3f}",
        "top tenth": f"{each['top_tenth']:.0%}",
        "Brier": _figure(each["brier"], ".4f"),
        **_rates(each),
        "warned": f"{each['events_warned']} of {each['events']}",
        "months": _figure(each["months_of_warning"], ".1f"),
    }


def _band_row(model: str, band: dict[str, Any]) -> dict[str, Any]:
    span = f"{band['from']:.0%} to {band['to']:.0%}"
    return {f"{model}'s calibration": span, "rows": band["rows"], **_rates(band)}


def _rates(each: dict[str, Any]) -> dict[str, str]:
    return {rate: _figure(each[rate], ".1%") for rate in ("predicted", "observed")}


def _contest(contest: dict[str, Any]) -> str:
    ranked = sorted(contest["table"].items(), key=lambda entry: entry[1]["log_loss"])
    rows = [[name, f"{marks['log_loss']:.3f}", f"{marks['auc']:.3f}"] for name, marks in ranked]
    text = f"The last contest, on {contest['held_on']}, was judged on {contest['rows']} rows "
    text += f"of firms that no entrant saw. In use: {' and '.join(contest['winners'])}."
    if contest["lacking_torch"]:
        text += f" Not entered, for lack of PyTorch: {', '.join(contest['lacking_torch'])}."
    return f"{wrapped(text)}\n{plain_table(['entrant', 'log loss', 'AUC'], rows)}"


def _tier_table(result: dict[str, Any]) -> str:
    def row(label: str, each: dict[str, Any]) -> list[Any]:
        sizes = f"{each['firms_per_quarter']:.0f}", each["rows"], each["unknown"]
        return [label, *sizes, *_rates(each).values()]

    rows = []
    for tier in result["tiers"]:
        rows.append(row(tier["tier"], tier))
        by_rule = (each for each in result["rules"] if each["tier"] == tier["tier"])
        rows += [row(f"- by rule: {RULES[each['rule']]}", each) for each in by_rule]
    header = ["tier", "firms a quarter", "rows", "fate unknown", "predicted", "fell into distress"]
    return plain_table(header, rows)


def _missed(events: list[dict[str, Any]]) -> str:
    if not events:
        return "The forecast missed no event: each firm was flagged beforehand."
    rows = [
        {
            "date": each["event_on"],
            "ticker": each["ticker"],
            "event": EVENTS[each["event"]],
            "highest probability": f"{each['highest_probability']:.1%}",
            "name": each["name"],
        }
        for each in events
    ]
    return f"Events that the forecast missed: the firm was clear at each quarter end before\n{_table(rows)}"


def _days(dates: list[str]) -> str:
    first, last = dates[0], dates[-1]
    return first if first == last else Message("backtest.dates", count=len(dates), first=first, last=last)


def _figure(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)
