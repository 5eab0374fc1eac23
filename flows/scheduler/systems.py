"""The entry for each system's scheduler: systemd's user timers, launchd and Windows' Task Scheduler.

Each only calls a command every hour and after a sleep. What is due is for that command to say, so no entry
needs to know Jakarta's time, the settings or which evenings were missed.
"""

import os
import plistlib
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

from flows.errors import Refusal
from wording import Message

DESCRIPTION = "idxwatch: checks the firms that you follow"

# By default a task does not start on battery, and is stopped when the plug is pulled.
TASK = """\
<?xml version="1.0" encoding="UTF-16"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo><Description>{description}</Description></RegistrationInfo>
  <Triggers>
    <TimeTrigger>
      <Repetition><Interval>PT1H</Interval></Repetition>
      <StartBoundary>2025-01-01T00:{minute:02}:00+07:00</StartBoundary>
    </TimeTrigger>
  </Triggers>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <StartWhenAvailable>true</StartWhenAvailable>
  </Settings>
  <Actions>
    <Exec><Command>"{program}"</Command><Arguments>{arguments}</Arguments></Exec>
  </Actions>
</Task>
"""


class Job(NamedTuple):
    name: str
    command: list[str]
    minute: int  # of each hour
    folder: Path  # for a file that the system has no place for


class Entry(NamedTuple):
    system: str
    files: dict[Path, bytes]
    add: list[list[str]]
    remove: list[str]
    query: list[str]  # succeeds while the system has the entry


def systemd(job: Job) -> Entry:
    units = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "systemd", "user")
    program, *arguments = (
        word.replace("\\", "\\\\").replace('"', '\\"').replace("%", "%%") for word in job.command
    )
    words = " ".join(f'"{word}"' for word in [program, *(each.replace("$", "$$") for each in arguments)])
    heading, timer = f"[Unit]\nDescription={DESCRIPTION}\n\n", f"{job.name}.timer"
    texts = {
        f"{job.name}.service": f"{heading}[Service]\nType=oneshot\nExecStart={words}\nNice=10\n",
        timer: f"{heading}[Timer]\nOnCalendar=*:{job.minute:02}\nPersistent=true\n\n"
        "[Install]\nWantedBy=timers.target\n",
    }
    ask = ["systemctl", "--user"]
    return Entry(
        "systemd",
        {units / name: text.encode() for name, text in texts.items()},
        add=[[*ask, "daemon-reload"], [*ask, "enable", "--now", timer]],
        remove=[*ask, "disable", "--now", timer],
        query=[*ask, "is-active", timer],
    )


def launchd(job: Job) -> Entry:
    path, domain = Path.home() / "Library" / "LaunchAgents" / f"{job.name}.plist", f"gui/{os.getuid()}"
    agent = {
        "Label": job.name,
        "ProgramArguments": job.command,
        "StartCalendarInterval": {"Minute": job.minute},  # made up after a sleep, but not after a shutdown
        "RunAtLoad": True,
        "Nice": 10,
    }
    return Entry(
        "launchd",
        {path: plistlib.dumps(agent)},
        add=[["launchctl", "bootstrap", domain, str(path)]],
        remove=["launchctl", "bootout", f"{domain}/{job.name}"],
        query=["launchctl", "print", f"{domain}/{job.name}"],
    )


def task_scheduler(job: Job) -> Entry:
    python, *arguments = job.command
    windowless, path = Path(python).with_name("pythonw.exe"), job.folder / "task.xml"
    task = TASK.format(
        description=DESCRIPTION,
        minute=job.minute,
        program=escape(str(windowless) if windowless.exists() else python),
        arguments=escape(subprocess.list2cmdline(arguments)),
    )
    return Entry(
        "Task Scheduler",
        {path: task.encode("utf-16")},
        add=[["schtasks", "/Create", "/F", "/TN", job.name, "/XML", str(path)]],
        remove=["schtasks", "/Delete", "/F", "/TN", job.name],
        query=["schtasks", "/Query", "/TN", job.name],
    )


def this_system() -> Callable[[Job], Entry]:
    return {"darwin": launchd, "win32": task_scheduler}.get(sys.platform, systemd)


def add(entry: Entry) -> None:
    """Replaces an earlier one. If the system refuses it, nothing is left behind."""
    remove(entry)
    for path, content in entry.files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    for command in entry.add:
        if trouble := _trouble(command):
            remove(entry)
            raise Refusal(Message("scheduler.not_added", system=entry.system, cause=trouble))


def remove(entry: Entry) -> None:
    if is_added(entry) and (trouble := _trouble(entry.remove)):
        raise Refusal(Message("scheduler.not_removed", system=entry.system, cause=trouble))
    for path in entry.files:
        path.unlink(missing_ok=True)


def is_added(entry: Entry) -> bool:
    return _trouble(entry.query) is None


def _trouble(command: Sequence[str]) -> Message | None:
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=60)
    except (OSError, subprocess.TimeoutExpired) as error:
        return Message("scheduler.program_not_run", program=command[0], cause=error)
    said = " ".join((done.stderr or done.stdout).split()).rstrip(".") or done.returncode
    return Message("scheduler.program_said", program=command[0], answer=said) if done.returncode else None
