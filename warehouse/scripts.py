"""The warehouse's SQL files: migrations, which run once, and definitions, which run at each derivation."""

import hashlib
import re
from functools import cache
from importlib.resources import files

from extractors.checks import COSTS, REVENUES
from extractors.filing import STANDARD_LINES
from extractors.scaling import PER_SHARE

RATIOS_SCRIPT = "12_ratios.sql"


def _read(folder: str) -> dict[str, str]:
    found = sorted((files("warehouse") / folder).iterdir(), key=lambda file: file.name)
    return {file.name: file.read_text(encoding="utf-8") for file in found if file.name.endswith(".sql")}


@cache
def migrations() -> dict[str, str]:
    return _read("migrations")


def ratio_names() -> list[str]:
    """The columns that the ratio script's last SELECT adds, so that a ratio is declared there alone."""
    last_select = _read("sql")[RATIOS_SCRIPT].rpartition("\nSELECT\n")[2]
    return re.findall(r"AS (\w+),? --:", last_select)


@cache
def definitions() -> dict[str, str]:
    """Each script by name, with its loops over standard lines and ratios written out."""
    from jinja2 import Environment, StrictUndefined

    lines = list(STANDARD_LINES.values())
    flows = [line for line in lines if line.statement != "balance_sheet" and line.line != "eps"]
    environment = Environment(undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.globals.update(
        lines=lines,
        flows=flows,
        ratios=ratio_names(),
        never_negative=(*COSTS, *REVENUES),
        per_share=PER_SHARE.pattern,
    )
    return {name: environment.from_string(text).render() for name, text in _read("sql").items()}


@cache
def definitions_digest() -> str:
    """Changes whenever a release would derive something differently from the same stored rows."""
    checks = [
        (files("warehouse") / name).read_text(encoding="utf-8")
        for name in ("checks/scale.py", "checks/rulings.py")
    ]
    return hashlib.sha256(repr((migrations(), _read("sql"), STANDARD_LINES, checks)).encode()).hexdigest()
