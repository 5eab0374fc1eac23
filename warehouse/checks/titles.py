"""Sorts each stored title of an announcement, and places each stored rating on its scale."""

from duckdb import DuckDBPyConnection

from extractors.announcements.ratings import is_default_rating, rating_rank
from extractors.announcements.titles import Sorted, sort_title
from warehouse.frames import append

RATINGS = """
SELECT rating FROM store.credit_events WHERE rating IS NOT NULL
UNION SELECT rating FROM derived.titles WHERE rating IS NOT NULL
"""


def sort_titles(db: DuckDBPyConnection) -> None:
    """A title's sort rests on its words alone, so only new ones are sorted."""
    db.execute("DELETE FROM derived.titles WHERE title NOT IN (SELECT title FROM store.announcements)")
    titles = db.execute(
        "SELECT title FROM store.announcements EXCEPT SELECT title FROM derived.titles"
    ).fetchall()
    append(db, "derived.titles", ["title", *Sorted._fields], [(x, *sort_title(x)) for (x,) in titles])
    ratings = [(x, rating_rank(x), is_default_rating(x)) for (x,) in db.execute(RATINGS).fetchall()]
    append(db, "derived.ratings", ["rating", "rank", "is_default"], ratings)
