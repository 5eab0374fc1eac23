import sys
import textwrap
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.follow import followed_text
from flows.cli.needs import needs
from flows.cli.options import AsOfOption, HomeOption, LanguageOption, chosen_language, real_home
from flows.cli.portfolio import portfolio
from flows.errors import Refusal
from flows.home import Home
from flows.progress import say
from wording import Language

if TYPE_CHECKING:
    from reports.words import Words

LANGUAGE_QUESTION = "Bahasa / Language: 1 Indonesia, 2 English"
LANGUAGE_ANSWERS: dict[str, Language] = {"1": "id", "i": "id", "b": "id", "2": "en", "e": "en", "": "en"}
YES, NO = ("y", "ya", "yes", "iya"), ("", "n", "no", "t", "tidak")


def start(
    holdings: Annotated[
        list[str] | None,
        typer.Option(metavar="TICKERS|FILE", help="What you hold, as `follow` takes it; repeatable."),
    ] = None,
    pull: Annotated[
        bool | None,
        typer.Option(
            "--pull/--no-pull", show_default=False, help="Whether to pull from IDX, under its terms."
        ),
    ] = None,
    language: LanguageOption = None,
    as_of: AsOfOption = None,
    home: HomeOption = None,
) -> None:
    """From nothing to your portfolio: ask what you hold and whether to pull, run, and show the answer."""
    from flows.cli.run import run_once
    from flows.clock import refuse_future
    from flows.settings import load_settings
    from flows.settings.editing import set_setting
    from reports.words import Words

    refuse_future(as_of)
    folder = real_home(home)
    settings = load_settings(folder)
    if not language and "language" not in settings.model_fields_set and sys.stdin.isatty():
        language = _asked_language()
    if language:
        set_setting(folder, "language", language)
    t = Words(chosen_language(folder, language))

    _follow(folder, holdings, t, may_keep_unasked=pull is not None)
    say(f"\n{textwrap.fill(t('start.terms'), 100)}\n")
    if pull is None:
        pull = settings.pull.enabled or _agrees(t("start.pull"), t)
    # A home that has been pulling the whole market goes on doing so.
    if pull and "scope" not in settings.pull.model_fields_set and not folder.downloads.exists():
        set_setting(folder, "pull.scope", "portfolio")
    set_setting(folder, "pull.enabled", pull)
    folder.inbox.mkdir(exist_ok=True)

    if pull or folder.archive.exists() or any(folder.inbox.iterdir()):
        try:
            run_once(folder, as_of, [])
        except Refusal:  # as when IDX blocks the very first request
            needs(as_of=as_of, home=folder.root)
            raise
        portfolio(as_of=as_of, home=folder.root)
        say(f"\n{t('start.alerts')}")
    else:
        needs(as_of=as_of, home=folder.root)


def _follow(home: Home, given: list[str] | None, t: "Words", may_keep_unasked: bool) -> None:
    from flows.home.holdings import followed
    from flows.steps.portfolio.following import follow

    if given:
        return say(followed_text(follow(home, given, t), t))
    kept = list(followed(home))
    if kept and may_keep_unasked:
        return None
    question = "\n".join([t("start.holdings"), *([t("start.keep", tickers=t.series(kept))] if kept else [])])
    while (answer := _ask(question, None if kept else "--holdings", t)) or not kept:
        try:
            return say(followed_text(follow(home, [answer], t), t))
        except Refusal as refusal:
            if not sys.stdin.isatty():
                raise
            say(str(refusal))
    return None


def _asked_language() -> Language:
    from reports.words import Words

    while (answer := _ask(LANGUAGE_QUESTION, "--language", Words("en")).lower()[:1]) not in LANGUAGE_ANSWERS:
        continue
    return LANGUAGE_ANSWERS[answer]


def _agrees(question: str, t: "Words") -> bool:
    while (answer := _ask(question, "--pull / --no-pull", t).lower()) not in (*YES, *NO):
        continue
    return answer in YES


def _ask(question: str, option: str | None, t: "Words") -> str:
    """A question that needs an answer names the option that gives it."""
    print(f"{question}\n> ", end="", file=sys.stderr, flush=True)
    if not (line := sys.stdin.readline()) and option:
        raise Refusal(t("start.unanswered", option=option))
    return line.strip()
