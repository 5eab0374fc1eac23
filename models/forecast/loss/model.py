"""Holds the contest for `loss`, and scores with its winners."""

from collections.abc import Collection
from typing import Any, Self

import numpy as np
import pandas as pd

from models.base import LOSS, NoTorch, TooLittleData
from models.evaluation.metrics import log_loss, roc_auc
from models.evaluation.outcomes import has_recent_statement
from models.forecast import thinning
from models.forecast.base import Forecaster, Groups
from models.forecast.loss import inputs
from models.forecast.loss.entrants import ENTRANTS, Entrant, State
from models.forecast.loss.inputs import CLUSTER, Figures
from models.forecast.thinning import EARLIER_YEAR, LINES, MARKET_HISTORY
from models.lifecycle.draws import at_most, is_held_out
from models.logistic import fit_logistic, logistic
from models.methods.shared.inputs import ALTMAN_BOOK
from models.methods.shared.ranks import quantiles_of
from models.watchlist.tiers import NOTABLE_FROM
from wording import Message

FEWEST_FIRMS_PER_CLASS = 30
FEWEST_ROWS = 200
MOST_ROWS = 4500  # for learning and judging together; more gain nothing
BLEND = "blend"  # of the best two
DECIMALS = 4
# The contest is held on full statements. A firm without one gets a regression on just what is known of it.
FOR_GAPS = ENTRANTS["logistic"]
MIXES_OF_GAPS = ((LINES,), (LINES, EARLIER_YEAR), (LINES, MARKET_HISTORY), thinning.GAPS)

Line = tuple[float, float]  # intercept and slope, from an entrant's log odds to calibrated ones


class Loss(Forecaster):
    name = "loss"
    outcome = LOSS
    notable_from = NOTABLE_FROM[name]
    features = tuple(dict.fromkeys((*inputs.COLUMNS, *thinning.COLUMNS, *thinning.TO_ANNUALISE, "notations")))

    @classmethod
    def applies_to(cls, firms: pd.DataFrame) -> pd.Series:
        return has_recent_statement(firms) & firms["nita"].notna()

    @classmethod
    def fit(cls, history: pd.DataFrame, seed: int) -> Self:
        """Every entrant learns from the same firms, and is calibrated and judged on the others."""
        is_known = cls.target(history).notna().to_numpy()
        keys = history[["ticker", "as_of"]].reset_index(drop=True)[is_known]
        rows = history.take(at_most(keys, MOST_ROWS).index).copy()  # which joins the columns again
        is_judged = is_held_out(rows, cls.example_date)
        _require_examples(rows, is_judged)
        training, test = inputs.figures(rows[~is_judged]), inputs.figures(rows[is_judged])
        labels, truth = rows[LOSS.column][~is_judged].to_numpy(dtype=int), rows[LOSS.column][is_judged]

        quantiles = quantiles_of(np.column_stack([*training.values()])).T.tolist()
        state: State = {"quantiles": dict(zip(training, quantiles, strict=True))}
        training, test = (inputs.scaled(known, state["quantiles"]) for known in (training, test))
        state["centres"] = _centres(training, seed)
        model = cls(state)
        training_inputs, test_inputs = model._clustered(training), model._clustered(test)
        members, answers, absent = {}, {}, []
        for name, entrant in ENTRANTS.items():
            try:
                learned = entrant.learn(entrant.rows(training_inputs), labels, seed)
            except NoTorch:
                absent.append(name)
                continue
            log_odds = entrant.log_odds(learned, entrant.rows(test_inputs))
            line = _calibration(log_odds, truth)
            members[name], answers[name] = {"line": line, "state": learned}, line[0] + line[1] * log_odds

        winners, table = _judge(answers, truth)
        state["members"] = {name: members[name] for name in winners}
        state["with_gaps"] = {"+".join(gaps): model._learn_with(gaps, rows, seed) for gaps in MIXES_OF_GAPS}
        unpriced = thinning.hidden(rows[is_judged], [MARKET_HISTORY])
        unpriced = unpriced.assign(**dict.fromkeys(inputs.PRICED, np.nan))
        log_odds = model._log_odds(model._inputs(unpriced, winners), thinning.gaps_of(unpriced))
        state["without_prices"] = _calibration(log_odds, truth)
        contest = {"rows": len(truth), "winners": winners, "table": table, "lacking_torch": absent}
        return cls({"contest": contest} | state)

    @property
    def signs(self) -> tuple[str, ...]:
        return tuple(inputs.SIGNS)

    def probability(self, firms: pd.DataFrame) -> np.ndarray:
        return self._probability(self._inputs(firms, self._state["members"]), firms, np.arange(len(firms)))

    def effects(self, firms: pd.DataFrame, groups: Groups) -> pd.DataFrame:
        known, quantiles = inputs.figures(firms), self._state["quantiles"]
        scaled = inputs.scaled(_read_by(self._state["members"], known), quantiles)
        calm = {
            name: inputs.scaled(inputs.calmed(known, sign, quantiles), quantiles)
            for name, sign in inputs.SIGNS.items()
        }
        cases = [
            scaled | {figure: x for name in signs for figure, x in calm.get(name, {}).items()}
            for signs in ((), *groups)
        ]
        stacked = {name: np.array([case[name] for case in cases]) for name in scaled}
        # A firm that shows none of a group's signs is scored only as it is.
        is_scored = np.any([values != values[0] for values in stacked.values()], axis=0)
        is_scored[0] = True
        given = self._clustered({name: values[is_scored] for name, values in stacked.items()})
        chances = np.zeros(is_scored.shape)
        chances[is_scored] = self._probability(given, firms, is_scored.nonzero()[1])
        return pd.DataFrame(np.where(is_scored, chances[0] - chances, 0)[1:].T, firms.index)

    def _inputs(self, firms: pd.DataFrame, members: Collection[str] = ()) -> Figures:
        read = _read_by(members, inputs.figures(firms))
        return self._clustered(inputs.scaled(read, self._state["quantiles"]))

    def _clustered(self, scaled: Figures) -> Figures:
        distances = ((_altman(scaled)[:, None] - np.array(self._state["centres"])) ** 2).sum(axis=2)
        return scaled | {CLUSTER: distances.argmin(axis=1).astype(float)}

    def _learn_with(self, gaps: Collection[str], rows: pd.DataFrame, seed: int) -> State:
        """For firms with those gaps, from rows of which as much is hidden."""
        given = self._inputs(thinning.hidden(rows, gaps))
        return FOR_GAPS.learn(FOR_GAPS.rows(given), rows[LOSS.column].to_numpy(dtype=int), seed)

    def _log_odds(self, given: Figures, lacks: dict[str, np.ndarray]) -> np.ndarray:
        def of(entrant: Entrant, line: Line, state: State) -> np.ndarray:
            return line[0] + line[1] * entrant.log_odds(state, entrant.rows(given))

        members = self._state["members"].items()
        log_odds = np.mean([of(ENTRANTS[name], **each) for name, each in members], axis=0)
        rows = FOR_GAPS.rows(given)
        for gaps, state in self._state.get("with_gaps", {}).items():
            has_them = np.all([lacks[gap] == (gap in gaps.split("+")) for gap in lacks], axis=0)
            log_odds[has_them] = FOR_GAPS.log_odds(state, rows[has_them])
        return log_odds

    def _probability(self, given: Figures, firms: pd.DataFrame, places: np.ndarray) -> np.ndarray:
        """`places` are those in `firms` that the rows of `given` are of."""
        if firms.empty:
            return np.empty(0)
        lacks = {gap: has_it[places] for gap, has_it in thinning.gaps_of(firms).items()}
        log_odds, (intercept, slope) = self._log_odds(given, lacks), self._state["without_prices"]
        is_priced = firms["close"].notna().to_numpy()[places]
        return logistic(np.where(is_priced, log_odds, intercept + slope * log_odds))


def _read_by(members: Collection[str], known: Figures) -> Figures:
    """Only the figures that those entrants, the clusters and `FOR_GAPS` read, since ranking one is slow."""
    read = {*inputs.YEAR, *ALTMAN_BOOK, *FOR_GAPS.reads}.union(*(ENTRANTS[name].reads for name in members))
    return {name: values for name, values in known.items() if name in read}


def _require_examples(rows: pd.DataFrame, is_judged: pd.Series) -> None:
    outcomes = rows[LOSS.column]
    losing, earning = (rows["ticker"][outcomes == label].nunique() for label in (1, 0))
    can_split = outcomes[is_judged].nunique() == outcomes[~is_judged].nunique() == 2
    if min(losing, earning) < FEWEST_FIRMS_PER_CLASS or len(rows) < FEWEST_ROWS or not can_split:
        found = {"rows": len(rows), "losing": losing, "earning": earning}
        raise TooLittleData(
            Message("training.needs.losses", fewest_rows=FEWEST_ROWS, fewest=FEWEST_FIRMS_PER_CLASS, **found)
        )


def _altman(scaled: Figures) -> np.ndarray:
    return np.column_stack([scaled[name] for name in ALTMAN_BOOK])


def _centres(scaled: Figures, seed: int) -> list[list[float]]:
    from models.estimators import OrderedKMeans

    clusters = OrderedKMeans(n_init=2, random_state=seed).fit(_altman(scaled))
    return clusters.cluster_centers_.round(DECIMALS).tolist()


def _calibration(log_odds: np.ndarray, truth: pd.Series) -> Line:
    intercept, [slope] = fit_logistic(log_odds[:, None], truth.to_numpy(), expected=np.ones(1), penalty=1.0)
    return round(intercept, DECIMALS), round(float(slope), DECIMALS)


def _judge(answers: dict[str, np.ndarray], truth: pd.Series) -> tuple[list[str], dict[str, Any]]:
    """The entrant with the lowest log loss, or the best two if their blend is lower still."""

    def marks(log_odds: np.ndarray) -> dict[str, float]:
        chance = pd.Series(logistic(log_odds), truth.index)
        measures = {"log_loss": log_loss, "auc": roc_auc}
        return {name: round(measure(truth, chance), DECIMALS) for name, measure in measures.items()}

    table = {name: marks(log_odds) for name, log_odds in answers.items()}
    best = sorted(table, key=lambda name: table[name]["log_loss"])[:2]
    table[BLEND] = marks(np.mean([answers[name] for name in best], axis=0))
    return best if table[BLEND]["log_loss"] < table[best[0]]["log_loss"] else best[:1], table
