"""The Gaussian density of rows that are measured from their means. A row counts only the cells it has."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ._values import Matrix, dense


def mean_log_density(
    rows: np.ndarray, precision: Matrix, units: np.ndarray, weights: np.ndarray | None
) -> float:
    """The `rows` are in these `units` of the data, of which it is a density. They may have `weights`."""
    whole = _log_determinant(precision)
    if not np.isfinite(whole):
        return -np.inf
    is_seen = ~np.isnan(rows)
    unseen = [0.0 if seen.all() else _log_determinant(_block(precision, ~seen)) for seen in is_seen]
    constants = is_seen @ np.log(2 * np.pi * units**2)
    return float(whole - np.average(constants + unseen + distances(rows, precision), weights=weights)) / 2


def distances(rows: np.ndarray, precision: Matrix) -> np.ndarray:
    """Squared Mahalanobis distances. The precision of the cells that a row has is a Schur complement."""
    is_missing = np.isnan(rows)
    filled = np.where(is_missing, 0.0, rows)
    pulls = filled @ precision
    squares: np.ndarray = (pulls * filled).sum(axis=1)
    for row in np.flatnonzero(is_missing.any(axis=1)):
        pull = pulls[row, is_missing[row]]
        squares[row] -= pull @ np.linalg.solve(_block(precision, is_missing[row]), pull)
    return squares


def _block(precision: Matrix, chosen: np.ndarray) -> np.ndarray:
    places = np.flatnonzero(chosen)
    return dense(precision[places][:, places])


def _log_determinant(precision: Matrix) -> float:
    """Minus infinity unless it is positive definite."""
    try:
        if isinstance(precision, np.ndarray):
            pivots = np.linalg.cholesky(precision).diagonal() ** 2
        else:
            # Pivoting on the diagonal keeps the pivots' signs those of the eigenvalues.
            factors = splu(sparse.csc_array(precision), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
            pivots = factors.U.diagonal()
    except (np.linalg.LinAlgError, RuntimeError):
        return -np.inf
    return float(np.log(pivots).sum()) if (pivots > 0).all() else -np.inf
