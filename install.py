"""Installs idxwatch from this folder into .venv: `python3 install.py [--no-torch] [dask] [dev] [benchmarks]`.

torch comes first and by itself, so that it is the CPU build where one can be had, and its lack stops nothing.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path
from tempfile import TemporaryDirectory

PROJECT = Path(__file__).resolve().parent
ENVIRONMENT = PROJECT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PACKAGES = ("idxwatch", "wording", "extractors", "warehouse", "models", "reports", "flows")
PIP = ("-m", "pip", "install", "--quiet", "--no-compile", "--no-deps", "--only-binary", ":all:")
UV = ("-m", "uv", "pip", "install", "--quiet")
TESTED_CPU_BUILD = "torch==2.13.0+cpu"


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def succeeds(*arguments: str, is_quiet: bool = True) -> bool:
    command = [str(PROGRAMS / "python"), *arguments]
    return subprocess.run(command, cwd=PROJECT, capture_output=is_quiet).returncode == 0


def python(*arguments: str) -> None:
    if not succeeds(*arguments, is_quiet=False):
        sys.exit(f"The installation failed at: python {' '.join(arguments)}")


def has_torch() -> bool:
    return succeeds("-c", "import importlib.metadata as installed; installed.version('torch')")


def ways_to_get_torch() -> list[tuple[str, ...]]:
    """The best first. Only on Linux does the usual build bring gigabytes of CUDA."""
    import tomllib

    needed = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"][
        "dependencies"
    ]
    torch = [each for each in needed if each.startswith("torch")]
    cpu_builds = [(*PIP, TESTED_CPU_BUILD), (*UV, "--no-deps", "--torch-backend", "cpu", *torch)]
    return [*(cpu_builds if sys.platform == "linux" else ()), (*PIP, *torch)]


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script runs before pip can check)
        sys.exit("idxwatch needs Python 3.11 or later.")
    extras = [each for each in arguments if each != "--no-torch"]
    if not any(PROGRAMS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    # Without compiled bytecode, a read-only or PYTHONDONTWRITEBYTECODE machine compiles on every start.
    os.environ.setdefault("UV_COMPILE_BYTECODE", "1")
    say("Installing; this takes a few minutes the first time.")
    python(*PIP, "uv>=0.10")  # many times faster than pip, which alone knows this machine's own indexes
    with_torch = "--no-torch" not in arguments and (
        has_torch() or any(succeeds(*way) and has_torch() for way in ways_to_get_torch())
    )

    with TemporaryDirectory() as folder:
        Path(folder, "left-out.txt").write_text("torch", encoding="utf-8")
        left_out = () if with_torch else ("--excludes", str(Path(folder, "left-out.txt")))
        project = f".[{','.join(extras)}]" if extras else "."
        python(*UV, *left_out, "--editable", project)
    python("-m", "compileall", "-q", *PACKAGES)
    if not has_torch():
        say("torch is not installed, so the neural networks will use their shipped fits, and not be trained.")
    say(f"Installed {PROGRAMS / 'idxwatch'}")


if __name__ == "__main__":
    main(sys.argv[1:])
