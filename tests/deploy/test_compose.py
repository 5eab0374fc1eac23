import json
import shutil
import subprocess
from pathlib import Path

import pytest

COMPOSE = Path(__file__).parents[2] / "deploy" / "compose.yaml"
URL = "mailtos://me:pa$word#1${x}@mail.example.org"


@pytest.mark.skipif(not shutil.which("docker-compose"), reason="needs Compose, but no Docker daemon")
@pytest.mark.parametrize(("file", "written"), [("alerts.env", URL), (".env", f"'{URL}'")])
def test_a_password_keeps_its_dollar_signs(tmp_path, file, written):
    shutil.copy(COMPOSE, tmp_path)
    (tmp_path / file).write_text(f"DESK_URLS={written}\n", encoding="utf-8")
    resolved = subprocess.check_output(["docker-compose", "config", "--format", "json"], cwd=tmp_path)
    shown = json.loads(resolved)["services"]["idxwatch"]["environment"]["DESK_URLS"]
    assert shown.replace("$$", "$") == URL  # `config` doubles them, so that its output can be read again
