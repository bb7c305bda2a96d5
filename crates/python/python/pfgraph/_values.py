"""Results on their way out: the library's tables and matrices, as those of pandas, NumPy and SciPy."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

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


def matrix(entries: dict[str, np.ndarray], size: int) -> Matrix:
    """From all the `values` of a symmetric matrix, or the `rows`, `columns` and `values` of a triangle."""
    values = entries["values"]
    if "rows" not in entries:
        return values.reshape(size, size)
    triangle = sparse.csr_array((values, (entries["rows"], entries["columns"])), shape=(size, size))
    return sparse.csr_array(triangle + sparse.triu(triangle, 1).T + sparse.tril(triangle, -1).T)


def dense(values: Matrix) -> np.ndarray:
    return values if isinstance(values, np.ndarray) else values.toarray()
