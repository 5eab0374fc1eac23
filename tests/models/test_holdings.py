import pytest

from models.holdings import Holding, combined, settled


@pytest.mark.parametrize(
    ("written", "price", "cost"),
    [(3.85, 4000, 3850), (1.005, 50, 1005), (215.125, 230, 215.125), (7.125, 7, 7.125), (1.4, 6, None)],
)
def test_a_cost_is_settled_only_if_just_one_reading_fits_the_price(written, price, cost):
    found = settled(Holding("ZZAA", 100, cost=written, cost_in_doubt=True), price)
    assert (None if found.cost_in_doubt else found.cost) == cost


def test_an_amount_is_never_counted_twice_unless_it_was_given_beside_the_statement():
    typed, first, second = (
        Holding("ZZAA", 100),
        Holding("ZZAA", 200, account="a"),
        Holding("ZZAA", 300, account="a"),
    )
    assert combined([typed], [first], {"a"}) == [first]
    assert combined([first], [typed]) == [typed]
    assert combined([typed, first], [second], {"a"}) == [typed, second]
    assert combined([first], [Holding("ZZAA")]) == [first]
