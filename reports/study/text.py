"""A study's tables for the terminal, and as JSON."""

import json
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from models.methods.protocol.result import Study, Table
from reports.plain_text import on_one_line, wrapped

WIDEST_CELL = 60
IN_CAPITALS = ("roc", "auc", "aper", "ebit", "smote", "f1", "z")


def heading(column: str) -> str:
    return " ".join(word.upper() if word in IN_CAPITALS else word for word in column.split("_"))


def cell(value: Any) -> str:
    if pd.isna(value):
        return "-"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Real) and not isinstance(value, Integral):
        return f"{value:.3f}" if abs(float(value)) < 1000 else f"{value:.0f}"
    return on_one_line(str(value))


def cells(table: Table) -> list[list[str]]:
    return [[cell(value) for value in row] for row in table.rows.itertuples(index=False)]


def numeric_columns(table: Table) -> list[bool]:
    return [kind.kind in "iuf" for kind in table.rows.dtypes]


def as_text(study: Study) -> str:
    parts = [f"{study.title} ({study.authors}), seed {study.seed}", *map(wrapped, study.sample)]
    for table in study.tables:
        parts.append(f"{table.title}\n{_grid(table)}")
        if table.note:
            parts.append(wrapped(table.note))
    return "\n\n".join(parts)


def as_json_text(study: Study) -> str:
    tables = {
        table.key: {
            "title": table.title,
            "note": table.note,
            "rows": json.loads(table.rows.to_json(orient="records")),
        }
        for table in study.tables
    }
    about = {"study": study.name, "title": study.title, "authors": study.authors, "seed": study.seed}
    return json.dumps(about | {"sample": study.sample, "tables": tables}, indent=2, allow_nan=False)


def _grid(table: Table) -> str:
    """Headings are stacked a word to a line and sentences wrap, but a figure is never cut."""
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column, is_numeric in zip(table.rows.columns, numeric_columns(table), strict=True):
        name = heading(column).replace(" ", "\n") if is_numeric else heading(column)
        grid.add_column(Text(name), justify="right" if is_numeric else "left", max_width=WIDEST_CELL)
    for row in cells(table):
        grid.add_row(*map(Text, row))
    console = Console(width=1000, color_system=None)
    with console.capture() as captured:
        console.print(grid)
    return "\n".join(line.rstrip() for line in captured.get().splitlines())
