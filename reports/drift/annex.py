"""Evidently's charts of each input and score: the technical annex of a drift report, in English."""

import os
import warnings
from collections.abc import Sequence
from datetime import date
from importlib import import_module
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from models.drift.distributions import Comparison
from models.drift.finding import Finding, figure
from reports.templating import templates
from reports.words import Words

if TYPE_CHECKING:
    from evidently.core.report import Snapshot

NO_TELEMETRY = {"DO_NOT_TRACK": "1", "EVIDENTLY_DISABLE_TELEMETRY": "1"}


class DriftResults(NamedTuple):
    as_of: date
    findings: Sequence[Finding]
    compared: Sequence[Comparison]
    is_demo: bool = False


def drift_annex(results: DriftResults) -> str:
    """One file that needs no network."""
    alarms = sum(each.drifted for each in results.findings)
    template = templates("reports.drift").get_template("annex.html.jinja")
    parts = template.make_module(results._asdict() | {"alarms": alarms, "t": Words("en")})
    snapshot = evidently_snapshot(results.compared)
    page = snapshot.get_html_str(as_iframe=False).replace("<head>", f"<head>{vars(parts)['head']}", 1)
    return page.replace("<body>", f"<body>{vars(parts)['preface']}", 1)


def load_evidently() -> None:
    os.environ.update(NO_TELEMETRY)
    with warnings.catch_warnings(action="ignore"):  # of deprecations within Evidently
        import_module("evidently.presets")


def load_in_idle_time() -> None:
    """For a process of its own, whose charts are not wanted until the models have scored."""
    if hasattr(os, "nice"):
        os.nice(5)
    load_evidently()


def column_name(comparison: Comparison) -> str:
    return f"score: {comparison.model}" if comparison.model else comparison.subject


def evidently_snapshot(compared: Sequence[Comparison]) -> "Snapshot":
    """Evidently gets each value's band, since a ratio's outliers would put all else in one bin of its own."""
    load_evidently()
    with warnings.catch_warnings(action="ignore"):
        from evidently import DataDefinition, Dataset, Report
        from evidently.presets import DataDriftPreset

        class Table(DataDriftPreset):
            """Without the charts that the preset draws a second time for each column, and that no page shows."""

            def generate_metrics(self, context: object) -> list[Any]:
                return []

        thresholds = {column_name(each): each.psi_threshold for each in compared}
        current, reference = (
            Dataset.from_pandas(
                pd.DataFrame({column_name(each): _banded(each, getattr(each, side)) for each in compared}),
                data_definition=DataDefinition(categorical_columns=list(thresholds)),
            )
            for side in ("current", "reference")
        )
        preset = Table(method="psi", per_column_threshold=thresholds)
        snapshot = Report([preset]).run(current_data=current, reference_data=reference)
    # Only the table of columns. Evidently's verdict on the whole knows nothing of the other checks' alarms.
    table = snapshot._widgets[-1]
    table.title, snapshot._widgets = "", [table]
    return snapshot


def _banded(comparison: Comparison, values: pd.Series) -> pd.Series:
    edges = list(map(figure, comparison.edges))
    spans = [f"up to {edges[0]}", *(f"{low} to {high}" for low, high in pairwise(edges)), f"over {edges[-1]}"]
    names = np.array([f"{place}: {span}" for place, span in enumerate(spans, 1)])
    return pd.Series(names[comparison.bands(values)], dtype=object)
