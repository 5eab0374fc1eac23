"""Warning signs in an insurer's equity and underwriting. docs/notes.md gives the source of each threshold."""

from models.watchlist.banks import Firm

# No rule sets this. Insurers that make a profit on their investments run on up to 119%.
MOST_COMBINED_RATIO = 1.2

QUOTES = {
    "under_least_equity": ("total_equity", "least_equity", "period_end"),
    "claims_over_premiums": ("latest_combined_ratio", "underwriting_period_end"),
}
COLUMNS = ("financial_kind", "currency", "raised_least_equity")


def signs(firm: Firm) -> list[str]:
    """A life insurer pays savings back out of its investments, so its premiums are no measure of its claims."""
    equity, least = rupiah_equity(firm), firm["least_equity"]
    found = {
        "under_least_equity": equity is not None and least is not None and 0 <= equity < least,
        "claims_over_premiums": (
            firm["financial_kind"] == "insurer" and (firm["latest_combined_ratio"] or 0) > MOST_COMBINED_RATIO
        ),
    }
    return [code for code, is_there in found.items() if is_there]


def rupiah_equity(firm: Firm) -> float | None:
    return firm["total_equity"] if firm["currency"] == "IDR" else None
