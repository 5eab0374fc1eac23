import pandas as pd
import pytest

from models.watchlist import banks
from models.watchlist.verdict import Reason
from reports.sentences.reasons import describe
from reports.words import Words
from wording import LANGUAGES

YEAR_END = pd.Timestamp("2023-12-31")
SOUND = {
    "is_bank": True, "period_end": YEAR_END, "bad_loans_period_end": YEAR_END, "capital_period_end": YEAR_END,
    "latest_npl_ratio": 0.02, "latest_net_npl_ratio": 0.005, "latest_special_mention_ratio": 0.04,
    "latest_npl_coverage": 2.0, "latest_capital_adequacy": 0.25, "cost_to_income": 0.45, "loans_to_deposits": 0.8,
    "latest_cost_to_income": 0.45, "latest_loans_to_deposits": 0.8, "costs_period_end": YEAR_END,
    "deposits_period_end": YEAR_END,
}  # fmt: skip


@pytest.mark.parametrize(
    ("figures", "signs"),
    [
        ({}, []),
        (dict.fromkeys(set(SOUND) - {"is_bank"}), []),
        ({"latest_npl_ratio": 0.0499}, []),
        ({"latest_npl_ratio": 0.05, "latest_net_npl_ratio": 0.05}, ["bad_loans"]),
        ({"latest_npl_ratio": 0.09, "latest_net_npl_ratio": 0.051}, ["bad_loans", "unreserved_bad_loans"]),
        ({"latest_capital_adequacy": 0.08}, []),
        ({"latest_capital_adequacy": 0.0}, ["low_capital_adequacy"]),
        ({"latest_special_mention_ratio": 0.3}, ["slipping_loans"]),
        ({"latest_npl_coverage": 0.3}, []),
        ({"latest_npl_coverage": 0.3, "latest_npl_ratio": 0.04}, ["thin_loan_reserves"]),
        ({"loans_to_deposits": 1.4}, []),
        ({"loans_to_deposits": 1.4, "cost_to_income": 1.2}, ["costs_over_income", "loans_over_deposits"]),
        ({"latest_cost_to_income": 1.106}, []),
        ({"latest_cost_to_income": 1.106, "cost_to_income": None}, ["earlier_costs_over_income"]),
        ({"is_bank": False, "cost_to_income": 1.2}, []),
    ],
)
def test_signs_start_at_their_thresholds(figures, signs):
    assert banks.signs(SOUND | figures) == signs


@pytest.mark.parametrize(
    ("figures", "is_unchecked"),
    [
        ({}, False),
        ({"period_end": pd.Timestamp("2024-09-30")}, False),
        ({"period_end": pd.Timestamp("2024-12-31")}, True),
        ({"bad_loans_period_end": None}, True),
        ({"bad_loans_period_end": None, "is_bank": False}, False),
    ],
)
def test_a_years_note_serves_until_the_next_annual_report(figures, is_unchecked):
    assert banks.bad_loans_unchecked(SOUND | figures) is is_unchecked


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_sign_is_worded_with_its_figure(language):
    figures = SOUND | {column: "2023-12-31" for column in SOUND if column.endswith("period_end")}
    sentences = [
        describe(
            Reason.of({"code": code} | {column: figures[column] for column in quoted}, {}), Words(language)
        )
        for code, quoted in banks.QUOTES.items()
    ]
    assert all("%" in sentence and "{" not in sentence for sentence in sentences)
    assert len(set(sentences)) == len(banks.QUOTES)
