"""Notices when a user's own module has the name of one of our packages, and so hides it."""

import sys
from importlib.util import find_spec
from pathlib import Path

PACKAGES = ("extractors", "flows", "models", "reports", "warehouse", "wording")
INSTALLED_IN = Path(__file__).resolve().parents[1]


def refuse_if_hidden() -> None:
    for name in PACKAGES:
        if (found := _place_of(name)) and found != INSTALLED_IN / name:
            raise ImportError(
                f"{found} hides idxwatch's own package `{name}`, since Python finds it first. Rename it, say "
                f"to my_{found.name}, or work from another folder. In a notebook, restart the kernel afterwards."
            )


def _place_of(name: str) -> Path | None:
    """A folder with no __init__.py hides nothing, and is not what Python finds."""
    spec = sys.modules[name].__spec__ if name in sys.modules else find_spec(name)
    if spec is None or spec.origin is None:
        return None
    file = Path(spec.origin).resolve()
    return file.parent if file.stem == "__init__" else file
