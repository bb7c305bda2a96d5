"""Known pairs on their way in: tables, graphs and adjacency matrices, as the columns the library reads."""

import sys
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ._errors import PfgraphError
from ._tables import texts

# Its "columns" by their headings. With a number of "variables", its ends are places among those.
Pairs = dict[str, Any]

_HEADINGS = ["from", "to", "status", "source"]


def pairs(known: Any) -> Pairs:
    """Give the table of pairs that anything but a path stands for."""
    networkx, igraph, polars = (sys.modules.get(name) for name in ["networkx", "igraph", "polars"])
    if networkx and isinstance(known, networkx.Graph):
        return _of_graph(list(known.nodes), list(known.edges(data=True)))
    if igraph and isinstance(known, igraph.Graph):
        nodes = known.vs["name"] if "name" in known.vs.attributes() else list(range(known.vcount()))
        edges = [(nodes[edge.source], nodes[edge.target], edge.attributes()) for edge in known.es]
        return _of_graph(nodes, edges)
    if polars and isinstance(known, polars.DataFrame):
        known = known.to_dict(as_series=False)
    if isinstance(known, Mapping) and all(isinstance(cells, Collection) for cells in known.values()):
        return _of_columns(known)
    if isinstance(known, pd.DataFrame):
        return _of_frame(known)
    if sparse.issparse(known):
        return _of_matrix(known)
    if isinstance(known, np.ndarray | list | tuple | set | frozenset):
        return _of_rows(known)
    kinds = "a path, a data frame of pairs, a list of them, a graph or an adjacency matrix"
    raise PfgraphError(f"`known` must be {kinds}, not {type(known).__name__}")


def _of_columns(columns: Mapping[Any, Any]) -> Pairs:
    if len({len(cells) for cells in columns.values()}) > 1:
        raise PfgraphError("the columns of `known` differ in length")
    return {"columns": {str(heading): texts(cells) for heading, cells in columns.items()}}


def _of_graph(nodes: Sequence[Any], edges: Sequence[tuple[Any, Any, Mapping[str, Any]]]) -> Pairs:
    """Nodes that are the numbers from 0 are places among the variables."""
    table = _of_rows([(one, other, data.get("status"), data.get("source")) for one, other, data in edges])
    return {**table, "variables": len(nodes) if nodes and set(nodes) == set(range(len(nodes))) else None}


def _of_frame(frame: pd.DataFrame) -> Pairs:
    if len(frame) < 2 or sorted(map(str, frame.index)) != sorted(map(str, frame.columns)):
        return _of_columns({heading: column.tolist() for heading, column in frame.items()})
    if frame.columns.equals(pd.RangeIndex(len(frame))) and frame.index.equals(frame.columns):
        return _of_rows(frame.to_numpy())
    rows, columns = _listed(frame.to_numpy(na_value=0))
    return _of_columns({"from": frame.index[rows], "to": frame.columns[columns]})


def _of_rows(rows: Collection[Any]) -> Pairs:
    """Tuples or texts are pairs, and other rows of numbers are a matrix's."""
    if isinstance(rows, np.ndarray) and rows.dtype.kind in "biuf":
        return _of_matrix(rows)
    if not all(isinstance(row, tuple | list | np.ndarray) for row in rows):
        raise PfgraphError('each item of `known` must be a pair, such as ("a", "b")')
    if not any(isinstance(row, tuple) or any(isinstance(cell, str) for cell in row) for row in rows) and rows:
        return _of_matrix(np.array(rows, dtype=object))
    if not all(2 <= len(row) <= len(_HEADINGS) for row in rows):
        raise PfgraphError("each item of `known` must be two names, and perhaps a status and a source")
    return _of_columns(
        {name: [row[at] if at < len(row) else None for row in rows] for at, name in enumerate(_HEADINGS)}
    )


def _of_matrix(matrix: Any) -> Pairs:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        shape = " by ".join(map(str, matrix.shape))
        raise PfgraphError(f"an adjacency matrix in `known` must be square, and this one is {shape}")
    rows, columns = _listed(matrix)
    return {**_of_columns({"from": rows, "to": columns}), "variables": int(matrix.shape[0])}


def _listed(matrix: Any) -> tuple[np.ndarray, np.ndarray]:
    """The rows and the columns of the cells that are neither zero nor missing."""
    try:
        numbers: Any = matrix if sparse.issparse(matrix) else np.asarray(matrix, dtype=float)
        cells = sparse.coo_array(numbers)
    except (TypeError, ValueError) as cause:
        raise PfgraphError(f"an adjacency matrix in `known` must hold numbers: {cause}") from cause
    kept = np.nan_to_num(cells.data) != 0
    return cells.row[kept], cells.col[kept]
