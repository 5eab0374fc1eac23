from datetime import date

import pytest

from models.watchlist.inputs import editions_needed, reports_needed, summaries_needed


def reports(as_of, *on_hand):
    periods = [tuple(map(date.fromisoformat, period.split())) for period in on_hand]
    needs = reports_needed("PADI", periods, date.fromisoformat(as_of))
    return {str(need.day): need.rank for need in needs}


@pytest.mark.parametrize(
    ("as_of", "needed"),
    [
        ("2024-03-30", {"2023-09-30": 1, "2022-12-31": 1, "2022-09-30": 2, "2021-12-31": 2}),
        ("2024-03-31", {"2023-12-31": 1, "2023-09-30": 2, "2022-12-31": 2}),
        ("2024-04-30", {"2024-03-31": 1, "2023-12-31": 1, "2023-03-31": 2, "2022-12-31": 2}),
    ],
)
def test_a_report_is_asked_for_once_it_is_due(as_of, needed):
    assert reports(as_of) == needed


def test_a_report_that_came_early_stands_for_the_one_that_is_due():
    assert reports("2024-02-15", "2023-01-01 2023-12-31") == {"2023-09-30": 2, "2022-12-31": 2}


def test_a_financial_year_that_ends_in_march_has_its_own_deadlines():
    assert reports("2024-07-15", "2022-04-01 2023-04-02") == {"2024-03-31": 1, "2023-12-31": 2}


@pytest.mark.parametrize(
    ("as_of", "on_hand", "needed"),
    [
        ("2025-01-15", "", {"2024-12-31": 1, "2023-12-31": 2, "2024-03-31": 2, "2023-03-31": 3}),
        ("2025-04-10", "2024-12-31 2023-11-30 2024-03-31", {"2023-03-31": 3}),
        ("2025-05-10", "2024-12-31 2024-03-31", {"2025-04-30": 1, "2024-04-30": 2, "2025-03-31": 2}),
        ("2021-02-10", "", {"2021-01-31": 1}),
        ("2021-01-10", "", {}),
    ],
)
def test_an_edition_is_asked_for_only_if_it_holds_another_period(as_of, on_hand, needed):
    needs = editions_needed(list(map(date.fromisoformat, on_hand.split())), date.fromisoformat(as_of))
    assert {str(need.day): need.rank for need in needs} == needed


def test_summaries_are_of_weekdays_and_never_from_before_idx_serves_them():
    needs = list(summaries_needed([date(2020, 3, 31)], as_of=date(2020, 5, 3)))
    assert [(need.rank, str(need.day)) for need in needs] == [
        (1, "2020-05-01"), (2, "2020-04-30"), (2, "2020-02-28"), (2, "2020-01-31"),
    ]  # fmt: skip
