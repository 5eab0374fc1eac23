"""A firm's verdict in words. Pages, the terminal and alerts all say it through these functions."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from models.watchlist.tiers import (
    CLEAR,
    DISTRESS,
    FLAGGED,
    HIGH_FROM,
    NOTABLE_FROM,
    UNSCORED,
    WATCH_FROM,
    tier_of,
)
from reports.sentences.reasons import describe, describe_lacking
from reports.words import MISSING, Words

Row = Mapping[str, Any]

SHARES = ("wknn", "pnn", "ffnn_altman", "ffnn_ohlson", "cnn")  # their value is the bad class's share
UNNUMBERED = ("kmeans",)
FORECASTS = ("forecast", *NOTABLE_FROM)
# The step that mends each gap, the most useful first.
MENDED_BY = {
    "notations": "summary", "halts": "summary", "prices": "summary", "latest_report": "report",
    "bad_loans": "notes",
}  # fmt: skip


class OtherForecast(NamedTuple):
    name: str
    sentence: str
    reasons: list[str]
    is_notable: bool


class ModelLine(NamedTuple):
    model: str
    name: str
    value: str
    class_name: str
    warns: bool
    meaning: str


def sentence(clause: str) -> str:
    return f"{clause[:1].upper()}{clause[1:]}."


def reasons(details: Iterable[dict[str, Any]], t: Words) -> list[str]:
    return [sentence(describe(detail, t.language)) for detail in details]


def tier_meaning(tier: str, t: Words) -> str:
    return t(f"tiers.{tier}", high=t.percent(HIGH_FROM), watch=t.percent(WATCH_FROM))


def unchecked(listing: Row) -> list[str]:
    """Lists from before `unchecked` was stored say only what the forecast lacked."""
    if listing.get("unchecked") is not None:
        return listing["unchecked"]
    return [kind for kind in listing.get("lacking") or () if kind in MENDED_BY]


def is_green(listing: Row) -> bool:
    return listing["tier"] == CLEAR and not unchecked(listing) and not listing.get("held_since")


def tier_line(listing: Row, t: Words) -> str:
    return t.tier(listing["tier"]) + qualifier(listing, t)


def qualifier(listing: Row, t: Words) -> str:
    """What follows the tier's name: how old it is, and what it does not cover."""
    is_partly_clear = listing["tier"] == CLEAR and "notations" in unchecked(listing)
    opening = t("unchecked.on_accounts") if is_partly_clear else ""
    if held_since := listing.get("held_since"):
        opening += t("unchecked.held", day=t.date(held_since))
    return "; ".join([opening, *gaps(listing, t)])


def gaps(listing: Row, t: Words) -> list[str]:
    """Clauses on what was not checked, with things that were last checked on one day told together."""
    kinds, by_day = unchecked(listing), defaultdict(list)
    for kind in kinds:
        if kind != "prices":
            by_day[listing.get(f"{kind}_checked_on"), kind in ("notations", "halts")].append(
                t(f"unchecked.{kind}")
            )
    clauses = [
        t("unchecked.since" if day else "unchecked.never", kinds=t.series(names), day=t.date(day))
        for (day, _), names in by_day.items()
    ]
    if "prices" in kinds:
        day = listing.get("last_priced_on")
        clauses.append(t("unchecked.old_prices" if day else "unchecked.no_prices", day=t.date(day)))
    return clauses


def mend(listing: Row, t: Words) -> str:
    return mend_all([listing], t)


def mend_all(listings: Iterable[Row], t: Words) -> str:
    """The one step that would mend the most of these verdicts."""
    steps = Counter(filter(None, map(_step, listings)))
    return t(f"mend.{steps.most_common(1)[0][0]}") if steps else ""


def _step(listing: Row) -> str | None:
    if listing["tier"] == UNSCORED:
        return "report"
    kinds = unchecked(listing)
    steps = (step for kind, step in MENDED_BY.items() if kind in kinds)
    return next(steps, "report" if listing.get("held_since") else None)


def trading(listing: Row, t: Words) -> str:
    """A halt has many causes, so this states the fact and guesses none."""
    sentences = []
    if since := listing.get("halted_since"):
        key = "trading.halted_at_least" if listing["halt_start_is_bound"] else "trading.halted"
        sentences.append(t(key, day=t.date(since)))
        if "halts" in unchecked(listing):
            sentences.append(t("trading.last_seen", day=t.date(listing["halts_checked_on"])))
    if listing.get("on_monitoring_board"):
        sentences.append(t("trading.board"))
    return " ".join(sentences)


def other_forecasts(listing: Row, t: Words) -> list[OtherForecast]:
    return [
        OtherForecast(
            name,
            t(
                f"other_forecasts.{name}",
                chance=t.probability(chance),
                day=t.date(listing.get("loss_year_end")),
            ),
            reasons(listing.get(f"{name}_reason_details") or (), t),
            chance >= notable_from,
        )
        for name, notable_from in NOTABLE_FROM.items()
        if (chance := listing.get(f"{name}_probability")) is not None
    ]


def notable(listing: Row, t: Words) -> list[str]:
    return [each.sentence for each in other_forecasts(listing, t) if each.is_notable]


def cause(listing: Row, t: Words) -> str:
    """Why the tier last moved, where that was not the firm's doing."""
    return t.get(f"causes.{listing.get('cause')}")


def cause_in_brief(listing: Row, t: Words) -> str:
    """Only for a firm that is flagged, or was in the last period, and has moved since."""
    tiers = {listing.get("previous_tier"), listing["tier"]}
    has_moved = len(tiers - {None}) == 2 and tiers & set(FLAGGED)
    return t.get(f"causes_in_brief.{listing.get('cause')}") if has_moved else ""


def in_brief(listing: Row, t: Words) -> list[str]:
    """Clauses for a row of a table: a halt, the monitoring board, and the other forecasts where notable."""
    clauses = []
    if since := listing.get("halted_since"):
        key = "halted_at_least" if listing["halt_start_is_bound"] else "halted"
        clauses.append(t(f"trading.{key}_in_brief", day=t.date(since)))
    if listing.get("on_monitoring_board"):
        clauses.append(t("trading.board_in_brief"))
    chances = ((name, listing.get(f"{name}_probability") or 0) for name in NOTABLE_FROM)
    return clauses + [
        t(f"other_forecasts.{name}_in_brief", chance=t.probability(chance))
        for name, chance in chances
        if chance >= NOTABLE_FROM[name]
    ]


def common_gaps(listings: Sequence[Row], t: Words) -> str:
    """One sentence for the head of a list, on what most of its verdicts do not cover."""
    clauses = Counter(clause for listing in listings for clause in gaps(listing, t))
    held = Counter(listing.get("held_since") for listing in listings)
    common = [
        t("unchecked.list_held", day=t.date(day))
        for day, count in held.items()
        if day and count > len(listings) / 2
    ]
    common += [clause for clause, count in clauses.items() if count > len(listings) / 2]
    return t("unchecked.most", gaps="; ".join(common)) if common else ""


def outlook(listing: Row, t: Words) -> str:
    """What the tier rests on, for a row of the watchlist."""
    if listing["probability"] is not None:
        return t("verdict.chance", chance=t.probability(listing["probability"]))
    tier = listing["tier"]
    return t(f"verdict.{tier}" if tier in (DISTRESS, UNSCORED) else "verdict.by_rule")


def previously(listing: Row, t: Words) -> str:
    if not listing.get("previous_tier"):
        return ""
    then = t(
        "verdict.previously", day=t.date(listing["previous_as_of"]), tier=t.tier(listing["previous_tier"])
    )
    return then if listing["previous_tier"] == listing["tier"] else f"{then} {cause(listing, t)}".rstrip()


def lacking(listing: Row, t: Words) -> str:
    kinds = [describe_lacking(kind, t.language) for kind in listing["lacking"] or ()]
    key = (
        "verdict.not_on_hand"
        if listing["probability"] is None or listing.get("held_since")
        else "verdict.lacking"
    )
    return t(key, kinds="; ".join(kinds)) if kinds else ""


def stand_ins(listing: Row, t: Words) -> str:
    """What was used in the place of figures that the latest statement does not give."""
    sentences = [t.get(f"stand_ins.{line}") for line in listing.get("stand_ins") or ()]
    if day := listing.get("carried_from"):
        sentences.append(t("stand_ins.carried", day=t.date(day)))
    return " ".join(filter(None, sentences))


def footing(listing: Row, t: Words) -> list[str]:
    """Notes on what the verdict rests on."""
    held = t("unchecked.why_held", day=t.date(day)) if (day := listing.get("held_since")) else ""
    return list(filter(None, (held, stand_ins(listing, t), lacking(listing, t))))


def ways_out(listing: Row, t: Words) -> str:
    """The single changes that would each take a flagged firm out of its tier."""
    ways, chance = listing.get("ways_out"), listing["probability"]
    if ways is None:
        return ""
    if ways:
        return t("ways_out.some", ways=t("ways_out.or").join(_way_out(way, t) for way in ways))
    if chance is not None and tier_of(chance) == listing["tier"]:
        for detail in listing["reason_details"]:
            if tier_of(chance - detail.get("effect", 0)) != listing["tier"]:
                return t("ways_out.but_for", reason=describe(detail, t.language))
    return t("ways_out.none")


def _way_out(way: Row, t: Words) -> str:
    share = t.percent(way["size"], 1 if way["change"] == "bad_loans" else 0)
    change = t(
        f"ways_out.{way['change']}", share=share, amount=t.money(way["size"], way.get("currency", "IDR"))
    )
    return t("ways_out.to", change=change, tier=t.tier(way["tier"]))


def petitions(listing: Row, t: Words) -> str:
    """How petitions against firms like this one have ended, for one that nothing else puts in distress."""
    for reason in listing["reason_details"] or ():
        if ended := reason.get("petitions_like_it"):
            brief = ended["cases"] - ended["lasted"]
            return t("petitions.ended", firms=t(f"petitions.{ended['kind']}"), brief=brief, **ended)
    return ""


def model_name(model: str, t: Words) -> str:
    return t.get(f"models.{model}.name", model)


def model_lines(scores: Iterable[Row], t: Words) -> list[ModelLine]:
    """Rows of the `scores` view but the forecasts', which are told apart."""
    return [
        ModelLine(
            score["model"],
            model_name(score["model"], t),
            _value(score, t),
            t.get(f"classes.{score['class']}", score["class"] or MISSING),
            bool(score["flagged"]),
            t.get(f"models.{score['model']}.meaning"),
        )
        for score in scores
        if score["model"] not in FORECASTS
    ]


def silent_models(models: Iterable[str], scores: Iterable[Row], t: Words) -> list[str]:
    """The names of those of `models` that gave the firm no score."""
    heard = {*FORECASTS, *(score["model"] for score in scores)}
    return [model_name(model, t) for model in models if model not in heard]


def _value(score: Row, t: Words) -> str:
    if score["model"] in UNNUMBERED:
        return MISSING
    return t.percent(score["value"]) if score["model"] in SHARES else t.number(score["value"], 2)
