from typing import Annotated

import typer

from flows.cli.options import HomeOption, chosen_home
from flows.errors import Refusal
from wording import Message

PortOption = Annotated[
    int,
    typer.Option(min=0, max=65535, help="Loopback port of its own Prefect server; 0 for any that is free."),
]


def serve(port: PortOption = 4200, home: HomeOption = None) -> None:
    """Run the flow after each filing deadline, and each trading evening if you follow a portfolio, until stopped.

    It uses the Prefect server at PREFECT_API_URL if that is set, and otherwise starts its own.
    """
    from filelock import FileLock, Timeout

    from flows.orchestration.lifeline import held_for_runs
    from flows.orchestration.server import server_for_a_schedule
    from flows.settings import load_settings

    folder = chosen_home(home)
    settings = load_settings(folder)
    folder.inbox.mkdir(parents=True, exist_ok=True)
    try:
        only_one = FileLock(folder.serve_lock).acquire(timeout=0)
    except Timeout:
        raise Refusal(Message("serve.already_running", folder=folder.root)) from None
    with only_one, held_for_runs(folder), server_for_a_schedule(folder, port):
        from flows.scheduler.serving import serve_on_schedule

        serve_on_schedule(folder, settings)
