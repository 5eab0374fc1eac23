"""`idxwatch.score`"""

import pandas as pd

from extractors.filing import Filing as Extracted
from extractors.reading import read_file
from flows.steps.check.alone import judge_alone
from idxwatch._errors import Refusal, as_refusal, caution
from idxwatch._filing import Filing
from idxwatch._frames import frame_of, words_in
from reports.sentences import verdict
from reports.words import Words
from warehouse.frames import as_rows
from wording import Language

FACTS = ("ticker", "name", "period_end", "tier", "probability", "halt_probability", "loss_probability")
FORECASTS = ["forecast", "halt", "loss"]  # their scores are the three probabilities


def score(statements: pd.DataFrame | Filing, language: Language = "en") -> pd.DataFrame:
    """One row a firm, judged on its latest statement alone with the shipped models, as `idxwatch check` does.

    The frame has the columns of a table of statements (docs/tables.md), in full units.
    """
    t = words_in(language)
    filings, doubts = ([statements._filing], []) if isinstance(statements, Filing) else _read(statements)
    judged, refusals = judge_alone(filings)
    caution(doubts)
    rows = [
        {column: listing[column] for column in FACTS}
        | {
            "verdict": verdict.tier_line(listing, t),
            "reasons": _reasons(listing, refusals, t),
        }
        for listing in as_rows(judged.watchlist)
    ]
    others = judged.scores[~judged.scores["model"].isin(FORECASTS)]
    scores = others.pivot(index="ticker", columns="model", values="value").astype(float)
    asked = [model for model in judged.models if model not in FORECASTS]
    frame = frame_of(rows).join(scores.reindex(columns=asked), on="ticker")
    return frame.sort_values("ticker", ignore_index=True)


def _reasons(listing: verdict.Row, refusals: dict[str, str], t: Words) -> list[str]:
    refusal = refusals.get(listing["ticker"])
    return [t.message(refusal)] if refusal else verdict.reasons(listing["reason_details"], t)


def _read(frame: pd.DataFrame) -> tuple[list[Extracted], list[str]]:
    """As a saved table is read, so that the frame meets the same checks."""
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(
            f"`score` takes a pandas frame or a filing from `read`, not a {type(frame).__name__}."
        )
    table = frame.reset_index(drop=not any(frame.index.names))
    # In exponent form 1.125 cannot be taken for a thousand and more.
    with as_refusal("The frame"):
        contents = read_file(table.to_csv(index=False, float_format="%.17e").encode())
    if not contents.filings:
        raise Refusal(
            "The frame holds no statement. It needs the columns ticker, period_end and total_assets."
        )
    return contents.filings, contents.warnings
