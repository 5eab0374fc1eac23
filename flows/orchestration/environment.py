"""Prefect's settings, which it reads from the environment when it is first imported."""

import os

from flows.home import Home

NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",  # the server's heartbeat ignores DO_NOT_TRACK
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}


def configure_prefect(home: Home | None = None, quiet: bool = False) -> None:
    """Call before importing Prefect. What the user has set in the environment stands."""
    # A flow called from Python with no server starts one, which can need more than Prefect's 20 seconds.
    defaults = {**NO_TELEMETRY, "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "240"}
    if home:
        home.prefect.mkdir(parents=True, exist_ok=True)
        defaults["PREFECT_HOME"] = str(home.prefect)
    if quiet:  # the steps report their own progress
        defaults["PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"] = "CRITICAL"
    for name, value in defaults.items():
        os.environ.setdefault(name, value)
