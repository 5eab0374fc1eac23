"""A user's program, written against bfb6133. Never edit it: `python script.py HOME` must print results.json."""

import io
import json
import sys
import warnings
from contextlib import redirect_stdout
from pathlib import Path

import idxwatch
from flows.cli import app
from flows.quarterly import quarterly
from models.estimators import ProbabilisticNetwork, WeightedKNN

root, day = Path(sys.argv[1]), "2022-03-31"


def printed(*arguments):
    with redirect_stdout(io.StringIO()) as output:
        app([*map(str, arguments), "--home", str(root)], standalone_mode=False)
    return json.loads(output.getvalue())


def rows(frame, *columns):
    return json.loads(frame[list(columns)].to_json(orient="values", date_format="iso"))


with warnings.catch_warnings(action="ignore", category=idxwatch.Caution):
    home, filing = idxwatch.open(root), idxwatch.read(root.parent / "one.csv")
    listed, held, firm = home.watchlist(day), home.portfolio(day), home.firm("ZAGZ", day)
    alone, in_indonesian = idxwatch.score(filing), idxwatch.open(root, language="id").firm("ZAGZ", day)
    try:
        is_refused = not home.firm("NONE")
    except idxwatch.Refusal:
        is_refused = True

ratios = home.sql("FROM ratios WHERE period_end = ? ORDER BY ticker", ["2020-12-31"])
X, y = ratios[["wcta", "reta", "sta"]], ratios["nita"] < 0
fields = ("ticker", "tier", "probability", "halt_probability", "loss_probability", "halted_since", "value")
results = {
    "flow": [quarterly.name, quarterly.validate_parameters({"home": "h", "as_of": day})["as_of"]],
    "read": [filing.ticker, filing.period_end, filing.currency, float(filing.figures["value"].sum())],
    "score": rows(alone, "ticker", "period_end", "altman_z_prime", "zmijewski"),
    "watchlist": rows(listed.head(8), "ticker", "tier", "verdict", "probability"),
    "portfolio": rows(held, "ticker", "tier", "value"),
    "portfolio --json": [
        [each[key] for key in fields] for each in printed("portfolio", "--as-of", day, "--json")
    ],
    "firm": [firm.name, firm.as_of, firm.tier, firm.verdict, firm.reasons, len(firm.statements)],
    "firm in Indonesian": [in_indonesian.verdict, in_indonesian.reasons],
    "unknown firm is refused": is_refused,
    "halts": rows(home.sql("FROM halts WHERE last_seen IS NULL"), "ticker", "first_seen", "known_on"),
    "notations": rows(home.sql("FROM notations WHERE last_seen IS NULL ORDER BY ALL"), "ticker", "notation"),
    "public": rows(home.sql("SELECT count(*) AS periods FROM periods_as_of('2022-03-15')"), "periods"),
    "wknn": WeightedKNN(3).fit(X[4:], y[4:]).predict_proba(X[:4])[:, 1].tolist(),
    "pnn": ProbabilisticNetwork().fit(X[4:], y[4:]).predict_proba(X[:4])[:, 1].tolist(),
}
print(
    "{\n" + ",\n".join(f' "{key}": {json.dumps(each, default=str)}' for key, each in results.items()) + "\n}"
)
