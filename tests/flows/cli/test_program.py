"""A command loads no other, though help and a slip of the hand need them all."""

import subprocess
import sys

SCRIPT = (
    "import atexit, sys; atexit.register(lambda: print(*sys.modules)); from flows.cli import main; main()"
)


def run(*arguments):
    return subprocess.run([sys.executable, "-c", SCRIPT, *arguments], capture_output=True, text=True)


def test_portfolio_loads_neither_another_command_nor_a_heavy_library(tmp_path):
    ended = run("portfolio", "--home", tmp_path)
    loaded = set(ended.stdout.split())
    assert ended.returncode == 0 and "flows.cli.portfolio" in loaded
    assert not loaded & {"flows.cli.study", "flows.cli.run", "pandas", "numpy", "pyarrow", "jinja2"}


def test_a_misspelt_command_is_answered_with_the_one_that_was_meant():
    assert "'portfolio'" in run("portfolo").stderr
