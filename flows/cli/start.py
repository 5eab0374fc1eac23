import sys
from typing import Annotated

import typer

from flows.cli.follow import followed_text
from flows.cli.init import state_terms
from flows.cli.needs import needs
from flows.cli.options import AsOfOption, HomeOption, LanguageOption, real_home
from flows.cli.portfolio import portfolio
from flows.cli.watchlist import watchlist
from flows.clock import refuse_future
from flows.errors import Refusal
from flows.home import Home
from wording import Language, Message, joined, message_of

LANGUAGE_QUESTION = "Bahasa / Language: 1 Indonesia, 2 English"
LANGUAGE_ANSWERS: dict[str, Language] = {"1": "id", "i": "id", "b": "id", "2": "en", "e": "en", "": "en"}
YES, NO = ("y", "ya", "yes", "iya"), ("", "n", "no", "t", "tidak")


def start(
    holdings: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TICKERS|FILE", help="What you hold, as `follow` takes it; repeatable. Optional."
        ),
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
    """From nothing to a first answer: ask what you hold and whether to pull, run, and show the verdicts."""
    from flows.cli.run import run_once
    from flows.home.holdings import followed
    from flows.settings import load_settings
    from flows.settings.editing import set_setting

    refuse_future(as_of)
    folder = real_home(home, language)
    settings = load_settings(folder)
    if not language and "language" not in settings.model_fields_set and sys.stdin.isatty():
        language = _asked_language()
    if language:
        set_setting(folder, "language", language)
        folder = Home(folder.root, language)

    _follow(folder, holdings, may_ask=pull is None)
    state_terms(folder)
    if pull is None:
        pull = settings.pull.enabled or _agrees(folder.voice("start.pull"))
    # A home that has been pulling the whole market goes on doing so.
    if pull and "scope" not in settings.pull.model_fields_set and not folder.downloads.exists():
        set_setting(folder, "pull.scope", "overview")
    set_setting(folder, "pull.enabled", pull)
    folder.inbox.mkdir(exist_ok=True)

    if pull or folder.archive.exists() or any(folder.inbox.iterdir()):
        try:
            run_once(folder, as_of, [])
        except Refusal:  # as when IDX blocks the very first request
            needs(as_of=as_of, home=folder.root)
            raise
        if has_holdings := bool(followed(folder)):
            portfolio(as_of=as_of, home=folder.root)
        else:
            watchlist(as_of=as_of, brief=True, home=folder.root)
        steps = [] if pull else [Message("start.further")]
        steps.append(Message("start.alerts" if has_holdings else "start.follow"))
        folder.voice.say(joined(["", *steps], "lines"))
    else:
        needs(as_of=as_of, home=folder.root)


def _follow(home: Home, given: list[str] | None, may_ask: bool) -> None:
    from flows.home.holdings import followed
    from flows.steps.portfolio.following import follow

    t = home.voice
    if given:
        return print(followed_text(follow(home, given), t), file=sys.stderr)
    kept = list(followed(home))
    question = "\n".join(
        [t("start.holdings"), t("start.keep", tickers=t.series(kept)) if kept else t("start.none")]
    )
    while may_ask and (answer := _ask(question, None)):
        try:
            return print(followed_text(follow(home, [answer]), t), file=sys.stderr)
        except Refusal as refusal:
            if not sys.stdin.isatty():
                raise
            print(t.text(message_of(refusal)), file=sys.stderr)
    return None


def _asked_language() -> Language:
    while (answer := _ask(LANGUAGE_QUESTION, "--language").lower()[:1]) not in LANGUAGE_ANSWERS:
        continue
    return LANGUAGE_ANSWERS[answer]


def _agrees(question: str) -> bool:
    while (answer := _ask(question, "--pull / --no-pull").lower()) not in (*YES, *NO):
        continue
    return answer in YES


def _ask(question: str, option: str | None) -> str:
    """A question that needs an answer names the option that gives it."""
    print(f"{question}\n> ", end="", file=sys.stderr, flush=True)
    if not (line := sys.stdin.readline()) and option:
        raise Refusal(Message("start.unanswered", option=option))
    return line.strip()
