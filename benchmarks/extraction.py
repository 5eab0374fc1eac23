"""Reading real filings on one core, beside Arelle, pandas, and the floor of only inflating them."""

import re
import warnings
import zipfile
from collections.abc import Callable, Sequence
from io import BytesIO
from pathlib import Path

from benchmarks.measure import Measurement, best_seconds
from extractors.reading import read_file
from extractors.structured.inline import is_needed


def _sample(paths: Sequence[Path], count: int) -> list[Path]:
    return sorted(paths)[:: max(1, len(paths) // count)][:count]


def _milliseconds(read: Callable[[Path], object], paths: list[Path], repeats: int = 3) -> float:
    return 1000 * best_seconds(lambda: [read(path) for path in paths], repeats) / len(paths)


def _ours(path: Path) -> object:
    return read_file(path.read_bytes())


def _arelle(path: Path) -> object:
    """Offline and without the taxonomy, which is the quickest that it gives the facts."""
    from arelle import Cntlr

    controller = Cntlr.Cntlr(logFileName="logToBuffer", disable_persistent_config=True)
    controller.webCache.workOffline = True
    controller.modelManager.skipDTS = True
    model = controller.modelManager.load(f"{path}/instance.xbrl")
    facts = [(fact.qname, fact.contextID, fact.value) for fact in model.facts]
    controller.modelManager.close()
    if not facts:
        raise RuntimeError(f"Arelle found no facts in {path}")
    return facts


def _pandas(path: Path) -> object:
    import pandas as pd

    warnings.filterwarnings("ignore", module="openpyxl")  # about styling that it does not support
    with pd.ExcelFile(path, engine="openpyxl") as book:
        return [book.parse(name) for name in book.sheet_names if re.match(r"1000000|\d[235]", str(name))]


def _inflate(path: Path) -> object:
    with zipfile.ZipFile(BytesIO(path.read_bytes())) as archive:
        return [archive.read(name) for name in archive.namelist() if is_needed(name)]


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    if filings is None:
        return []
    instances = _sample(list(filings.glob("instance/**/*.zip")), 8)
    workbooks = _sample(list(filings.glob("xlsx/*.xlsx")), 12)
    inlines = _sample(list(filings.glob("inline/**/*.zip")), 200)
    found = []
    for name, paths, peer, times in (
        ("instance, beside Arelle", instances, _arelle, 30),
        ("workbook, beside pandas with openpyxl", workbooks, _pandas, 20),
    ):
        peer(paths[0])  # its import is not timed
        ours, theirs = _milliseconds(_ours, paths), _milliseconds(peer, paths, repeats=1)
        found.append(Measurement(name, ours, theirs, "ms", f"{times} times faster", ours * times <= theirs))
    ours, floor = _milliseconds(_ours, inlines), _milliseconds(_inflate, inlines)
    return [
        *found,
        Measurement("inline, beside only inflating", ours, floor, "ms", "within 8 times", ours <= 8 * floor),
    ]
