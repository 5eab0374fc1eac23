"""Makes of an Arrow table the frame that DuckDB would give, in less time and memory."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.api.internals import create_dataframe_from_blocks

IN_BLOCKS = {pa.float64(): "float64", pa.date32(): "datetime64[us]"}  # nearly all the columns
WITH_GAPS = {pa.bool_(): pd.BooleanDtype(), pa.int32(): pd.Int32Dtype(), pa.int64(): pd.Int64Dtype()}
SEPARATOR = "\0"


def sorted_frame(table: pa.Table, by: Sequence[str], names: Sequence[str]) -> pd.DataFrame:
    order = pc.sort_indices(table, [(name, "ascending") for name in by])
    rows, places = order.to_numpy(), defaultdict(list)
    blocks: list[tuple[Any, np.ndarray]] = []
    for place, name in enumerate(names):
        if dtype := IN_BLOCKS.get(table[name].type):
            places[dtype].append(place)
        else:
            blocks.append((_values(table[name].take(order)), np.array([place])))
    for dtype, each in places.items():
        block = np.empty((len(each), len(rows)), dtype)
        for row, place in zip(block, each, strict=True):
            row[:] = table[names[place]].to_numpy()[rows]
        blocks.append((block, np.array(each)))
    return create_dataframe_from_blocks(blocks, pd.RangeIndex(len(rows)), pd.Index(names))


def _values(column: pa.ChunkedArray) -> Any:
    if column.type == pa.string() and column.null_count < len(column):
        return pd.array(column, dtype="str")
    if column.type in WITH_GAPS and column.null_count:
        return WITH_GAPS[column.type].__from_arrow__(column)
    values = _lists_of_names(column) if pa.types.is_list(column.type) else column.to_numpy()
    return np.require(values, requirements="W")[np.newaxis]


def _lists_of_names(column: pa.ChunkedArray) -> np.ndarray:
    """Few differ, so equal ones are one array, which nobody may alter."""
    coded = pc.binary_join(column, SEPARATOR).combine_chunks().dictionary_encode()
    lists = np.full(len(coded.dictionary) + 1, pd.NA, object)
    for code, text in enumerate(coded.dictionary.to_pylist()):
        lists[code] = np.array(text.split(SEPARATOR) if text else [], object)
        lists[code].flags.writeable = False
    return lists[coded.indices.fill_null(-1).to_numpy()]
