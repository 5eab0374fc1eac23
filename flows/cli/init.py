"""`idxwatch init`"""

import textwrap

from flows.cli.options import HomeOption, LanguageOption, chosen_home, chosen_language
from flows.errors import Refusal
from flows.home.files import write_whole
from flows.progress import say


def init(language: LanguageOption = None, home: HomeOption = None) -> None:
    """Create the home folder, with an inbox and a commented idxwatch.toml. --language is kept in it."""
    from flows.settings.editing import set_setting
    from flows.settings.template import commented_settings
    from reports.words import Words

    folder = chosen_home(home)
    t = Words(chosen_language(folder, language))
    try:
        folder.inbox.mkdir(parents=True, exist_ok=True)
        if not (folder.settings.exists() or folder.settings.is_symlink()):
            write_whole(folder.settings, commented_settings().encode("utf-8"))
            say(t("init.pull_off"))
        elif not language:
            say(t("init.exists", file=folder.settings))
        if language:
            set_setting(folder, "language", language)
    except OSError as error:
        raise Refusal(f"Cannot write in {folder.root}: {error.strerror}.") from None
    say(f"\n{textwrap.fill(t('start.terms'), 100)}\n\n{t('init.inbox', inbox=folder.inbox)}")
    print(folder.settings)
