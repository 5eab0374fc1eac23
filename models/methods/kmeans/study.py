"""Altman's zones beside K-means on his five ratios."""

import numpy as np
import pandas as pd
from sklearn.decomposition import PCA
from sklearn.metrics import silhouette_score

from models.base import TooLittleData
from models.estimators import OrderedKMeans
from models.methods.kmeans import z_differences
from models.methods.kmeans.model import Kmeans
from models.methods.kmeans.z_differences import COEFFICIENTS, pretax_ratios
from models.methods.protocol import evaluation, sample
from models.methods.protocol.evaluation import PRODUCTION, PUBLISHED, Answers, Comparison, Split
from models.methods.protocol.result import Picture, Scatter, Study, Table
from wording import Message

YEARS = range(2018, 2021)
METAL_FIRMS = (
    "ALKA", "ALMI", "ANTM", "BAJA", "BRMS", "BTON", "CITA", "CTBN", "DKFT", "GDST", "GGRP", "HKMU",
    "IFSH", "INAI", "INCO", "ISSP", "KRAS", "LION", "LMSH", "MDKA", "NIKL", "OPMS", "PICO", "PSAB",
    "TBMS", "TINS", "ZINC",
)  # fmt: skip
REPEATS = 20
ZONES = ["distress", "grey", "safe"]
TEXT_CUTOFFS, TABLE_CUTOFFS = (1.20, 2.90), (1.81, 2.99)
CLUSTER_COUNTS = range(2, 6)


def run(periods: pd.DataFrame, request: sample.Request) -> Study:
    years = request.years or YEARS
    firms = sample.annual(sample.chosen_firms(periods, request, tickers=METAL_FIRMS))
    firms = firms.assign(z_pretax=pretax_ratios(firms) @ COEFFICIENTS)
    scored = firms[firms["z_pretax"].notna() & ~firms["is_financial"]]
    as_studied = scored.assign(ebitta=scored["pretax_to_assets"], altman_z_prime=scored["z_pretax"])
    all_years = sample.labelled(as_studied.assign(altman_z_prime_zone=_zones(scored["z_pretax"])), Kmeans)
    rows = sample.within(all_years, years, 6, Message("study.needs.five_ratios"))

    answers = {PUBLISHED: _published_form(Split(rows, rows), request.seed)}
    notes = [
        "Published: 27 metal firms in 2018-2020, 81 statements. Unscaled K-means set 3 of them apart.",
        f"Ours: {sample.described(rows)}, with "
        "pre-tax income in place of EBIT in both forms, as the study seems to take it.",
        *_missing_years(request.tickers if request.names_firms else METAL_FIRMS, years, rows),
    ]
    try:
        answers[PRODUCTION] = evaluation.production_form(Kmeans)(Split(rows, rows), request.seed)
    except TooLittleData as error:
        notes.append(f"The production form is left out: {error}.")
    members = {form: np.take(Kmeans.classes, each.flagged.astype(int)) for form, each in answers.items()}

    published = _published_rows(request, years)
    tables = [
        _comparison(request, rows, all_years, answers, published),
        _clusters_by_zone(rows, members),
        _steady_firms(rows, years),
        _grid(rows, request.seed),
        sample.statistics(rows, [*Kmeans.features, "altman_z_prime"]),
        _scores(rows, members),
    ]
    pictures: list[Picture] = [_picture(rows, form, names) for form, names in members.items()]
    if published is None:
        notes.append(
            "To set our Z' beside the study's, save its table as CSV or XLSX with the columns ticker, year, "
            "z and, if you like, cluster, and name it with --published FILE."
        )
    else:
        differences, picture = z_differences.compare(scored, published)
        tables += differences
        pictures.append(picture)
    title, authors = "Altman zones and K-means", "Anggraeni and others"
    return Study("kmeans", title, authors, request.seed, notes, tables, pictures)


def _zones(z: pd.Series, cutoffs: tuple[float, float] = TEXT_CUTOFFS) -> np.ndarray:
    return np.array(ZONES)[(z >= cutoffs[0]).astype(int) + (z > cutoffs[1]).astype(int)]


def _cluster(rows: pd.DataFrame, seed: int, count: int = 2) -> OrderedKMeans:
    return OrderedKMeans(count, random_state=seed).fit(Kmeans.inputs(rows), rows["altman_z_prime"])


def _published_form(split: Split, seed: int) -> Answers:
    centres = _cluster(split.train, seed).cluster_centers_
    to_weaker, to_stronger = (((Kmeans.inputs(split.test) - centre) ** 2).sum(axis=1) for centre in centres)
    return Answers.of(split.test, to_stronger - to_weaker)


def _missing_years(tickers: tuple[str, ...], years: range, rows: pd.DataFrame) -> list[str]:
    held = set(zip(rows["ticker"], rows["year"], strict=True))
    gaps = {ticker: [str(year) for year in years if (ticker, year) not in held] for ticker in tickers}
    listed = "; ".join(f"{ticker} {', '.join(missing)}" for ticker, missing in gaps.items() if missing)
    return [f"The warehouse lacks figures for {listed}."] if listed else []


def _published_rows(request: sample.Request, years: range) -> pd.DataFrame | None:
    table = request.published
    if table is None:
        return None
    table = table[table["year"].isin(years) & (table["ticker"].isin(request.tickers) | (not request.tickers))]
    if table.empty:
        raise TooLittleData(Message("study.published.no_row", years=sample.span(years)))
    return table


def _comparison(
    request: sample.Request,
    rows: pd.DataFrame,
    all_years: pd.DataFrame,
    answers: dict[str, Answers],
    published: pd.DataFrame | None,
) -> Table:
    subject = "two clusters"
    comparison = Comparison(request, REPEATS)
    comparison.note(
        f"A statement counts as right if it is in the weaker cluster just when its Z' is below "
        f"{TEXT_CUTOFFS[0]}. Under the same protocol all rows are both clustered and counted. The production "
        "form clusters ranks."
    )
    if published is not None and published["cluster"].notna().all() and published["cluster"].nunique() == 2:
        weaker = published["cluster"] == published.groupby("cluster")["z"].mean().idxmin()
        is_in_distress = _zones(published["z"]) == ZONES[0]
        figures = Answers.of(published.assign(bad=is_in_distress), weaker.to_numpy()).metrics()
        comparison.note("The study prints no accuracy; that row is counted from its table.")
        comparison.printed(subject, test_rows=len(published), **figures | {"roc_auc": np.nan})
    for form, answered in answers.items():
        comparison.once(subject, Split(rows, rows), answered, form)
    comparison.repeat(subject, evaluation.both_forms(_published_form, Kmeans), rows, all_years)
    return comparison.table()


def _clusters_by_zone(rows: pd.DataFrame, members: dict[str, np.ndarray]) -> Table:
    lines = []
    for form, names in members.items():
        for cutoffs in (TEXT_CUTOFFS, TABLE_CUTOFFS):
            for cluster, z in rows["z_pretax"].groupby(names):
                counts = [int((_zones(z, cutoffs) == zone).sum()) for zone in ZONES]
                lines.append([form, _named(cutoffs), cluster, *counts, z.mean()])
    table = pd.DataFrame(lines, columns=["form", "cutoffs", "cluster", *ZONES, "mean_z"])
    note = f"The study's text gives {_named(TEXT_CUTOFFS)}, and its table uses {_named(TABLE_CUTOFFS)}."
    return Table("zones", "Clusters against zones", table, note)


def _named(cutoffs: tuple[float, float]) -> str:
    return "{:.2f} and {:.2f}".format(*cutoffs)


def _steady_firms(rows: pd.DataFrame, years: range) -> Table:
    lines = []
    for cutoffs in (TEXT_CUTOFFS, TABLE_CUTOFFS):
        years_in_zone = pd.crosstab(rows["ticker"], _zones(rows["z_pretax"], cutoffs)).reindex(columns=ZONES)
        for zone in ZONES:
            steady = years_in_zone.index[years_in_zone[zone] == len(years)]
            lines.append([_named(cutoffs), zone, len(steady), " ".join(steady)])
    table = pd.DataFrame(lines, columns=["cutoffs", "zone", "firms", "tickers"])
    return Table("steady", f"Firms in one zone in every year of {sample.span(years)}", table)


def _grid(rows: pd.DataFrame, seed: int) -> Table:
    ratios = Kmeans.inputs(rows)
    lines = []
    for count in CLUSTER_COUNTS:
        labels = _cluster(rows, seed, count).labels_
        silhouette = silhouette_score(ratios, labels) if len(set(labels)) > 1 else np.nan
        lines.append([count, silhouette, " ".join(map(str, np.bincount(labels, minlength=count)))])
    note = "Sizes run from the weakest cluster to the strongest. A high silhouette can just mean an outlier."
    table = pd.DataFrame(lines, columns=["k", "silhouette", "sizes"])
    return Table("grid", "Unscaled K-means by k", table, note)


def _scores(rows: pd.DataFrame, members: dict[str, np.ndarray]) -> Table:
    clusters = {f"{form}_form": names for form, names in members.items()}
    table = rows[["ticker", "year"]].assign(z=rows["z_pretax"], zone=_zones(rows["z_pretax"]), **clusters)
    return Table("scores", "Z', zone and cluster of each statement", table)


def _picture(rows: pd.DataFrame, form: str, names: np.ndarray) -> Scatter:
    ratios = Kmeans.inputs(rows)
    space = "ranks" if form == PRODUCTION else "unscaled ratios"
    scaled = Kmeans.fitted_scaler(rows).transform(ratios) if form == PRODUCTION else ratios
    x, y = PCA(2, svd_solver="full").fit_transform(scaled).T
    labels = [f"{row.ticker} {row.year}, Z' {row.z_pretax:.2f}" for row in rows.itertuples()]
    points = pd.DataFrame({"x": x, "y": y, "group": names, "label": labels})
    return Scatter(f"Clusters of {space}, {form} form", "First principal component", "Second", points)
