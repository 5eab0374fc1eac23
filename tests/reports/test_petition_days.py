"""How the day of a petition is told."""

import pytest

from models.watchlist.verdict import Reason
from reports.sentences.reasons import describe
from reports.words import Words

STANDING = {"code": "moratorium_petition", "moratorium_petition_on": "2025-04-30"}
PAST = STANDING | {"code": "past_petition", "bankruptcy_petition_on": None}


@pytest.mark.parametrize(
    ("detail", "told"),
    [
        (STANDING, "since 30 Apr 2025)"),
        (STANDING | {"moratorium_petition_is_bound": True}, "since 30 Apr 2025 or earlier)"),
        (PAST, "the latest seen on 30 Apr 2025"),
        (PAST | {"first_petition_on": "2025-04-30"}, "first seen on 30 Apr 2025"),
        (
            PAST | {"first_petition_on": "2020-10-08"},
            "first seen on 8 Oct 2020 and the latest on 30 Apr 2025",
        ),
    ],
)
def test_a_petition_is_dated_as_far_as_is_known(detail, told):
    assert describe(Reason.of(detail, {}), Words("en")).endswith(told)
