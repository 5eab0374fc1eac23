import sys
from typing import Annotated

import typer

from flows.cli.options import HomeOption, chosen_home


def sql(
    query: Annotated[str, typer.Argument(help="A query over the views; - reads it from standard input.")],
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV with a header row.")] = False,
    home: HomeOption = None,
) -> None:
    """Run a read-only SQL query on the warehouse."""
    from reports.exports import write_csv
    from reports.terminal.table import plain_table
    from warehouse.database import read
    from warehouse.query import answer

    text = sys.stdin.read() if query == "-" else query
    with read(chosen_home(home).warehouse) as db, answer(db, text) as (header, rows):
        if as_csv:
            write_csv(sys.stdout, header, rows)
        else:
            print(plain_table(header, list(rows)))


def dictionary(home: HomeOption = None) -> None:
    """Print every SQL view and column with its description, as Markdown."""
    from warehouse.database import in_memory
    from warehouse.dictionary import markdown

    with in_memory() as db:
        print(markdown(db), end="")
