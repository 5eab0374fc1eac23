"""`idxwatch init`"""

import textwrap

from flows.cli.options import HomeOption, chosen_home
from flows.errors import Refusal
from flows.home.files import write_whole
from flows.progress import say


def init(home: HomeOption = None) -> None:
    """Create the home folder, with an inbox and a commented idxwatch.toml."""
    from flows.settings.pull import TERMS
    from flows.settings.template import commented_settings

    folder = chosen_home(home)
    try:
        folder.inbox.mkdir(parents=True, exist_ok=True)
        if folder.settings.exists() or folder.settings.is_symlink():
            say(f"{folder.settings} exists already, and was left as it is.")
        else:
            write_whole(folder.settings, commented_settings().encode("utf-8"))
            say("Pulling from IDX is off until you set enabled = true under [pull].")
    except OSError as error:
        raise Refusal(f"Cannot write in {folder.root}: {error.strerror}.") from None
    say(f"\n{textwrap.fill(TERMS, 100)}\n\nThe inbox is {folder.inbox}.")
    print(folder.settings)
