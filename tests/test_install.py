"""install.py's choices, on machines that offer one build of torch or none. Nothing is installed."""

import sys
from pathlib import Path

import pytest

import install


@pytest.fixture
def installed(monkeypatch):
    def run(offered, *arguments, platform="linux"):
        """The build of torch that was installed, and what the project's own install left out."""
        state = {"torch": None}

        def succeeds(*command, is_quiet=True):
            if "-c" in command:
                return state["torch"] is not None
            if "--editable" in command:
                state["left out"] = "--excludes" in command and Path(command[-3]).read_text()
            elif command[-1].startswith("torch"):
                build = "mirror" if "+cpu" in command[-1] else "cpu" if "cpu" in command else "usual"
                state["torch"] = build if build in offered else None
                return build in offered
            return True

        monkeypatch.setattr(install, "succeeds", succeeds)
        monkeypatch.setattr(install.venv, "create", lambda *_, **__: None)
        monkeypatch.setattr(sys, "platform", platform)
        install.main(list(arguments))
        return state["torch"], state["left out"]

    return run


def test_the_cpu_build_is_preferred_where_the_usual_one_is_large(installed):
    assert installed({"mirror", "cpu", "usual"}) == ("mirror", False)
    assert installed({"cpu", "usual"}) == ("cpu", False)
    assert installed({"usual"}) == ("usual", False)
    assert installed({"cpu", "usual"}, platform="darwin") == ("usual", False)


@pytest.mark.parametrize("case", [(set(),), ({"cpu"}, "--no-torch")])
def test_without_torch_the_rest_is_installed_and_the_user_is_told(installed, capsys, case):
    assert installed(*case) == (None, "torch")
    assert "networks will use their shipped fits" in capsys.readouterr().err
