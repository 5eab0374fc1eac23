"""Keeps the flow on its schedule. Prefect fires the runs; this makes up for those missed or failed."""

import asyncio
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from uuid import UUID

import httpx
from prefect.client.orchestration import PrefectClient, get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun, State, StateType
from prefect.client.schemas.sorting import FlowRunSort
from prefect.deployments.runner import EntrypointType, RunnerDeployment
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.states import Crashed

from flows.clock import JAKARTA
from flows.errors import Refusal
from flows.home import Home
from flows.quarterly import quarterly, tell_operator_once
from flows.scheduler.times import (
    EXTRA_RUNS,
    cron_expressions,
    is_run_owed,
    last_due,
    next_due,
    schedule_in_force,
)
from flows.settings import Settings
from flows.settings.cron import for_prefect
from flows.settings.schedule import ScheduleSettings
from flows.steps.alert import tell_operator
from flows.steps.pulse import Pulse, read_pulse
from wording import Message

SECONDS_BETWEEN_CHECKS = 600
HEAD_START = timedelta(minutes=1)  # the runner may begin a run a little before its time
STARTED = [StateType.PENDING, StateType.RUNNING, StateType.CANCELLING]
UNSUCCESSFUL = [StateType.FAILED, StateType.CRASHED, StateType.CANCELLED]


def deployment(home: Home, schedule: ScheduleSettings) -> RunnerDeployment:
    """Named for its home, so that several homes can share a Prefect server."""
    crons = {slug: for_prefect(cron) for slug, cron in cron_expressions(schedule).items()}
    return RunnerDeployment.from_flow(
        quarterly,
        name=f"scheduled-{home.short_id}",
        schedules=[
            Cron(cron, timezone=JAKARTA.key, day_or=day_or, slug=slug)
            for slug, (cron, day_or) in crons.items()
        ],
        parameters={"home": str(home.root)},
        entrypoint_type=EntrypointType.MODULE_PATH,
    )


async def register(client: PrefectClient, home: Home, schedule: ScheduleSettings) -> None:
    """Prefect keeps a schedule that a registration leaves out, so extra runs that are not wanted are deleted."""
    deployment_id = await deployment(home, schedule).aapply()
    for kept in await client.read_deployment_schedules(deployment_id):
        if kept.slug == EXTRA_RUNS and EXTRA_RUNS not in cron_expressions(schedule):
            await client.delete_deployment_schedule(deployment_id, kept.id)
    due = next_due(schedule, datetime.now(UTC))
    home.voice.say(Message("serve.next_run", time=f"{due:%Y-%m-%d %H:%M %Z}"))


def serve_on_schedule(home: Home, settings: Settings) -> None:
    try:
        asyncio.run(_serve(home, settings))
    except httpx.HTTPError as error:
        raise Refusal(Message("serve.bad_answer", cause=error)) from error


async def _serve(home: Home, settings: Settings) -> None:
    runner = Runner(name="idxwatch", limit=1)
    async with get_client() as client:
        schedule = schedule_in_force(home, settings)
        history = History(client, await runner.aadd_deployment(deployment(home, schedule)))
        await register(client, home, schedule)
        if await history.clear_leftovers():
            await asyncio.to_thread(tell_operator, home, settings, Message("serve.cut_short"))
        keeping_up = asyncio.create_task(_keep_up(client, home, settings, schedule, history))
        try:
            await runner.start()
        finally:
            keeping_up.cancel()


class History:
    """A deployment's runs, as Prefect has them."""

    def __init__(self, client: PrefectClient, deployment_id: UUID) -> None:
        self._client = client
        self._deployment_id = deployment_id

    async def due(self, states: Sequence[StateType]) -> list[FlowRun]:
        """The runs in these states whose time has come, the latest first."""
        wanted = {
            "deployment_id": {"any_": [self._deployment_id]},
            "state": {"type": {"any_": states}},
            "expected_start_time": {"before_": datetime.now(UTC) + HEAD_START},
        }
        return await self._client.read_flow_runs(
            flow_run_filter=FlowRunFilter.model_validate(wanted), sort=FlowRunSort.EXPECTED_START_TIME_DESC
        )

    async def last_start(self, states: Sequence[StateType]) -> datetime | None:
        runs = await self.due(states)
        return max(
            (moment for run in runs for moment in (run.start_time, run.expected_start_time) if moment),
            default=None,
        )

    async def clear_leftovers(self) -> list[FlowRun]:
        """Leaves one of the runs that a power cut made late, and ends and returns any that it cut short."""
        cut_short = await self.due(STARTED)
        for run in cut_short:
            state: State = Crashed(message="idxwatch serve stopped during this run.")
            await self._client.set_flow_run_state(run.id, state, force=True)
        for run in (await self.due([StateType.SCHEDULED]))[1:]:
            await self._client.delete_flow_run(run.id)
        return cut_short

    async def start_run(self) -> None:
        await self._client.create_flow_run_from_deployment(self._deployment_id, tags=["catch-up"])


async def _keep_up(
    client: PrefectClient, home: Home, settings: Settings, registered: ScheduleSettings, history: History
) -> None:
    since = datetime.now(UTC)
    seen: set[UUID] = set()
    while True:
        try:
            # Prefect calls no hook for a run whose process could not start.
            for run in await history.due([StateType.CRASHED]):
                if run.id not in seen and run.state and run.state.timestamp > since:
                    seen.add(run.id)
                    await asyncio.to_thread(tell_operator_once, quarterly, run, run.state)
            if (schedule := schedule_in_force(home, settings)) != registered:  # after `follow` or `unfollow`
                await register(client, home, schedule)
                registered = schedule
            if await catch_up(schedule, history, since, datetime.now(UTC), read_pulse(home)):
                home.voice.say(Message("serve.owed"))
        except Exception as error:  # the schedule must outlive any one check
            home.voice.say(Message("serve.check_failed", cause=error))
        await asyncio.sleep(SECONDS_BETWEEN_CHECKS)


async def catch_up(
    schedule: ScheduleSettings,
    history: History,
    serving_since: datetime,
    now: datetime,
    pulse: Pulse | None = None,
) -> bool:
    """Whether it began a run. A failure from before `serving_since` is retried at once, as it may be repaired."""
    if await history.due([StateType.SCHEDULED, *STARTED]):
        return False
    success, failure = await history.last_start([StateType.COMPLETED]), await history.last_start(UNSUCCESSFUL)
    if failure and failure < serving_since:
        failure = None
    if pulse and pulse.is_incomplete and success:  # Prefect calls a run complete that IDX refused
        failure = max(success, failure or success)
    ended, fell_due = await history.due([StateType.COMPLETED, *UNSUCCESSFUL]), last_due(schedule, now)
    tries = sum((run.expected_start_time or now) >= fell_due for run in ended)
    if is_owed := is_run_owed(schedule, now, success, failure, 1 if pulse and pulse.is_offline else tries):
        await history.start_run()
    return is_owed
