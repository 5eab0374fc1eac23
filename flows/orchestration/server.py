"""The Prefect server that a command reports to: the user's, or else its own on loopback.

Its own runs in a thread. That saves importing Prefect twice, and no crash can leave it behind.
"""

import os
import shutil
import socket
import sqlite3
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from contextvars import copy_context
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread

from flows.errors import Refusal, system_cause
from flows.home import Home
from flows.home.files import write_whole
from flows.orchestration.environment import configure_prefect
from wording import Message

LOOPBACK = "127.0.0.1"
SECONDS_TO_STOP = 30


@contextmanager
def server_for_one_run(home: Home) -> Iterator[None]:
    """Its own has no pages and keeps no history, so it starts fast and a killed run cannot damage it."""
    configure_prefect(home, quiet=True)
    if _user_has_a_server():
        yield
        return
    with TemporaryDirectory(prefix="idxwatch-", ignore_cleanup_errors=True) as folder, _listen(0) as listener:
        # Building Prefect's tables takes seconds, so an empty copy is kept from the first time.
        database, empty = Path(folder, "prefect.db"), home.prefect / f"empty-{version('prefect')}.db"
        if is_built := empty.exists():
            shutil.copyfile(empty, database)
        settings = {
            "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{database}",
            "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": str(not is_built),
        }
        with _running(home, listener, settings, is_lasting=False):
            if not is_built:
                with closing(sqlite3.connect(database)) as built:
                    write_whole(empty, built.serialize())
            yield


@contextmanager
def server_for_a_schedule(home: Home, port: int) -> Iterator[None]:
    """Its own keeps its history in the home folder, and shows it. Port 0 stands for any that is free."""
    configure_prefect(home)
    if _user_has_a_server():
        yield
        return
    settings = {"PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home.prefect / "pages")}  # else in the package
    with _listen(port) as listener, _running(home, listener, settings, is_lasting=True):
        home.voice.say(Message("serve.shown_at", address=_address(listener)))
        yield


def _user_has_a_server() -> bool:
    """Refuses if one is named and does not answer."""
    if not os.environ.get("PREFECT_API_URL"):
        return False
    from prefect import get_client

    with get_client(sync_client=True) as client:
        if failure := client.api_healthcheck():
            raise Refusal(Message("serve.no_server", cause=failure))
    return True


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise Refusal(Message("serve.port_unusable", port=port, cause=system_cause(error))) from None


def _address(listener: socket.socket) -> str:
    return f"http://{LOOPBACK}:{listener.getsockname()[1]}"


@contextmanager
def _prefect_settings(variables: Mapping[str, str]) -> Iterator[None]:
    """Sets them for child processes, and for this one even if it has imported Prefect already."""
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        from prefect.context import SettingsContext, get_settings_context
        from prefect.settings import Settings

        with SettingsContext(profile=get_settings_context().profile, settings=Settings()):
            yield
    finally:
        for name in variables:
            os.environ.pop(name, None)
        os.environ.update(before)


@contextmanager
def _running(
    home: Home, listener: socket.socket, settings: dict[str, str], is_lasting: bool
) -> Iterator[None]:
    home.voice.say(Message("serve.starting"))
    settings = settings | {
        "PREFECT_API_URL": f"{_address(listener)}/api",
        "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": _address(listener),  # else any web page could call it
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",  # the flow uses none
        "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
        "no_proxy": f"{os.environ.get('no_proxy') or os.environ.get('NO_PROXY', '')},{LOOPBACK}".strip(","),
    }
    with _prefect_settings(settings), _server_thread(listener, is_lasting):
        yield


@contextmanager
def _server_thread(listener: socket.socket, is_lasting: bool) -> Iterator[None]:
    import uvicorn
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker
    from prefect.server.api.server import create_app
    from prefect.settings import get_current_settings

    app = create_app(ephemeral=not is_lasting, ignore_cache=True)
    config = uvicorn.Config(app, log_level="error", lifespan="on", timeout_graceful_shutdown=5)
    server = uvicorn.Server(config)
    thread = Thread(target=copy_context().run, args=(server.run, [listener]), daemon=True)
    thread.start()
    while not server.started:
        if not thread.is_alive():
            key = "serve.not_started_with_history" if is_lasting else "serve.not_started"
            raise Refusal(Message(key, folder=get_current_settings().home))
        time.sleep(0.05)
    try:
        yield
    finally:
        # These would otherwise keep calling a server that has gone.
        APILogWorker.drain_all(timeout=SECONDS_TO_STOP)
        EventsWorker.drain_all(timeout=SECONDS_TO_STOP)
        server.should_exit = True
        thread.join(SECONDS_TO_STOP)
