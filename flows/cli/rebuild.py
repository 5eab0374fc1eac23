from flows.cli.options import HomeOption, chosen_home


def rebuild(home: HomeOption = None) -> None:
    """Make the warehouse again from the archived originals, keeping past scores and alerts."""
    from flows.steps import maintain

    folder = chosen_home(home)
    print(folder.voice.text(maintain.rebuild(folder).summary()))
