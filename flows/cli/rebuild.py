from flows.cli.options import HomeOption, chosen_home
from flows.progress import spoken


def rebuild(home: HomeOption = None) -> None:
    """Make the warehouse again from the archived originals, keeping past scores and alerts."""
    from flows.steps import maintain

    print(spoken(maintain.rebuild(chosen_home(home)).summary()))
