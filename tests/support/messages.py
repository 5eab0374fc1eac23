"""Finds the English messages in the source, in the form that reports/wording/messages keys them by."""

import ast
import re
from pathlib import Path

PROJECT = Path(__file__).parents[2]
# What an investor can meet. The models' and Prefect's own messages are for whoever operates them.
SOURCES = {
    "filings": ("extractors/*.py", "extractors/structured/*.py", "extractors/pdf/**/*.py"),
    "tables": ("extractors/tables/*.py", "extractors/idx/*.py"),
    "warehouse": ("warehouse/**/*.py", "warehouse/sql/*.sql"),
    "commands": (
        "flows/*.py", "flows/cli/*.py", "flows/home/*.py", "flows/reading/*.py", "flows/scheduler/*.py",
        "flows/settings/*.py", "flows/steps/**/*.py", "flows/demo/folder.py",
    ),
}  # fmt: skip
FOR_ANALYSTS = re.compile(
    r"(study|backtest|fit|dictionary|descriptions|cluster|template|quarterly|serve)\.py"
)
NOT_SHOWN = {"help", "description", "metavar", "examples", "pattern", "name"}  # keyword arguments
CODE = re.compile(
    r"\b(SELECT|FROM|CREATE|UPDATE|INSERT|DELETE|COMMENT|WHERE|SET|JOIN|AND|AS)\b|[|\\<]|\(\?|\]\n"
)
PROSE = re.compile(r"\b[A-Za-z]+,? (\{\} )?[a-z]+\b|\{\} [a-z]{2,}\b")


# Names and keys that only look like prose.
NOT_MESSAGES = re.compile(
    r"laporan posisi|Sales and|Depreciation of|x:context|adj close|.*ORDER BY|Bank Pemb|(Syndicates|Other) .*banks"
    r"|(very|less) healthy|\{\{|Every firm and figure|(write|deliver|monitor|queue) \w+$|idxwatch: checks|Value error"
    r"|stale (data|since)|failed models|data quality|refused files|between runs|\{\} in \{\}$"
)


def strings(subject):
    """Each text in the subject's source, with `{}` for its figures, and its file's name."""
    for path in sorted({path for pattern in SOURCES[subject] for path in PROJECT.glob(pattern)}):
        if not FOR_ANALYSTS.fullmatch(path.name) or "pdf" in path.parts:
            text = path.read_text(encoding="utf-8")
            for each in _in_sql(text) if path.suffix == ".sql" else _in_python(ast.parse(text)):
                yield re.sub(r"(?<!\{)\{[^{}]*\}", "{}", each).strip(), path.name


def messages(subject):
    return {
        text: file
        for text, file in strings(subject)
        if PROSE.search(text) and not CODE.search(text) and not NOT_MESSAGES.match(text)
    }


def _in_sql(text):
    literals = re.findall(r"'((?:[^']|'')*)'", re.sub(r"--.*|\{#.*?#\}", "", text))
    return [literal.replace("''", "'") for literal in literals]


def _is_table_of_words(node):
    """A constant such as the labels that a reader looks for."""
    is_constant = isinstance(node, ast.Assign | ast.AnnAssign) and node.col_offset == 0
    return is_constant and not isinstance(node.value, ast.Constant | ast.JoinedStr)


def _in_python(node):
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, ast.keyword) and node.arg in NOT_SHOWN:
        return
    if isinstance(node, ast.Call) and ast.unparse(node.func).startswith("re."):
        return
    if isinstance(node, ast.Compare) or _is_table_of_words(node):
        return
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif isinstance(node, ast.JoinedStr):
        places = [each for each in node.values if isinstance(each, ast.FormattedValue)]
        yield "".join("{}" if each in places else each.value for each in node.values)
        for place in places:
            yield from _in_python(place.value)
    else:
        for child in ast.iter_child_nodes(node):
            yield from _in_python(child)
