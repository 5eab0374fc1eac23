"""Importing, in a folder of the user's that has names like ours."""

import os
import subprocess
import sys

import pytest

from idxwatch._hidden import INSTALLED_IN

USE = "import idxwatch, sys; idxwatch.read, idxwatch.open, idxwatch.score; print(*sys.modules)"


@pytest.fixture
def python(tmp_path):
    def run(*arguments, first=()):
        path = os.pathsep.join(map(str, [*first, INSTALLED_IN]))
        environment = os.environ | {"PYTHONPATH": path, "HOME": str(tmp_path), "IDXWATCH_HOME": ""}
        command = [sys.executable, "-B", *arguments]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    return run


def test_plain_folders_hide_nothing_and_importing_starts_and_writes_nothing(python, tmp_path):
    folders = [tmp_path / "models", tmp_path / "reports"]
    for folder in folders:
        folder.mkdir()
    used = python("-c", USE)
    assert used.returncode == 0, used.stderr
    assert not {"prefect", "torch", "evidently"} & set(used.stdout.split())
    assert sorted(tmp_path.rglob("*")) == folders


@pytest.mark.parametrize("file", ["models.py", "reports/__init__.py"])
def test_a_module_that_hides_ours_is_named_and_the_command_still_works(python, tmp_path, file):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).touch()
    complaint = f"{tmp_path.resolve() / file.partition('/')[0]} hides idxwatch's own package"
    assert complaint in python("-c", USE).stderr
    assert "portfolio" in python("-m", "idxwatch", "--help").stdout


def test_the_command_names_a_module_on_the_path_that_hides_ours(python, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "flows.py").touch()
    refused = python("-m", "idxwatch", "--help", first=[tmp_path / "lib"])
    assert refused.returncode == 1 and "Rename it" in refused.stderr and "Traceback" not in refused.stderr
