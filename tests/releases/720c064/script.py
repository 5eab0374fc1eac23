"""A user's program, written against 720c064. Never edit it: `python script.py HOME` must print results.json."""

import csv
import io
import json
import sys
from contextlib import redirect_stdout
from pathlib import Path

import duckdb
import numpy as np

from flows.cli import app
from flows.quarterly import quarterly
from models.estimators import OrderedKMeans, ProbabilisticNetwork, RatioImager, WeightedKNN

home = Path(sys.argv[1])


def idxwatch(*arguments):
    with redirect_stdout(io.StringIO()) as output:
        app([*map(str, arguments), "--home", str(home)], standalone_mode=False)
    return output.getvalue()


listed = csv.DictReader(io.StringIO(idxwatch("watchlist", "--as-of", "2022-03-31", "--csv")))
worst = sorted((row for row in listed if row["tier"] == "high"), key=lambda row: row["ticker"])
filing = json.loads(idxwatch("extract", "--json", home.parent / "one.csv"))

with duckdb.connect(home / "warehouse.duckdb", read_only=True) as db:
    ratios = db.sql("FROM ratios WHERE period_end = '2020-12-31' ORDER BY ticker").df()
    tiers = db.sql("SELECT as_of, tier, count(*) FROM watchlist GROUP BY ALL ORDER BY ALL").fetchall()
    public = db.sql("SELECT count(*), max(period_end) FROM periods_as_of('2022-03-15')").fetchall()
    scores = db.sql(
        "SELECT model, count(*), sum(value) FROM scores WHERE as_of = '2022-03-31' GROUP BY ALL ORDER BY ALL"
    ).fetchall()

X, y = ratios[["wcta", "reta", "sta"]].to_numpy(), ratios["nita"].to_numpy() < 0
wknn, pnn = WeightedKNN(kernel="gaussian").fit(X[5:], y[5:]), ProbabilisticNetwork(0.2).fit(X[5:], y[5:])
results = {
    "flow": [quarterly.name, quarterly.validate_parameters({"home": "h", "as_of": "2022-03-31"})["as_of"]],
    "high": {row["ticker"]: float(row["probability"]) for row in worst[:5]},
    "extract": {key: filing[key] for key in ("ticker", "period_end", "currency")},
    "altman": ratios["altman_z_prime"].head(3).tolist(),
    "tiers": tiers,
    "public": public,
    "scores": scores,
    "wknn": [wknn.n_neighbors_, *wknn.predict_proba(X[:5])[:, 1]],
    "pnn": pnn.predict_proba(X[:5])[:, 1].tolist(),
    "kmeans": np.bincount(OrderedKMeans(random_state=0).fit_predict(X, ratios["altman_z_prime"])).tolist(),
    "image": RatioImager(years=1).fit_transform(X)[0].tolist(),
}
print(
    "{\n" + ",\n".join(f' "{key}": {json.dumps(each, default=str)}' for key, each in results.items()) + "\n}"
)
