import numpy as np
import pandas as pd
import pytest

from models.base import OUTCOME
from models.classical import Zmijewski
from models.drift.distributions import Comparison, comparisons
from models.drift.performance import performance
from models.drift.quality import BALANCES, FLOWS, fault_share, quality
from wording import shown

FIRMS = 300
NO_FILINGS = pd.DataFrame(
    {"ticker": "F000", "published_on": pd.NaT, "is_repaired": False, "is_quarantined": False}, [0]
)


def market(last="2023-12-31", firms=FIRMS):
    """Each quarter end shows the quarter before. Every first quarter's score is far worse than the rest."""
    random = np.random.default_rng(0)
    snapshots = []
    for as_of in pd.date_range("2020-03-31", last, freq="QE"):
        end = as_of - pd.offsets.QuarterEnd()
        snapshot = {
            "as_of": as_of,
            "ticker": [f"F{number:03}" for number in range(firms)],
            "period_end": end,
            "period_months": end.month,
            "published_on": as_of - pd.Timedelta(days=30),
            "statement_age_days": 91,
            "is_financial": False,
            "close": 100.0,
            "nita": 0.05,
            "idr_per_unit": 1.0,
            "zmijewski": random.normal(3 if end.month == 3 else 0, 1, firms),
            "zmijewski_distress": False,
            OUTCOME: np.nan,
        }
        snapshot |= {line: random.lognormal(size=firms, sigma=0.3) for line in (*BALANCES, *FLOWS)}
        snapshots.append(pd.DataFrame(snapshot))
    return pd.concat(snapshots, ignore_index=True)


def latest(past, one_in=1):
    return past.index[past["as_of"] == past["as_of"].max()][::one_in]


def alarms(findings):
    return {(each.subject, each.measure) for each in findings if each.drifted}


def score_findings(past):
    [comparison] = comparisons(past, [(Zmijewski, None)])
    return list(comparison.findings())


@pytest.mark.parametrize("firms", [25, FIRMS])
@pytest.mark.parametrize("as_of", ["2023-03-31", "2023-06-30", "2023-09-30", "2023-12-31"])
def test_season_alone_raises_no_alarm(as_of, firms):
    past = market(as_of, firms)
    findings = score_findings(past) + quality(past, NO_FILINGS)
    assert findings[0].value is not None
    assert alarms(findings) == set()


def test_the_same_shift_out_of_season_raises_one():
    past = market()
    past.loc[latest(past), "zmijewski"] += 3
    assert ("risk", "psi") in alarms(score_findings(past))


def test_nine_months_stand_in_for_a_year_unless_the_model_reads_the_months():
    class Seasonal(Zmijewski):
        features = (*Zmijewski.features, "period_months")

        def score(self, firms):
            return Zmijewski().score(firms)

    past = market("2022-03-31")  # two earlier years of annual reports
    plain, seasonal = comparisons(past, [(Zmijewski, None), (Seasonal, None)])
    assert plain.is_possible and not seasonal.is_possible
    assert comparisons(market("2023-03-31"), [(Seasonal, None)])[0].is_possible


def test_a_fault_in_a_tenth_shows_in_the_tails():
    past = market()
    past.loc[latest(past, 10), "zmijewski"] *= 1000
    assert alarms(score_findings(past)) == {("risk", "outliers")}


def test_a_first_period_says_that_there_is_too_little_data():
    [finding] = score_findings(market("2020-03-31"))
    assert (finding.value, finding.drifted) == (None, False)
    assert finding.detail.startswith("too little data")


def test_a_flag_that_becomes_common_is_a_shift():
    def flags(count):
        return pd.Series([1.0] * count + [0.0] * (1000 - count), [0] * 1000)

    for before, now, has_drifted in [(50, 60, False), (50, 400, True), (950, 600, True), (0, 0, False)]:
        comparison = Comparison("input", None, "oeneg", flags(now), flags(before), "before")
        assert next(comparison.findings()).drifted is has_drifted


@pytest.mark.parametrize(
    ("column", "factor", "one_in", "expected"),
    [
        ("revenue", 1000, 10, ("revenue", "leaps")),
        ("cash", 0.001, 10, ("cash", "leaps")),
        ("total_liabilities", np.nan, 10, ("total_liabilities", "missing")),
        ("close", np.nan, 5, ("prices", "coverage")),
        ("idr_per_unit", np.nan, 5, ("dollar_rate", "coverage")),
        ("statement_age_days", 8, 5, ("statements", "coverage")),
        ("statement_age_days", 6, 1, ("statements", "stale")),
    ],
)
def test_each_fault_in_the_data_is_named(column, factor, one_in, expected):
    past = market()
    past.loc[latest(past, one_in), column] *= factor
    assert alarms(quality(past, NO_FILINGS)) == {expected}


def test_firms_that_vanish_are_missed():
    past = market()
    assert alarms(quality(past.drop(latest(past, 5)), NO_FILINGS)) == {("firms", "coverage")}


def test_a_change_of_reporting_currency_is_no_leap():
    past = market()
    past.loc[latest(past, 10), [*BALANCES, *FLOWS]] /= 15_000
    past.loc[latest(past, 10), "idr_per_unit"] = 15_000
    assert alarms(quality(past, NO_FILINGS)) == set()


@pytest.mark.parametrize(
    ("risk_of_failed", "risk_of_others", "expected"),
    [
        (0.5, 0.05, set()),
        (0.05, 0.1, {("outcomes", "roc_auc")}),
        (0.05, 0.01, {("outcomes", "calibration")}),
        (0.9, 0.5, {("outcomes", "calibration")}),
    ],
)
def test_matured_scores_are_judged_for_order_and_for_level(risk_of_failed, risk_of_others, expected):
    past = market()
    fell = past["ticker"].str.endswith("0")
    risk = np.where(fell, risk_of_failed, risk_of_others)
    scores = past[["as_of", "ticker"]].assign(model="forecast", risk=risk)
    assert performance(past, scores)[0].detail.startswith("too little data")
    past[OUTCOME] = fell.astype(float).where(past["as_of"] <= "2022-12-31")
    findings = performance(past, scores)
    assert alarms(findings) == expected
    assert "2022-03-31 to 2022-12-31, after which 30 firms" in findings[0].detail


def test_a_finding_is_told_in_each_languages_numbers_and_leaves_a_files_name_alone():
    is_unreadable = pd.Series([True] + [False] * 1199, ["31.12.pdf", *map(str, range(1199))])
    detail = fault_share("files", "unreadable", is_unreadable).detail
    assert detail == "1 of 1,200 files of the last three months were unreadable, such as 31.12.pdf"
    assert (
        shown(detail, "id")
        == "1 dari 1.200 berkas dalam tiga bulan terakhir tidak terbaca, misalnya 31.12.pdf"
    )
