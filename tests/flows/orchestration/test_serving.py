import asyncio
import socket
import sys
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

import psutil
import pytest
from filelock import FileLock, Timeout
from typer.testing import CliRunner

from flows.cli import app
from flows.home import Home
from flows.scheduler.times import cron_expressions
from flows.settings import Settings
from flows.settings.schedule import ScheduleSettings
from tests.support.receivers import webhook
from tests.support.services import ask_prefect, ended_runs, free_port, serve, stock_the_inbox, wait_for


@pytest.mark.prefect
@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot be asked to stop in good order")
def test_serve_runs_a_new_home_at_once_and_takes_its_server_with_it(tmp_path):
    home, port = Home(tmp_path), free_port()
    stock_the_inbox(home)
    with serve(home, port) as process:
        [run] = wait_for(lambda: ended_runs(port) or process.poll() is not None)
        [deployment] = ask_prefect(port, "deployments")
    assert (run["state_type"], home.warehouse.exists()) == ("COMPLETED", True)
    [schedule] = [each["schedule"] for each in deployment["schedules"]]
    assert (schedule["cron"], schedule["timezone"]) == ("0 20 5 1,4-12 *", "Asia/Jakarta")
    assert (process.returncode, ask_prefect(port, "deployments")) == (0, [])


@pytest.mark.prefect
@pytest.mark.parametrize(
    ("before", "days_down", "after"),
    [
        (["Completed"], 0, ["Completed"]),
        (["Completed"], 200, ["Completed", "Scheduled"]),
        (["Completed", "Late", "Late", "Late"], 200, ["Completed", "Late"]),
        (["Running"], 0, ["Crashed", "Scheduled"]),
        (["Failed"], 0, ["Failed", "Scheduled"]),
    ],
    ids=["up to date", "stopped in good order", "power cut between runs", "power cut in a run", "failed"],
)
def test_a_restart_leaves_one_run_waiting_if_any_is_owed(prefect_server, tmp_path, before, days_down, after):
    from prefect import get_client, states

    from flows.scheduler.serving import History, catch_up, deployment

    async def restart():
        async with get_client() as client:
            deployment_id = await deployment(Home(tmp_path), ScheduleSettings()).aapply()
            for name in before:
                run = await client.create_flow_run_from_deployment(deployment_id)
                await client.set_flow_run_state(run.id, getattr(states, name)(), force=True)
            history = History(client, deployment_id)
            await history.clear_leftovers()
            now = datetime.now(UTC) + timedelta(days=days_down)
            for _ in range(2):
                await catch_up(ScheduleSettings(), history, serving_since=now, now=now)
            return sorted(run.state_name for run in await history.due(list(states.StateType)))

    assert asyncio.run(restart()) == after


@pytest.mark.prefect
def test_extra_runs_can_be_switched_off_again(prefect_server, tmp_path):
    from prefect import get_client

    from flows.scheduler.serving import deployment, register

    async def schedules_after(extra_runs):
        home, schedule = Home(tmp_path), ScheduleSettings(extra_runs=extra_runs)
        async with get_client() as client:
            await register(client, home, schedule)
            found = await client.read_deployment_by_name(deployment(home, schedule).full_name)
        return {each.slug: (each.schedule.cron, each.schedule.day_or) for each in found.schedules}

    assert asyncio.run(schedules_after("0 6 * * 5L"))["extra-runs"] == ("0 6 * * l5", True)
    assert asyncio.run(schedules_after("0 6 */10 * 1-5"))["extra-runs"] == ("0 6 1,11,21,31 * 1-5", False)
    assert list(asyncio.run(schedules_after("never"))) == ["after-deadlines"]


@pytest.mark.slow
@pytest.mark.prefect
def test_a_killed_run_is_told_once_and_a_run_lets_go_of_the_warehouse_when_serve_is_killed(
    tmp_path, monkeypatch
):
    """Each run is kept in its pull, by a server that takes the request and never answers."""
    home, port = Home(tmp_path), free_port()
    with socket.create_server(("127.0.0.1", 0)) as silent, webhook() as operator:
        monkeypatch.setenv("IDXWATCH_OPERATOR_URLS", operator.url)
        address = f"http://127.0.0.1:{silent.getsockname()[1]}"
        urls = "".join(f'{name}_url = "{address}"\n' for name in ("base", "rate", "deflator"))
        home.settings.write_text(f"[pull]\nenabled = true\n{urls}", encoding="utf-8")
        silent.settimeout(300)
        with serve(home, port) as process:
            with silent.accept()[0]:
                [child] = [
                    x for x in psutil.Process(process.pid).children() if "prefect.engine" in x.cmdline()
                ]
                child.kill()
                [told] = wait_for(lambda: operator.bodies)
            [run] = ended_runs(port)
            assert run["state_type"] == "CRASHED"
            assert f"The run {run['name']} crashed" in told and "WIB" in run["name"]

            ask_prefect(port, f"deployments/{run['deployment_id']}", "create_flow_run")
            with silent.accept()[0]:
                family = psutil.Process(process.pid).children(recursive=True)
                try:
                    writer = FileLock(home.warehouse.with_suffix(".lock"))
                    with pytest.raises(Timeout):
                        writer.acquire(timeout=0)
                    process.kill()
                    writer.acquire(timeout=15)
                finally:
                    for member in family:
                        with suppress(psutil.NoSuchProcess):
                            member.kill()
    assert operator.bodies == [told]


def test_a_second_serve_on_one_home_is_refused(tmp_path):
    with FileLock(tmp_path / "serve.lock"):
        result = CliRunner().invoke(app, ["serve", "--home", str(tmp_path), "--port", "0"])
    assert "Another `idxwatch serve`" in str(result.exception)


def test_a_port_in_use_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("os.environ", {})
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = CliRunner().invoke(app, ["serve", "--home", str(tmp_path), "--port", taken.getsockname()[1]])
    assert "Choose another with --port" in str(result.exception)


def test_the_work_pool_has_the_default_schedule():
    declared = (Path(__file__).parents[3] / "deploy" / "prefect.yaml").read_text(encoding="utf-8")
    for slug, cron in cron_expressions(Settings(schedule={"extra_runs": "weekly"}).schedule).items():
        assert f"slug: {slug}" in declared
        assert f"cron: {cron}\n" in declared
