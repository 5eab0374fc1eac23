"""The models for a terminal of 80 columns: a block for each, or a few lines for all."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from reports.model_versions import SHIPPED, UNRECORDED, Checks, Contest, Fitted, Overview, Row, Standing
from reports.plain_text import wrapped
from reports.public import PublicWords
from reports.words import Words

WIDTH = 80
LABELS = ("warning", "pin", "list", "fitted", "why", "learned", "contest", "since", "drift", "alarm")

Line = tuple[str, str]  # a label and its text


def models_text(overview: Overview, t: Words) -> str:
    learners = [_in_full(each, overview, t) for each in overview.models if each.version]
    closing = [t("versions.more"), t("versions.demo") if overview.is_demo else ""]
    return _paragraphs(
        _wrapped(_heading(overview, t)),
        *learners,
        _formulas([each for each in overview.models if not each.version], t),
        _data_alarms(overview, t),
        _wrapped(*_measures([each.version for each in overview.models if each.version], t), *closing),
    )


def versions_text(overview: Overview, versions: Sequence[Fitted], earlier: str | None, t: Words) -> str:
    """Of the overview's one model. `earlier` is the version that a rollback would hold."""
    [standing] = overview.models
    if not standing.version:
        return _paragraphs(_formulas([standing], t), _data_alarms(overview, t))
    blocks = []
    for version in versions:
        is_pinned = standing.pin and version.id == standing.pin.version
        marks = {
            "in_use": version.id == standing.version.id,
            "pin_waits" if standing.pin and standing.pin.is_waiting else "pinned": is_pinned,
            "shipped": version.origin == SHIPPED,
            "rejected": version.origin == "rejected",
            "waiting": version.is_later_than(overview.listed_on),
            "earlier": version.id == earlier,
            "chosen": standing.pin and version.id == standing.chosen_by_runs,
        }
        said = ", ".join(
            t(f"versions.marks.{mark}", day=version.trained_on) for mark, is_so in marks.items() if is_so
        )
        lines = [("warning", t("versions.unusable", fault=version.fault))] if version.fault else []
        blocks.append(_block(f"{version.id}  {said}", [*lines, *_origin(version, t)], t))
    now = [*_state(standing, overview, t), *_drift(standing.drift, t)]
    closing = [t("versions.choose", model=standing.model), t("versions.demo") if overview.is_demo else ""]
    return _paragraphs(
        _block(f"{_title(standing, t)}: {standing.version.id}", now, t),
        *blocks,
        _data_alarms(overview, t),
        _wrapped(*_measures(versions, t), *closing),
    )


def models_in_brief(overview: Overview, t: Words) -> str:
    """For `status`. Models that stand alike share a line, and so do those with the same drift."""
    kinds, drifts, notes = defaultdict(list), defaultdict(list), []
    for each in overview.models:
        drifts[each.drift.state if each.drift.state != "no_alarm" else _calm(each.drift)].append(each)
        if not (version := each.version):
            continue
        kind = SHIPPED if version.origin == SHIPPED else "own"
        if each.pin and not each.pin.is_waiting:
            notes.append(t("versions.brief.pinned", model=each.model, id=version.id, day=each.pin.set_on))
        else:
            kinds[t(f"versions.brief.{kind}", day=t.date(version.trained_on))].append(each.model)
        notes += [
            f"{each.model}: {text}"
            for label, text in _state(each, overview, t)
            if label in ("warning", "list")
        ]
    lines = [*(f"{kind}: {', '.join(names)}" for kind, names in kinds.items()), *notes]
    formulas = sum(not each.version for each in overview.models)
    lines.append(t("versions.brief.formulas", count=formulas))

    found = [
        f"{_checked(each)}: {_subjects(each.drift.alarms, t)}"
        for each in overview.models
        if each.drift.alarms
    ]
    found += [t("versions.brief.data", subjects=_subjects(overview.data_alarms, t))] * bool(
        overview.data_alarms
    )
    found = [t("versions.brief.alarm", what=each) for each in found]
    for state in ("not_checked", "other_version", "scores_unchecked"):
        if drifts[state]:
            found.append(t(f"versions.brief.{state}", models=[each.model for each in drifts[state]]))
    if drifts["no_alarm"]:
        found.append(t("versions.brief.no_alarm", count=len(drifts["no_alarm"])))
    day = overview.checked_on
    drift = (
        [t("versions.brief.drift", day=day), _items(found)] if day else [t("versions.brief.never_checked")]
    )
    return "\n".join([t("versions.brief.title"), _items(lines), *drift])


def _checked(standing: Standing) -> str:
    is_other = standing.drift.state == "other_version"
    return f"{standing.model} {standing.drift.version}" if is_other else standing.model


def _calm(checks: Checks) -> str:
    return "scores_unchecked" if "score" in checks.unchecked else "no_alarm"


def _heading(overview: Overview, t: Words) -> str:
    return t("versions.heading", day=overview.listed_on) if overview.listed_on else t("versions.no_list")


def _title(standing: Standing, t: Words) -> str:
    return f"{standing.model} ({t.get(f'models.{standing.model}.name', standing.model)})"


def _in_full(standing: Standing, overview: Overview, t: Words) -> str:
    version = standing.version
    assert version
    mark = "not_pinned" if not standing.pin else "pin_waits" if standing.pin.is_waiting else "pinned"
    held = t(f"versions.marks.{mark}").upper() if standing.pin else t(f"versions.marks.{mark}")
    lines = [*_state(standing, overview, t), *_origin(version, t), *_drift(standing.drift, t)]
    return _block(f"{_title(standing, t)}: {version.id}, {held}", lines, t)


def _state(standing: Standing, overview: Overview, t: Words) -> Iterator[Line]:
    """What the operator has done, and where the next list will differ from the last."""
    version, pin, listed_on = standing.version, standing.pin, overview.listed_on
    assert version
    if pin and pin.is_waiting:
        yield "list", t("versions.list.too_early", id=pin.version, day=pin.holds_from)
        pin = None
    if version.fault:
        yield "warning", t(f"versions.unusable_{'pinned' if pin else 'champion'}", fault=version.fault)
    if pin:
        yield "pin", t("versions.pin.by_rollback" if pin.is_rollback else "versions.pin.set", day=pin.set_on)
    if listed_on and standing.listed_with not in (None, version.id):
        is_waiting = not version.fault and not standing.setback
        key = "versions.list.waiting" if is_waiting else "versions.list.other"
        yield "list", t(key, day=listed_on, id=standing.listed_with)
    if standing.setback and not version.fault:
        yield "setback", t("versions.setback", reason=standing.setback)


def _origin(version: Fitted, t: Words) -> Iterator[Line]:
    why, day = t.message(version.why), t.date(version.trained_on)
    if version.origin == SHIPPED:
        yield "fitted", t("versions.fitted.shipped", day=day)
        yield from [("why", t("versions.fitted.stood_in", why=why))] if why else []
    else:
        yield "fitted", t("versions.fitted.own", day=day)
        yield "why", why or t("versions.fitted.unrecorded")
    if version.examples is not None:
        span = {"count": version.examples, "first": version.data_from, "last": version.data_to}
        bad = version.bad_examples
        of_them = "" if bad is None else t(f"versions.bad.{version.learned_from}", count=bad)
        yield "learned", t(f"versions.learned.{version.learned_from}", **span) + of_them
    if version.contest:
        outcome = "lost" if version.origin == "rejected" else "won"
        yield "contest", _contest(version.contest, outcome, t)
    else:
        origin = version.origin if version.origin in (SHIPPED, UNRECORDED) else "trained"
        yield "contest", t(f"versions.no_contest.{origin}")
    if version.last_defence:
        yield "since", _contest(version.last_defence, "kept", t)


def _contest(contest: Contest, outcome: str, t: Words) -> str:
    scored = [contest.challenger_scored, contest.champion_scored]
    own, others = scored[::-1] if outcome == "kept" else scored
    rival = contest.challenger if outcome == "kept" else contest.champion
    outcome = "tied" if own is not None and own == others else outcome
    said = t(f"versions.contest.{outcome}", rival=rival, count=contest.examples, day=contest.held_on)
    if own is None or others is None:
        return said
    # Enough decimals to show the difference that decided it.
    places = next((each for each in range(4, 9) if round(own, each) != round(others, each)), 4)
    figures = {"own": t.number(own, places), "others": t.number(others, places)}
    return f"{said}: {t(f'versions.contest.{contest.measure}', **figures)}"


def _measures(versions: Iterable[Fitted], t: Words) -> list[str]:
    contests = (each for version in versions for each in (version.contest, version.last_defence))
    used = {each.measure for each in contests if each and each.champion_scored is not None}
    return [t(f"versions.measures.{measure}") for measure in sorted(used)]


def _drift(checks: Checks, t: Words) -> Iterator[Line]:
    day, alarms = checks.checked_on, len(checks.alarms)
    if day is None:
        yield "drift", t("versions.drift.never")
        return
    made = t("versions.drift.made", count=checks.made)
    said = [t(f"versions.drift.{checks.state}", day=day, made=made, count=alarms, id=checks.version)]
    if checks.state in ("alarm", "no_alarm"):
        left_out = [t(f"versions.drift.kinds.{kind}") for kind in checks.unchecked]
        if checks.unchecked_inputs and "input" not in checks.unchecked:
            left_out.insert(0, t("versions.drift.some_inputs", count=checks.unchecked_inputs))
        said += [t("versions.drift.but", kinds=left_out)] if left_out else []
    yield "drift", "; ".join(said)
    yield from (("alarm", _alarm(row, t)) for row in checks.alarms)


def _alarm(row: Row, t: Words) -> str:
    measure = t.get(f"drift.measures.{row['measure']}")
    return f"{', '.join(filter(None, [_subject(row, t), measure]))}: {t.message(row['detail'])}".rstrip(": ")


def _subject(row: Row, t: Words) -> str:
    is_of_the_model = row["kind"] in ("score", "performance")
    return (
        t(f"versions.drift.kinds.{row['kind']}")
        if is_of_the_model
        else PublicWords(t.language).name(row["subject"])
    )


def _subjects(alarms: Sequence[Row], t: Words) -> str:
    return "; ".join(dict.fromkeys(_subject(row, t) for row in alarms))


def _formulas(formulas: Sequence[Standing], t: Words) -> str:
    """Those whose checks came out alike share their lines."""
    alike = defaultdict(list)
    for each in formulas:
        lines = [("setback", t("versions.setback", reason=each.setback))] if each.setback else []
        alike[*lines, *_drift(each.drift, t)].append(each.model)
    formula = ("fitted", t("versions.fitted.formula"))
    return _paragraphs(*(_block(", ".join(names), [formula, *lines], t) for lines, names in alike.items()))


def _data_alarms(overview: Overview, t: Words) -> str:
    alarms = [("alarm", _alarm(row, t)) for row in overview.data_alarms]
    return _block(t("versions.data_alarms", day=overview.checked_on), alarms, t) if alarms else ""


def _block(title: str, lines: Iterable[Line], t: Words) -> str:
    labels = {label: t(f"versions.labels.{label}") for label in LABELS}
    labels["setback"] = labels["warning"]
    margin = max(map(len, labels.values())) + 4
    texts = (
        f"  {labels[label]}".ljust(margin) + wrapped(text, " " * margin, width=WIDTH)[margin:]
        for label, text in lines
    )
    return "\n".join([_wrapped(title), *texts])


def _items(texts: Iterable[str]) -> str:
    return "\n".join(wrapped(text, "  ", "  ", WIDTH) for text in texts)


def _wrapped(*texts: str) -> str:
    return "\n".join(wrapped(text, width=WIDTH) for text in texts if text)


def _paragraphs(*texts: str) -> str:
    return "\n\n".join(filter(None, texts))
