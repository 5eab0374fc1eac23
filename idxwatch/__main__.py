"""The `idxwatch` command."""

import sys
from pathlib import Path

from idxwatch._hidden import INSTALLED_IN, refuse_if_hidden


def main() -> None:
    # The command imports nothing of the user's, so the folder that it is run in is not searched.
    if (here := Path.cwd().resolve()) != INSTALLED_IN:
        sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != here]
    try:
        refuse_if_hidden()
    except ImportError as error:
        sys.exit(f"idxwatch: {error}")

    from flows.cli import main as run_command

    run_command()


if __name__ == "__main__":
    main()
