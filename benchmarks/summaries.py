"""IDX's stock summaries for a run of evenings."""

import json
import math
import zipfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from random import Random

import pandas as pd

PRICES = ("OpenPrice", "FirstTrade", "High", "Low", "Bid", "Offer")
VOLUMES = ("Volume", "BidVolume", "OfferVolume", "ForeignBuy", "ForeignSell")


def of_month_end(corpus: Path, day: date) -> str:
    with zipfile.ZipFile(corpus / "idx-replies" / "stock-summaries.zip") as summaries:
        return summaries.read(f"GetStockSummary_{day}.json").decode()


def weekdays_after(corpus: Path, month_end: date, last: date) -> Iterator[tuple[date, str]]:
    """The corpus has month ends only, so each day's is the last one's with every traded share's figures moved.

    A figure that stood still would compress better than a real one.
    """
    real = of_month_end(corpus, month_end)
    summary, first, random = json.loads(real), json.loads(real)["data"], Random(16)
    for day in pd.bdate_range(month_end, last, inclusive="right"):
        for row, was in zip(summary["data"], first, strict=True):
            row |= {"Date": day.isoformat(), "Previous": row["Close"]}
            if row["Volume"]:
                close = max(round(row["Close"] * random.uniform(0.97, 1.03)), 1)
                row |= {name: math.ceil(was[name] * close / was["Close"]) for name in PRICES}
                row |= {name: 100 * math.ceil(was[name] * random.uniform(0.3, 2) / 100) for name in VOLUMES}
                row |= {"Close": close, "Change": close - row["Previous"], "Value": row["Volume"] * close}
                row["Frequency"] = math.ceil(was["Frequency"] * random.uniform(0.3, 2))
        yield day.date(), json.dumps(summary, indent=2)
