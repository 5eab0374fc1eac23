"""A backtest's result as text for a terminal."""

from collections.abc import Iterator
from typing import Any

from models.forecast import FORECASTS
from models.watchlist.levels import observed_like
from reports.plain_text import wrapped
from reports.sentences.events import event_name
from reports.terminal.table import plain_table
from reports.words import Words
from wording import Message

QUESTIONS = ("distress", "petitions", "lasting", "halt", "loss")


def backtest_text(result: dict[str, Any], t: Words) -> str:
    return "\n\n".join(_sections(result, t))


def issued_text(issued: dict[str, Any], result: dict[str, Any], t: Words) -> str:
    """How the home's own lists turned out, beside the backtest's `result`."""
    span = {"first": t.date(issued["first_as_of"]), "last": t.date(issued["last_as_of"])}
    notes = [f"{t('record.issued')}.", t("record.issued_note", lists=issued["lists"], **span)]
    if issued["backdated"]:
        notes.append(t("record.backdated", lists=issued["backdated"]))
    header = [t(f"record.{column}") for column in ("tier", "rows", "predicted", "observed", "in_backtest")]
    rows = [
        [each["tier"], each["rows"], *_rates(each).values(), _figure(backtested, ".1%")]
        for each in issued["tiers"]
        for backtested in [observed_like(each, result.get("tiers", ()))]
    ]
    return f"{wrapped(' '.join(notes))}\n{plain_table(header, rows)}"


def skipped_messages(skipped: list[dict[str, Any]]) -> list[Message]:
    return [
        Message("backtest.skipped", model=each["model"], when=_days(each["dates"]), reason=each["reason"])
        for each in skipped
    ]


def _sections(result: dict[str, Any], t: Words) -> Iterator[str]:
    yield t("backtest.span", **result)
    if quarters := result["quarters_without_notations"]:
        yield wrapped(t("record.without_notations", quarters=quarters))
    by_model = {each["model"]: each for each in result["models"]}
    forecast_of = {outcome.name: model.name for model in FORECASTS for outcome in model.outcome.with_parts}
    for question in QUESTIONS:
        title, forecast = t(f"backtest.questions.{question}"), forecast_of[question]
        measured = {model: each[question] for model, each in by_model.items() if each.get(question)}
        if not measured:
            if any(question in each for each in by_model.values()):
                yield f"{title}: {t('record.no_events')}"
            continue
        yield f"{title}\n{_table([_model_row(*each) for each in measured.items()])}"
        if (own := measured.get(forecast)) and own["calibration"]:
            yield _table([_band_row(forecast, band) for band in own["calibration"]])
        if same := by_model.get(forecast, {}).get("beside_forecast"):
            yield wrapped(t("backtest.beside_forecast", question=question, **same))
        if contest := by_model.get(forecast, {}).get("contest"):
            yield _contest(contest, t)
    yield wrapped(t("backtest.key"))
    if result["tiers"]:
        yield f"{t('record.tiers')}\n{_tier_table(result, t)}"
        if stayed := result["still_in_distress"]:
            yield t("record.still_in_distress", share=t.percent(stayed["observed"]))
        yield _missed(result["missed"], t) if result["missed"] else t("record.no_misses")
    if result["skipped"]:
        yield "\n".join(wrapped(t.message(each)) for each in skipped_messages(result["skipped"]))
    yield wrapped(t("backtest.limits"))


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


def _contest(contest: dict[str, Any], t: Words) -> str:
    ranked = sorted(contest["table"].items(), key=lambda entry: entry[1]["log_loss"])
    rows = [[name, f"{marks['log_loss']:.3f}", f"{marks['auc']:.3f}"] for name, marks in ranked]
    text = t("backtest.contest", **contest)
    if contest["lacking_torch"]:
        text += f" {t('backtest.lacking_torch', **contest)}"
    return f"{wrapped(text)}\n{plain_table(['entrant', 'log loss', 'AUC'], rows)}"


def _tier_table(result: dict[str, Any], t: Words) -> str:
    def row(label: str, each: dict[str, Any]) -> list[Any]:
        sizes = f"{each['firms_per_quarter']:.0f}", each["rows"], each["unknown"]
        return [label, *sizes, *_rates(each).values()]

    rows = []
    for tier in result["tiers"]:
        rows.append(row(tier["tier"], tier))
        by_rule = (each for each in result["rules"] if each["tier"] == tier["tier"])
        rows += [row("- " + t(f"record.rules.{each['rule']}"), each) for each in by_rule]
    header = ["tier", "firms a quarter", "rows", "fate unknown", "predicted", "fell into distress"]
    return plain_table(header, rows)


def _missed(events: list[dict[str, Any]], t: Words) -> str:
    header = [t(f"record.{column}") for column in ("event_on", "highest", "firm", "event")]
    rows = [
        [
            each["event_on"],
            t.percent(each["highest_probability"], 1),
            each["ticker"],
            event_name(each["event"], t),
        ]
        for each in events
    ]
    return f"{t('record.misses')}. {t('record.misses_note')}\n{plain_table(header, rows)}"


def _days(dates: list[str]) -> str:
    first, last = dates[0], dates[-1]
    return first if first == last else Message("backtest.dates", count=len(dates), first=first, last=last)


def _figure(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)
