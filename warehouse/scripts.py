"""The warehouse's SQL files: migrations, which run once, and the scripts that `sql/manifest.toml` declares.

A script is a template. `ratio(name)` declares a column to be a ratio, which later scripts find in `ratios`.
`message(key, ...)` makes a stored message.
"""

import tomllib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from extractors import checks, rules
from extractors.filing import FIGURES, STANDARD_LINES
from extractors.idx.calendar import COUNTED_LATE, LONGEST_CLOSURE_DAYS
from extractors.scaling import PER_SHARE
from warehouse.messages import sql_message

# The columns of derived.bank_ratios, which come with a statement and are not worked out from its lines.
BANK_RATIOS = (
    "npl_ratio", "net_npl_ratio", "special_mention_ratio", "npl_coverage", "loans_to_deposits", "cost_to_income",
    "capital_adequacy",
)  # fmt: skip
FILINGS_PER_PART = 40_000  # whose history takes about 700 MB to work out


class Script(NamedTuple):
    sql: str
    reads: Sequence[str] = ()
    writes: Sequence[str] = ()
    check: str | None = None
    keeps: Sequence[str] = ()


def _read(folder: str, suffix: str = ".sql") -> dict[str, str]:
    found = sorted((files("warehouse") / folder).iterdir(), key=lambda file: file.name)
    return {file.name: file.read_text(encoding="utf-8") for file in found if file.name.endswith(suffix)}


@cache
def migrations() -> dict[str, str]:
    return _read("migrations")


@cache
def textbook_scores() -> dict[str, Any]:
    return tomllib.loads(_read("sql", ".toml")["textbook_scores.toml"])


@cache
def definitions() -> dict[str, Script]:
    from jinja2 import Environment, StrictUndefined

    lines = list(STANDARD_LINES.values())
    flows = [line for line in lines if line.statement != "balance_sheet" and line.line != "eps"]
    ratios: list[str] = []
    carried: dict[str, str | None] = {}

    def ratio(name: str, over: str | None = None, is_carried: bool = True) -> str:
        ratios.append(name)
        if is_carried:
            carried[name] = over
        return name

    environment = Environment(undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.globals.update(lines=lines, flows=flows, never_negative=(*checks.COSTS, *checks.REVENUES))
    environment.globals.update(bank_ratios=BANK_RATIOS, ratios=ratios, carried=carried, ratio=ratio)
    environment.globals.update(credit_flows=["depreciation_and_amortisation", "capital_spending"])
    environment.globals.update(per_share=PER_SHARE.pattern, message=sql_message, rules=rules)
    environment.globals.update(
        most_fund_deficit=checks.MOST_FUND_DEFICIT,
        unit_in_doubt=checks.UNIT_IN_DOUBT,
        doubtful_gap=checks.DOUBTFUL_GAP,
        parts_of_assets=checks.PARTS_OF_ASSETS,
        most_revenue_to_assets=checks.MOST_REVENUE_TO_ASSETS,
        positive_costs=checks.POSITIVE_COSTS,
    )
    environment.globals.update(counted_late_days=COUNTED_LATE.days, longest_closure_days=LONGEST_CLOSURE_DAYS)
    environment.globals.update(textbook=textbook_scores(), figures=list(FIGURES.values()))
    environment.globals.update(filings_per_part=FILINGS_PER_PART)
    texts = _read("sql")
    return {
        name: Script(environment.from_string(texts[f"{name}.sql"]).render(), **declared)
        for name, declared in tomllib.loads(_read("sql", ".toml")["manifest.toml"]).items()
    }
