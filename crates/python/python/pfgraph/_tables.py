"""Tables on their way in: pandas, polars and NumPy, as the columns that the library reads."""

import datetime
import os
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from sklearn.utils import check_array

from ._bridge import PathLike
from ._errors import PfgraphError

if TYPE_CHECKING:
    import polars as pl

# Its "columns", their "names" unless it is a plain matrix, and the names of its "rows" if they have any.
Frame = dict[str, Any]


def table(data: Any, *, least: int = 2) -> Frame | PathLike:
    """A path as it is, and anything else as a frame. An array needs at `least` so many rows and columns."""
    if isinstance(data, str | os.PathLike):
        return data
    polars = sys.modules.get("polars")
    if polars and isinstance(data, polars.DataFrame | polars.LazyFrame):
        data = data.lazy().collect()
        return {"names": data.columns, "columns": [_polars_column(column) for column in data.get_columns()]}
    if hasattr(data, "to_pandas"):
        data = data.to_pandas()
    if isinstance(data, pd.DataFrame):
        return _from_pandas(data)
    if isinstance(data, np.ma.MaskedArray) or (isinstance(data, np.ndarray) and data.dtype.names):
        return _from_pandas(pd.DataFrame(data))
    if isinstance(data, np.matrix | list | tuple):
        data = np.asarray(data)
    if isinstance(data, np.ndarray) and data.ndim == 2 and _has_text(data):
        return _from_pandas(pd.DataFrame(data))
    matrix = check_array(
        data,
        dtype=[np.float64, np.float32],
        ensure_all_finite=False,
        ensure_min_samples=least,
        ensure_min_features=least,
        estimator="PrecisionGraph",
    )
    return {"names": None, "columns": list(np.ascontiguousarray(matrix.T))}


def unnamed(count: int) -> list[str]:
    """What the library calls the columns of a plain matrix."""
    return [f"V{place + 1}" for place in range(count)]


def column(values: pd.Series) -> Any:
    """Numbers, texts, or codes with their levels."""
    values = values.infer_objects() if values.dtype == object else values
    kind = values.dtype
    if isinstance(kind, pd.CategoricalDtype):
        return _coded(values.cat.codes.to_numpy(), kind.categories, ordered=bool(kind.ordered))
    if kind.kind == "c":
        raise PfgraphError(f"the column {values.name!r} has complex numbers")
    if kind.kind == "m":
        values = values.dt.total_seconds()
    if values.dtype.kind not in "biuf":
        return _texts(values)
    is_single = kind.kind == "f" and getattr(kind, "itemsize", None) == 4
    return np.ascontiguousarray(values.to_numpy(np.float32 if is_single else np.float64, na_value=np.nan))


def _has_text(matrix: np.ndarray) -> bool:
    is_text = (isinstance(cell, str) or cell is pd.NA for cell in matrix.flat)
    return matrix.dtype.kind in "SUT" or (matrix.dtype == object and any(is_text))


def _from_pandas(frame: pd.DataFrame) -> Frame:
    def are_places(index: pd.Index) -> bool:
        return index.dtype.kind in "iu" and index.name is None

    is_matrix = are_places(frame.columns) and frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    return {
        "names": None if is_matrix else _texts(frame.columns),
        "rows": None if are_places(frame.index) else _texts(frame.index),
        "columns": [column(values) for _, values in frame.items()],
    }


def _polars_column(values: "pl.Series") -> Any:
    import polars as pl

    kind = values.dtype
    if isinstance(kind, pl.Enum):
        return _coded(values.to_physical().to_numpy(), kind.categories, ordered=True)
    if isinstance(kind, pl.Categorical):
        return column(pd.Series(values.to_list(), dtype="category"))
    if isinstance(kind, pl.Duration):
        return column(pd.Series(values.to_numpy()))
    if kind.is_numeric() or isinstance(kind, pl.Boolean):
        return np.ascontiguousarray(values.cast(kind if kind.is_float() else pl.Float64).to_numpy())
    return _texts(values.to_list())


def _coded(codes: np.ndarray, levels: Iterable[Any], *, ordered: bool) -> dict[str, Any]:
    return {"codes": codes.astype(np.float64), "levels": _texts(levels), "ordered": ordered}


def _texts(cells: Iterable[Any]) -> list[str | None]:
    return [cell if isinstance(cell, str) else _text(cell) for cell in cells]


def _text(cell: Any) -> str | None:
    if pd.isna(cell) is True:
        return None
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    if isinstance(cell, tuple):
        return " ".join(part for part in _texts(cell) if part)
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
