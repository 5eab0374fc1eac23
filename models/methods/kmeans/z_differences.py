"""Our Z' beside a published table, and the slips that would reproduce the published values."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from sklearn.linear_model import QuantileRegressor

from models.methods.protocol.result import Scatter, Table

COEFFICIENTS = pd.Series({"wcta": 0.717, "reta": 0.847, "ebitta": 3.107, "bvetl": 0.42, "sta": 0.998})
LARGE = 0.1
CLOSE = 0.02
ROUNDING = 0.005
CLOSE_SHARE = 0.005  # a large Z' carries the error of the coefficients too
FEWEST_FOR_COEFFICIENTS = 20
STEADY = 1.2  # the most by which a multiple may vary between years and still count as the same
CHANCE_SHIFTS = np.r_[np.linspace(0.5, 0.8, 100), np.linspace(1.2, 1.5, 100)]
SUBSTITUTES = {  # the ratio that is replaced, then the numerator and denominator put in its place
    "EBIT for pre-tax income": ("ebitta", "ebit_ttm", "total_assets"),
    "net for pre-tax income": ("ebitta", "net_income", "total_assets"),
    "market for book value": ("bvetl", "market_value", "total_liabilities"),
    "the parent's equity alone": ("bvetl", "equity_parent", "total_liabilities"),
    "equity over assets": ("bvetl", "total_equity", "total_assets"),
    "equity over current liabilities": ("bvetl", "total_equity", "current_liabilities"),
    "current assets for working capital": ("wcta", "current_assets", "total_assets"),
    "net income for retained earnings": ("reta", "net_income", "total_assets"),
}


def pretax_ratios(rows: pd.DataFrame) -> pd.DataFrame:
    """Altman's five as the study seems to take them, with pre-tax income in place of EBIT."""
    return rows.assign(ebitta=rows["pretax_to_assets"])[COEFFICIENTS.index].astype(float)


def compare(rows: pd.DataFrame, published: pd.DataFrame) -> tuple[list[Table], Scatter]:
    """`rows` has `z_pretax` for each firm and year, and `published` has `z`."""
    joined = published.merge(rows, on=["ticker", "year"], how="left")
    joined["gap"] = joined["z"] - joined["z_pretax"]
    covered = joined.dropna(subset="gap")
    beside = joined[["ticker", "year", "z", "altman_z_prime", "z_pretax", "gap"]].set_axis(
        ["ticker", "year", "published", "ours_with_ebit", "ours_with_pretax", "gap"], axis=1
    )
    note = (
        "The gap is the published value less ours with pre-tax income. A dash means that figures are lacking."
    )
    implied = _implied_coefficients(covered)
    tables = [_agreement(joined)]
    if implied is not None:
        tables.append(_coefficient_table(covered, implied))
    tables.append(_differences(covered, COEFFICIENTS if implied is None else implied))
    tables.append(Table("published", "Each published Z' beside ours", beside, note))
    groups = np.where(covered["gap"].abs() > LARGE, f"over {LARGE} apart", f"within {LARGE}")
    labels = covered["ticker"] + " " + covered["year"].astype(str)
    points = pd.DataFrame({"x": covered["z_pretax"], "y": covered["z"], "group": groups, "label": labels})
    title = "Published Z' against ours"
    return tables, Scatter(title, "Ours, with pre-tax income", "Published", points, diagonal=True)


def _agreement(joined: pd.DataFrame) -> Table:
    rows = []
    for name, column in {"EBIT": "altman_z_prime", "pre-tax income": "z_pretax"}.items():
        gaps = (joined["z"] - joined[column]).abs().dropna()
        within = [(gaps <= limit).sum() for limit in (LARGE, CLOSE)]
        rows.append([name, len(joined), len(gaps), *within, gaps.median()])
    columns = ["earnings", "published", "covered", f"within_{LARGE}", f"within_{CLOSE}", "median_gap"]
    note = "EBIT covers fewer rows where a statement gives no finance costs."
    return Table("agreement", "Agreement with the published Z'", pd.DataFrame(rows, columns=columns), note)


def _implied_coefficients(covered: pd.DataFrame) -> pd.Series | None:
    agreeing = covered[covered["gap"].abs() <= LARGE]
    if len(agreeing) < FEWEST_FOR_COEFFICIENTS:
        return None
    fit = QuantileRegressor(alpha=0, fit_intercept=False).fit(pretax_ratios(agreeing), agreeing["z"])
    return pd.Series(fit.coef_, COEFFICIENTS.index)


def _coefficient_table(covered: pd.DataFrame, implied: pd.Series) -> Table:
    rows = pd.DataFrame({"altman": COEFFICIENTS, "implied": implied}).reset_index(names="ratio")
    close = ((pretax_ratios(covered) @ implied - covered["z"]).abs() <= CLOSE).sum()
    note = (
        f"From a median regression on the rows that agree within {LARGE}. "
        f"With these coefficients, {close} rows agree within {CLOSE}."
    )
    return Table("coefficients", "The coefficients that the published values imply", rows, note)


def _differences(covered: pd.DataFrame, coefficients: pd.Series) -> Table:
    rows = []
    for index, row in covered[covered["gap"].abs() > LARGE].iterrows():
        terms = pretax_ratios(covered).loc[index] * coefficients
        other_years = covered[covered["ticker"] == row["ticker"]].drop(index)
        slips = _slips(row, terms, coefficients, other_years)
        found = _reproducing(slips, row["z"])
        if found:
            made_up = row["z_pretax"] + CHANCE_SHIFTS * row["gap"]
            chance = float(np.mean([bool(_reproducing(slips, z)) for z in made_up]))
            account = ", or ".join(f"{slip} gives {slips[slip]:.2f}" for slip in found[:2])
        else:
            chance, account = np.nan, _evidence(row, terms, coefficients, other_years)
        account = "; ".join([account, *_patterns(row, covered, coefficients)])
        rows.append([*row[["ticker", "year", "z", "z_pretax"]], bool(found), chance, account])
    columns = ["ticker", "year", "published", "ours", "reproduced", "by_chance", "account"]
    note = (
        "Each slip of a fixed list is tried on the filed figures, with the implied coefficients where those "
        "are known. By chance is how often a made-up gap of like size is reproduced too: a match is a likely "
        "cause only where that is low."
    )
    return Table("differences", f"Differences over {LARGE}", pd.DataFrame(rows, columns=columns), note)


def _slips(row: pd.Series, terms: pd.Series, coefficients: pd.Series, other_years: pd.DataFrame) -> pd.Series:
    """The Z' that each single slip would give."""
    z = terms.sum()
    slips = {}
    for slip, (ratio, numerator, denominator) in SUBSTITUTES.items():
        if row[denominator]:
            slips[slip] = z - terms[ratio] + coefficients[ratio] * row[numerator] / row[denominator]
    for ratio, term in terms.items():
        slips[f"{ratio} with the wrong sign"] = z - 2 * term
        slips[f"{ratio} left out or in too small a unit"] = z - term
        for factor in (10, 100, 1000):
            slips[f"{ratio} {factor:,} times too large"] = z + (factor - 1) * term
    if (terms < 0).sum() > 1:
        slips["dropping every minus sign"] = terms.abs().sum()
    for year, other in (pretax_ratios(other_years.set_index("year")) @ coefficients).items():
        slips[f"the statement of {year}"] = other
    return pd.Series(slips, dtype=float).dropna()


def _reproducing(slips: pd.Series, z: float) -> list[str]:
    misses = (slips - z).abs().sort_values(kind="stable")
    return misses.index[misses <= max(CLOSE, CLOSE_SHARE * abs(z))].tolist()


def _evidence(row: pd.Series, terms: pd.Series, coefficients: pd.Series, other_years: pd.DataFrame) -> str:
    """What can be said where no slip fits: the input that would have to change least, and the other years."""
    ratio = terms.abs().idxmax()
    filed, needed = (terms[ratio] + np.array([0, row["z"] - terms.sum()])) / coefficients[ratio]
    evidence = f"{ratio}, the largest term, would have to be {needed:.2f} and is filed as {filed:.2f}"
    if other_years.empty:
        return evidence
    agreeing = (other_years["gap"].abs() <= LARGE).sum()
    return f"{evidence}; other years that agree: {agreeing} of {len(other_years)}"


def _patterns(row: pd.Series, covered: pd.DataFrame, coefficients: pd.Series) -> Iterator[str]:
    """Signs of a cause that are stronger than one slip's fit."""
    if abs(row["gap"]) > 0.5 and abs(row["gap"] - round(row["gap"])) <= ROUNDING:
        yield "the decimals agree, as if the whole part were mistyped"
    alike = covered[(covered["ticker"] == row["ticker"]) & (covered["gap"] * np.sign(row["gap"]) > LARGE)]
    if len(alike) < 2:
        return
    terms = pretax_ratios(alike) * coefficients
    multiples = terms.rdiv(alike["z"] - terms.sum(axis=1), axis=0)
    variation = (multiples.abs().max() / multiples.abs().min())[multiples.min() * multiples.max() > 0]
    steady = variation[variation <= STEADY].sort_values().index
    if fits := [f"{multiples[ratio].mean():+.2f} times the {ratio} term" for ratio in steady]:
        yield f"in each of {len(alike)} years the gap is about {' or '.join(fits)}"
