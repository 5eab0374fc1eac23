"""The warehouse's SQL files: migrations, which run once, and definitions, which run in the order of their names.

A definition is a template. `ratio(name)` declares a column to be a ratio, which later scripts find in
`ratios`, and `then_run("module:function")` names a check that is given the connection after the script.
"""

import hashlib
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from extractors.checks import COSTS, PLAUSIBLE_ASSETS_IDR, REVENUES, ROUGH_IDR_PER_UNIT
from extractors.filing import STANDARD_LINES
from extractors.scaling import PER_SHARE


class Script(NamedTuple):
    sql: str
    checks: list[str]


def _read(folder: str, suffix: str = ".sql") -> dict[str, str]:
    found = sorted((files("warehouse") / folder).iterdir(), key=lambda file: file.name)
    return {file.name: file.read_text(encoding="utf-8") for file in found if file.name.endswith(suffix)}


@cache
def migrations() -> dict[str, str]:
    return _read("migrations")


@cache
def definitions() -> dict[str, Script]:
    from jinja2 import Environment, StrictUndefined

    lines = list(STANDARD_LINES.values())
    flows = [line for line in lines if line.statement != "balance_sheet" and line.line != "eps"]
    ratios: dict[str, str] = {}
    environment = Environment(undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.globals.update(lines=lines, flows=flows, never_negative=(*COSTS, *REVENUES))
    environment.globals.update(ratios=ratios, ratio=lambda name: ratios.setdefault(name, name))

    def render(text: str) -> Script:
        checks: list[str] = []
        given = {"per_share": PER_SHARE.pattern, "then_run": lambda check: checks.append(check) or ""}
        return Script(environment.from_string(text).render(given), checks)

    return {name: render(text) for name, text in _read("sql").items()}


@cache
def definitions_digest() -> str:
    """Changes whenever a release would derive something differently from the same stored rows."""
    checks = _read("checks", ".py"), PLAUSIBLE_ASSETS_IDR, ROUGH_IDR_PER_UNIT
    return hashlib.sha256(repr((migrations(), definitions(), checks)).encode()).hexdigest()
