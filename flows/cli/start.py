import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.follow import followed_text
from flows.cli.init import state_terms
from flows.cli.needs import needs
from flows.cli.options import AsOfOption, HomeOption, LanguageOption, VerboseOption, real_home
from flows.cli.portfolio import portfolio
from flows.cli.watchlist import watchlist
from flows.clock import refuse_future
from flows.errors import Refusal
from flows.home import Home
from flows.progress import verbosity
from reports.portfolio.needs import narrow
from wording import Language, Message, joined, message_of

if TYPE_CHECKING:
    from flows.reading.watched import Watched

LANGUAGE_QUESTION = "Bahasa / Language: 1 Indonesia, 2 English"
LANGUAGE_ANSWERS: dict[str, Language] = {"1": "id", "i": "id", "b": "id", "2": "en", "e": "en", "": "en"}
YES, NO = ("y", "ya", "yes", "iya"), ("", "n", "no", "t", "tidak")
SECONDS_TO_LOOK = 3  # for a person at the terminal, who would otherwise have to type the holdings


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
    watch: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FOLDER",
            help="Take IDX's files and brokers' statements from this folder, such as ~/Downloads; repeatable.",
        ),
    ] = None,
    no_watch: Annotated[bool, typer.Option("--no-watch", help="Watch no folder, and do not ask.")] = False,
    language: LanguageOption = None,
    as_of: AsOfOption = None,
    verbose: VerboseOption = False,
    home: HomeOption = None,
) -> None:
    """From nothing to a first answer: ask what you hold and whether to pull, run, and show the verdicts."""
    from flows.cli.run import run_once
    from flows.home.holdings import followed
    from flows.settings import load_settings
    from flows.settings.editing import set_setting
    from flows.steps.watch import watched_folders

    if watch and no_watch:
        raise typer.BadParameter(Message("start.watch_or_not"))
    refuse_future(as_of)
    folder = real_home(home, language)
    settings = load_settings(folder)
    if not language and "language" not in settings.model_fields_set and _is_at_terminal():
        language = _asked_language()
    if language:
        set_setting(folder, "language", language)
        folder = Home(folder.root, language)

    offered = None if watch or no_watch or settings.inbox.watch else _downloads_folder()
    # Never asked of a script, whose answers are meant for the other questions.
    if offered and pull is None and _is_at_terminal():
        question = narrow(folder.voice("start.watch", folder=offered))
        watch, offered = [offered] if _agrees(question, "--watch / --no-watch") else None, None
    if watch or no_watch:
        set_setting(folder, "inbox.watch", [_as_setting(each) for each in watch or []])
    watched = watched_folders(folder, load_settings(folder), SECONDS_TO_LOOK if _is_at_terminal() else None)
    has_statements = bool(watched and _follow_statements(folder, watched))
    _follow(folder, holdings, may_ask=pull is None and not has_statements)
    state_terms(folder)
    if pull is None:
        pull = settings.pull.enabled or _agrees(narrow(folder.voice("start.pull")), "--pull / --no-pull")
    # A home that has been pulling the whole market goes on doing so.
    if pull and "scope" not in settings.pull.model_fields_set and not folder.downloads.exists():
        set_setting(folder, "pull.scope", "overview")
    set_setting(folder, "pull.enabled", pull)
    folder.inbox.mkdir(exist_ok=True)

    if pull or folder.archive.exists() or any(folder.inbox.iterdir()) or (watched and watched.downloads({})):
        try:
            with verbosity(verbose):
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
        for problem in watched.problems if watched else ():
            folder.voice.say(problem)
        needs(as_of=as_of, home=folder.root)
    if offered:
        folder.voice.say(Message("start.may_watch", folder=offered))
    if watched and watched.has_locked_pdfs and not followed(folder):
        folder.voice.say(Message("start.locked"))
    if watched and watched.has_unseen_pdfs:  # no later run would add an account that was missed
        folder.voice.say(Message("start.unseen_pdfs"))


def _is_at_terminal() -> bool:
    return sys.stdin.isatty()


def _downloads_folder() -> Path | None:
    from platformdirs import user_downloads_path

    # A desktop that has no such folder names the user's whole home in its place.
    found = (each for each in (user_downloads_path(), Path.home() / "Downloads") if each != Path.home())
    return next(filter(Path.is_dir, found), None)


def _as_setting(folder: Path) -> str:
    path = folder.expanduser().absolute()
    return (
        f"~/{path.relative_to(Path.home()).as_posix()}"
        if path.is_relative_to(Path.home())
        else path.as_posix()
    )


def _follow_statements(home: Home, watched: "Watched") -> bool:
    """Whether they gave any holdings."""
    from flows.steps.portfolio.following import follow_statements

    if not (paths := watched.statements()):
        return False
    if found := follow_statements(home, paths, new_accounts=True):
        print(followed_text(found, home.voice), file=sys.stderr)
    watched.note_followed()
    return bool(found)


def _follow(home: Home, given: list[str] | None, may_ask: bool) -> None:
    from flows.home.holdings import followed
    from flows.steps.portfolio.following import follow

    t = home.voice
    if given:
        return print(followed_text(follow(home, given), t), file=sys.stderr)
    kept = list(followed(home))
    question = "\n".join(
        [narrow(t("start.holdings")), t("start.keep", tickers=t.series(kept)) if kept else t("start.none")]
    )
    while may_ask and (answer := _ask(question, None)):
        try:
            return print(followed_text(follow(home, [answer]), t), file=sys.stderr)
        except Refusal as refusal:
            if not _is_at_terminal():
                raise
            print(t.text(message_of(refusal)), file=sys.stderr)
    return None


def _asked_language() -> Language:
    while (answer := _ask(LANGUAGE_QUESTION, "--language").lower()[:1]) not in LANGUAGE_ANSWERS:
        continue
    return LANGUAGE_ANSWERS[answer]


def _agrees(question: str, option: str) -> bool:
    while (answer := _ask(question, option).lower()) not in (*YES, *NO):
        continue
    return answer in YES


def _ask(question: str, option: str | None) -> str:
    """A question that needs an answer names the option that gives it."""
    print(f"{question}\n> ", end="", file=sys.stderr, flush=True)
    if not (line := sys.stdin.readline()) and option:
        raise Refusal(Message("start.unanswered", option=option))
    return line.strip()
