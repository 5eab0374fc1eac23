"""A home with a few holdings, on a list that is written and not scored."""

from datetime import date

from flows.home import Home
from flows.home.holdings import Holding, save_holdings
from tests.support.builders import store, table
from tests.support.small_market import EARLIER, NOW, add_list, stored_items
from warehouse import database

COUNTED_ON = date(2023, 12, 29)
HOLDINGS = [
    Holding("AMAN", 10_000, COUNTED_ON),
    Holding("JATU", 2_000, COUNTED_ON),
    Holding("HTML", 5_050, COUNTED_ON),
    Holding("BANK", 3_000, COUNTED_ON),
    Holding("PULI"),
    Holding("GONE", 1_000, COUNTED_ON, price=975),
]
CHECKED = """
UPDATE store.watchlist SET
    unchecked = CASE ticker WHEN 'BANK' THEN ['notations', 'halts'] ELSE [] END,
    halts_checked_on = CASE WHEN ticker != 'BANK' THEN DATE '2024-05-30' END,
    halted_since = CASE ticker WHEN 'JATU' THEN DATE '2024-02-29' END,
    halt_start_is_bound = ticker = 'JATU'
WHERE as_of = ?
"""


def make_home(root):
    """Every share is at Rp 500, but SPLT, which goes from Rp 5,000 to Rp 1,000 as it splits in five."""
    home = Home(root)
    split = table("prices", ("SPLT", "2023-12-29", 5000, 1e9), ("SPLT", "2024-05-30", 1000, 5e9))
    with database.rewrite(home.warehouse) as db:
        store(db, [*stored_items(), split, table("owners", ("AMAN", "JATU", 60.0))])
        add_list(db, EARLIER)
        add_list(db, NOW, EARLIER)
        db.execute(CHECKED, [NOW])
    save_holdings(home, HOLDINGS)
    return home
