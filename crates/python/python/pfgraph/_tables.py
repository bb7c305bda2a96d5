"""Tables on their way in: pandas, polars, NumPy, SciPy and AnnData, as the columns that the library reads."""

import datetime
import os
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.utils import check_array

from ._errors import PfgraphError

if TYPE_CHECKING:
    import polars as pl

PathLike = str | os.PathLike[str]

# Its "columns", their "names" unless it is a plain matrix, and the names of its "rows" if they have any.
# The columns of a "sparse" matrix come before those. The library's `bridge::frame` describes the rest.
Frame = dict[str, Any]

# Single precision holds every whole number up to this.
_LARGEST_SINGLE = 2**24


def table(data: Any, *, least: int = 2) -> Frame | PathLike:
    """A path as it is, and anything else as a frame. An array needs at `least` so many rows and columns."""
    if isinstance(data, str | os.PathLike):
        return data
    polars = sys.modules.get("polars")
    if polars and isinstance(data, polars.DataFrame | polars.LazyFrame):
        data = data.lazy().collect()
        return {"names": data.columns, "columns": [_polars_column(column) for column in data.get_columns()]}
    anndata = sys.modules.get("anndata")
    if anndata and isinstance(data, anndata.AnnData):
        return _from_anndata(data)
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
        accept_sparse=["csr", "csc"],
        dtype="numeric" if sparse.issparse(data) else [np.float64, np.float32],
        ensure_all_finite=False,
        ensure_min_samples=least,
        ensure_min_features=least,
        estimator="PrecisionGraph",
    )
    if sparse.issparse(matrix):
        return {"names": None, "columns": [], "sparse": _compressed(matrix)}
    return {"names": None, "columns": list(np.ascontiguousarray(matrix.T))}


def width(frame: Frame) -> int:
    """The number of its columns, with those of a sparse matrix."""
    return len(frame["columns"]) + sparse_width(frame)


def height(frame: Frame) -> int:
    """The number of its rows."""
    lines = frame.get("sparse")
    if lines is not None:
        return len(lines["starts"]) - 1 if lines["rows"] else int(lines["length"])
    first = frame["columns"][0] if frame["columns"] else []
    while isinstance(first, dict):
        first = first["values"] if "values" in first else first["codes"]
    return len(first)


def with_column(frame: Frame | PathLike, name: str, values: Any, argument: str) -> tuple[Frame, str]:
    """Give the table with one more column, from an `argument` with a value for each row, and its name."""
    if not isinstance(frame, dict):
        raise PfgraphError(f"a file takes the name of one of its columns, and no values in `{argument}`")
    cells = values if isinstance(values, pd.Series) else np.asarray(values)
    if cells.shape != (height(frame),):
        shape = " by ".join(map(str, cells.shape)) or "1"
        raise PfgraphError(f"`{argument}` has {shape} values, and needs one for each of {height(frame)} rows")
    names = frame["names"] or unnamed(width(frame))
    while name in names:
        name += "_"
    added = {"values": column(pd.Series(cells)), "describes": True}
    return {**frame, "names": [*names, name], "columns": [*frame["columns"], added]}, name


def with_design(
    frame: Frame | PathLike, settings: dict[str, Any], sample_weight: Any, groups: Any
) -> tuple[Frame | PathLike, dict[str, Any]]:
    """Give the table with columns for its rows' weights and units, and the settings that name them."""
    named = dict(settings)
    given = [("weights", "sample_weight", sample_weight), ("unit", "groups", groups)]
    for setting, argument, values in given:
        if values is not None and named.get(setting) is not None:
            raise PfgraphError(f"`{argument}` and `{setting}` say the same thing; leave out one")
        if values is not None:
            frame, named[setting] = with_column(frame, argument, values, argument)
    return frame, named


def sparse_width(frame: Frame) -> int:
    """The number of columns of its sparse matrix, if it has one."""
    lines = frame.get("sparse")
    if lines is None:
        return 0
    return int(lines["length"]) if lines["rows"] else len(lines["starts"]) - 1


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
        return texts(values)
    is_single = kind.kind == "f" and getattr(kind, "itemsize", None) == 4
    return np.ascontiguousarray(values.to_numpy(np.float32 if is_single else np.float64, na_value=np.nan))


def _has_text(matrix: np.ndarray) -> bool:
    is_text = (isinstance(cell, str) or cell is pd.NA for cell in matrix.flat)
    return matrix.dtype.kind in "SUT" or (matrix.dtype == object and any(is_text))


def _from_pandas(frame: pd.DataFrame) -> Frame:
    def are_places(index: pd.Index) -> bool:
        return index.dtype.kind in "iu" and index.name is None

    is_matrix = are_places(frame.columns) and frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    margins = {
        "names": None if is_matrix else texts(frame.columns),
        "rows": None if are_places(frame.index) else texts(frame.index),
    }
    if frame.size and all(_stores_no_zeros(kind) for kind in frame.dtypes):
        stored: Any = frame.sparse
        return {**margins, "columns": [], "sparse": _compressed(stored.to_coo().tocsc())}
    return {**margins, "columns": [column(values) for _, values in frame.items()]}


def _stores_no_zeros(kind: Any) -> bool:
    return isinstance(kind, pd.SparseDtype) and kind.kind in "biuf" and kind.fill_value == 0


def _from_anndata(data: Any) -> Frame:
    """The variables are those of `X`, and the columns of `obs` can be covariates or groups."""
    if data.X is None:
        raise PfgraphError("the AnnData has no X; put the layer that you want there")
    matrix = data.X if isinstance(data.X, np.ndarray) or sparse.issparse(data.X) else data.X[:]
    frame = table(matrix if sparse.issparse(matrix) else np.asarray(matrix), least=1)
    assert isinstance(frame, dict)
    descriptions = [{"values": column(values), "describes": True} for _, values in data.obs.items()]
    return {
        **frame,
        "names": [*texts(data.var_names), *texts(data.obs.columns)],
        "rows": texts(data.obs_names),
        "columns": [*frame["columns"], *descriptions],
        "is_oriented": True,
    }


def _compressed(matrix: Any) -> dict[str, Any]:
    """The lines of a CSR or a CSC matrix. Counts pass in single precision, which halves their memory."""
    entries, places = matrix.data[: matrix.nnz], matrix.indices[: matrix.nnz]
    is_single = entries.dtype == np.float32 or (
        entries.dtype.kind in "biu"
        and max(int(entries.max(initial=0)), -int(entries.min(initial=0))) <= _LARGEST_SINGLE
    )
    has_rows = matrix.format == "csr"
    return {
        "length": int(matrix.shape[1 if has_rows else 0]),
        "starts": matrix.indptr.astype(np.float64),
        "places": np.ascontiguousarray(places.view(np.uint32) if places.itemsize == 4 else places, np.uint32),
        "entries": np.ascontiguousarray(entries, np.float32 if is_single else np.float64),
        "rows": has_rows,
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
    return texts(values.to_list())


def _coded(codes: np.ndarray, levels: Iterable[Any], *, ordered: bool) -> dict[str, Any]:
    return {"codes": codes.astype(np.float64), "levels": texts(levels), "ordered": ordered}


def texts(cells: Iterable[Any]) -> list[str | None]:
    """Each cell as the library would name it, or None if it is missing."""
    return [cell if isinstance(cell, str) else _text(cell) for cell in cells]


def _text(cell: Any) -> str | None:
    if pd.isna(cell) is True:
        return None
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    if isinstance(cell, tuple):
        return " ".join(part for part in texts(cell) if part)
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
