"""Results on their way out: the library's tables and matrices, as those of pandas, NumPy and SciPy."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ._tables import texts

Matrix = np.ndarray | sparse.csr_array


def frame(columns: dict[str, Any]) -> pd.DataFrame:
    """A column of text is one even if it is empty."""
    text = pd.Series([""]).dtype
    return pd.DataFrame(
        {
            name: pd.Series(cells, dtype=text) if isinstance(cells, list) else cells
            for name, cells in columns.items()
        }
    )


def table(found: dict[str, Any]) -> pd.DataFrame:
    """From the `names` and the `columns` of rows in the data's own units and levels."""

    def column(cells: Any) -> Any:
        if not isinstance(cells, dict):
            return cells
        return pd.Categorical.from_codes(cells["codes"].astype(int), cells["levels"], cells["ordered"])

    return frame(dict(zip(found["names"], map(column, found["columns"]), strict=True)))


def filled(column: pd.Series, cells: pd.Series) -> Any:
    """The values of a `column`, with those of the `cells` that are not missing. Its type stays if it can."""
    values = column.to_numpy(dtype=object, copy=True, na_value=np.nan)
    known = (
        column.cat.categories if isinstance(column.dtype, pd.CategoricalDtype) else column.dropna().unique()
    )
    by_text = {} if cells.dtype.kind == "f" else dict(zip(texts(known), known, strict=True))
    values[cells.notna().to_numpy()] = [by_text.get(cell, cell) for cell in cells.dropna()]
    whole = pd.Series(values).infer_objects()
    if isinstance(column.dtype, pd.CategoricalDtype):
        new = whole[~whole.isin(known)].dropna().unique()
        return pd.Categorical(whole, known.append(pd.Index(new)) if len(new) else known, column.dtype.ordered)
    kind = column.dtype.kind
    if cells.dtype.kind == "f" and (kind == "f" or (kind in "iub" and (cells.dropna() % 1 == 0).all())):
        return pd.Series(values.astype(float)).astype(column.dtype).array
    return whole.array


def matrix(entries: dict[str, np.ndarray], size: int) -> Matrix:
    """From all the `values` of a symmetric matrix, or the `rows`, `columns` and `values` of a triangle."""
    values = entries["values"]
    if "rows" not in entries:
        return values.reshape(size, size)
    triangle = sparse.csr_array((values, (entries["rows"], entries["columns"])), shape=(size, size))
    return sparse.csr_array(triangle + sparse.triu(triangle, 1).T + sparse.tril(triangle, -1).T)


def dense(values: Matrix) -> np.ndarray:
    return values if isinstance(values, np.ndarray) else values.toarray()
