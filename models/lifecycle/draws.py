"""Draws that depend only on what is drawn from, so that running again is no second chance."""

import hashlib

import pandas as pd

ONE_FIRM_HELD_OUT_IN = 3


def is_held_out(rows: pd.DataFrame, example_date: str) -> pd.Series:
    """Whole firms, so that the newest examples of the others can still be learned from.

    The draw changes only when a newer example comes.
    """
    newest = rows[example_date].max()
    lots = {each: hashlib.sha256(f"{each} {newest}".encode()).digest()[0] for each in rows["ticker"].unique()}
    return rows["ticker"].isin([ticker for ticker, lot in lots.items() if lot % ONE_FIRM_HELD_OUT_IN == 0])


def at_most(rows: pd.DataFrame, count: int) -> pd.DataFrame:
    """A sample of a history's rows, in their own order."""
    lots = pd.util.hash_pandas_object(rows[["ticker", "as_of"]].astype(str), index=False)
    return rows[lots.rank(method="first") <= count]


def digest(rows: pd.DataFrame) -> str:
    """Of the values, whatever the order of the rows."""
    return str(pd.util.hash_pandas_object(rows, index=False).sum())
