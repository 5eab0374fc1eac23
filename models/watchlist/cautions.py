"""What a tier's plain name would hide: warnings beside a low chance of distress, or sound accounts under a petition."""

from collections.abc import Mapping
from string import ascii_uppercase
from typing import TYPE_CHECKING, Any

from models.watchlist.figure import day_of

if TYPE_CHECKING:
    from models.watchlist.verdict import Verdict

HALTED, OPINION, UNREPORTED_LOSS, ANNOUNCED = "halted", "opinion", "unreported_loss", "announced"
BOARD, SMALL_FLOAT = "X", "P"
HARMLESS_LETTERS = "NKI"  # they tell of share classes and boards
# The gravest first. A letter that IDX adds may mean anything, so it warns too.
WARNING_LETTERS = "".join(
    letter for letter in dict.fromkeys("BMEDLSACQYVGFXP" + ascii_uppercase) if letter not in HARMLESS_LETTERS
)
PETITION_LETTERS = "BM"
PETITIONS = ("bankruptcy_petition", "moratorium_petition")
DEFAULTS = ("missed_payment", "default_rating")
SOUND_FIGURES = ("net_income_ttm", "total_equity")
# These say that the warehouse lacks a report, which is not the firm's doing.
OF_MISSING_DATA = ("missing_report", "quarantined")


def cautions(verdict: "Verdict") -> list[str]:
    """`halted`, IDX's letters, `announced`, `opinion`, the notable forecasts by name, and `unreported_loss`."""
    letters = (verdict.notations or "") + BOARD * bool(verdict.on_monitoring_board)
    found = {
        HALTED: verdict.is_halted,
        **{letter: letter in letters for letter in WARNING_LETTERS if letters},
        ANNOUNCED: verdict.announced,
        OPINION: any(reason.code == "audit_opinion" for reason in verdict.reasons),
        **{name: each.is_notable for name, each in verdict.outlooks.items()},
        UNREPORTED_LOSS: any(each.has_ended and each.is_high for each in verdict.outlooks.values()),
    }
    return [code for code, is_there in found.items() if is_there]


def sound_accounts(firm: Mapping[str, Any]) -> dict[str, Any]:
    """For a petition's reason to quote: a snapshot row's profit and equity, if both are positive."""
    if not all((firm[name] or 0) > 0 for name in SOUND_FIGURES):
        return {}
    quoted = {name: firm[name] for name in (*SOUND_FIGURES, "currency", "flow_basis")}
    return quoted | {"period_end": str(day_of(firm["period_end"]))}


def is_only_petitioned(verdict: "Verdict") -> bool:
    """Its last accounts show a profit and positive equity, and nothing but a petition warns of it."""
    reasons = [reason for reason in verdict.reasons if reason.code not in OF_MISSING_DATA]
    if not reasons or any(reason.code not in PETITIONS for reason in reasons):
        return False
    is_sound = {*SOUND_FIGURES} <= {*reasons[0].figures}
    # A petition alone is announced, puts a share on the board, and raises the chance of a halt.
    follows_from_it = {*PETITION_LETTERS, BOARD, SMALL_FLOAT, "halt", ANNOUNCED}
    return is_sound and {*cautions(verdict)} <= follows_from_it and {*verdict.announced} <= {"petition"}
