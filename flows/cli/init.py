import sys

from flows.cli.options import HomeOption, LanguageOption, chosen_home
from flows.errors import Refusal, system_cause
from flows.home import Home
from flows.home.files import write_whole
from reports.portfolio.needs import narrow
from wording import Message


def init(language: LanguageOption = None, home: HomeOption = None) -> None:
    """Create the home folder, with an inbox and a commented idxwatch.toml. --language is kept in it."""
    from flows.settings.editing import set_setting
    from flows.settings.template import commented_settings

    folder = chosen_home(home, language)
    try:
        folder.inbox.mkdir(parents=True, exist_ok=True)
        if not (folder.settings.exists() or folder.settings.is_symlink()):
            write_whole(folder.settings, commented_settings().encode("utf-8"))
            folder.voice.say(Message("init.pull_off"))
        elif not language:
            folder.voice.say(Message("init.exists", file=folder.settings))
        if language:
            set_setting(folder, "language", language)
    except OSError as error:
        cause = system_cause(error)
        raise Refusal(Message("commands.cannot_write", folder=folder.root, cause=cause)) from None
    state_terms(folder)
    folder.voice.say(Message("init.inbox", inbox=folder.inbox))
    print(folder.settings)


def state_terms(home: Home) -> None:
    """IDX's terms of use, which the user must see before turning pulling on."""
    print(f"\n{narrow(home.voice('start.terms'))}\n", file=sys.stderr, flush=True)
