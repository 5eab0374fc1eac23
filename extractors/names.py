"""Finding a firm by its name."""

import re
from collections.abc import Mapping

SHORTEST_CUT_NAME = 15


def name_key(name: str) -> str:
    return re.sub(r"\b(?:pt|tbk|persero|perusahaan perseroan)\b|[^a-z0-9]", "", name.lower())


def tickers_named(name: str, known: Mapping[str, str]) -> list[str]:
    """Those whose name is this one. A name that lacks its Tbk may have been cut short by a narrow column."""
    wanted, keys = name_key(name), {ticker: name_key(each) for ticker, each in known.items()}
    found = [ticker for ticker, key in keys.items() if key == wanted and key]
    if not found and len(wanted) >= SHORTEST_CUT_NAME and "tbk" not in name.lower():
        return [ticker for ticker, key in keys.items() if key.startswith(wanted)]
    return found
