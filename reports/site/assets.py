"""The style sheet and scripts. Each is named by its content, so that an old edition keeps its own."""

import hashlib
import json
from functools import cache
from importlib.resources import files
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from wording import LANGUAGES
from wording.catalogue import phrases_under
from wording.formats import months


class Asset(NamedTuple):
    path: str  # from the site's root
    content: bytes


@cache
def assets() -> dict[str, Asset]:
    contents = {file.name: file.read_bytes() for file in (files("reports.site") / "static").iterdir()}
    wording = f"const WORDING = {json.dumps(_chart_wording())};\n"
    contents["charts.js"] = wording.encode() + contents["charts.js"]
    contents["plotly.js"] = (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
    return {name: Asset(_path(PurePosixPath(name), content), content) for name, content in contents.items()}


def _chart_wording() -> dict[str, Any]:
    """What charts.js needs of each language, so that no page has to carry it."""
    labels = phrases_under("chart")
    return {
        language: {key.removeprefix("chart."): phrase[language] for key, phrase in labels.items()}
        | {"months": months(language)}
        for language in LANGUAGES
    }


def _path(name: PurePosixPath, content: bytes) -> str:
    return f"assets/{name.stem}-{hashlib.sha256(content).hexdigest()[:10]}{name.suffix}"
