"""`idxwatch schedule`"""

import json
from datetime import UTC, datetime

import typer

from flows.cli.options import HomeOption, LanguageOption, chosen_home, chosen_language, real_home
from flows.clock import JAKARTA
from flows.home import Home
from reports.plain_text import printable
from reports.words import Words

app = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="Check each evening with no terminal open."
)


@app.command()
def on(language: LanguageOption = None, home: HomeOption = None) -> None:
    """Add an entry to this system's scheduler, and save this shell's alert addresses for it."""
    from flows.home.files import write_whole
    from flows.scheduler import checks, systems
    from flows.settings import load_settings

    folder = real_home(home)
    settings, t = load_settings(folder), Words(chosen_language(folder, language))
    entry, saved = checks.entry(folder, settings.schedule.at.minute), checks.environment_file(folder)
    write_whole(saved, json.dumps(checks.environment_to_save(folder, settings)).encode(), is_private=True)
    try:
        systems.add(entry)
    except BaseException:
        saved.unlink()
        raise
    print(t("schedule.added", system=entry.system, file=list(entry.files)[-1], saved=saved))
    _print_plan(folder, t)


@app.command()
def off(language: LanguageOption = None, home: HomeOption = None) -> None:
    """Remove the entry, and the addresses that were saved for it."""
    from flows.scheduler import checks, systems

    folder = chosen_home(home)
    systems.remove(checks.entry(folder))
    checks.environment_file(folder).unlink(missing_ok=True)
    print(Words(chosen_language(folder, language))("schedule.off"))


@app.command()
def status(language: LanguageOption = None, home: HomeOption = None) -> None:
    """Say whether it is on, how the last check went, and when the next is due."""
    from flows.scheduler import checks, systems

    folder = chosen_home(home)
    entry, t = checks.entry(folder), Words(chosen_language(folder, language))
    is_on = systems.is_added(entry)
    print(t("schedule.on", system=entry.system) if is_on else t("schedule.off"))
    if last := checks.last_check(folder):
        outcome = printable(last.trouble or t("schedule.complete"))
        print(
            t("schedule.last", time=_time(last.started_at, t), outcome=outcome, log=checks.log_file(folder))
        )
    if is_on:
        _print_plan(folder, t)


@app.command()
def due(home: HomeOption = None) -> None:
    """Run if a run is due or was missed. This is what the scheduler calls, each hour."""
    from flows.errors import Refusal
    from flows.scheduler.checks import check_if_due

    folder = real_home(home)
    if not folder.root.is_dir():  # it was moved, or its disk is not plugged in
        raise Refusal(f"There is no home at {folder.root}.")
    check = check_if_due(folder, datetime.now(UTC))
    if check and check.trouble:
        raise Refusal(check.trouble)


def _print_plan(home: Home, t: Words) -> None:
    """When it runs, and whatever would keep its news from the user."""
    from flows.orchestration.schedule import schedule_in_force
    from flows.scheduler import checks
    from flows.settings import load_settings
    from flows.steps.alert.recipients import subscribers

    settings, now, saved = load_settings(home), datetime.now(UTC), checks.saved_environment(home)
    schedule = schedule_in_force(home, settings)
    moment = checks.next_check(schedule, checks.last_check(home), now)
    print(t("schedule.next", time=_time(moment, t)) if moment > now else t("schedule.owed"))
    if schedule.extra_runs == "never":
        print(t("schedule.only_deadlines"))
    if not settings.pull.enabled:
        print(t("schedule.no_pull", inbox=home.inbox))
    for subscriber in subscribers(home, settings):
        if subscriber.urls_env not in saved:
            print(t("schedule.no_address", variable=subscriber.urls_env))


def _time(moment: datetime, t: Words) -> str:
    local = moment.astimezone(JAKARTA)
    return f"{t.date(local.date())} {local:%H:%M %Z}"
