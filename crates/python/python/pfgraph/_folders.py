"""Fits that are in folders."""

from collections.abc import Iterable
from typing import Any

from ._bridge import call
from ._comparison import Comparison
from ._estimator import PrecisionGraph
from ._tables import PathLike
from ._temporal import Temporal


def _results(found: dict[str, Any], folder: PathLike | None) -> Any:
    if "temporal" in found:
        return Temporal(found)
    return Comparison(found) if "groups" in found else PrecisionGraph(like=folder)._take(found)


def load(path: PathLike) -> Any:
    """Open a folder that `save`, the command or the R package wrote.

    It gives a `Comparison`, a `Temporal`, or a fitted `PrecisionGraph(like=path)`, which fits other data in
    the same way.
    """
    return _results(call("open", path=path), path)


def merge(
    shards: Iterable[PathLike],
    out: PathLike | None = None,
    *,
    overwrite: bool = False,
    n_jobs: int | None = None,
) -> Any:
    """Make one result of the shards that `PrecisionGraph`, `compare`, `temporal` or the command ran.

    It gives a fitted `PrecisionGraph`, or a `Comparison` or a `Temporal` if the shards are of one.

    Parameters
    ----------
    shards : paths
        The shards' folders, in any order.
    out : path, optional
        A folder to save the fit in.
    overwrite : bool
        Replace a fit that is there already.
    n_jobs : int, default all cores
        Threads to use.
    """
    folders = shards if isinstance(shards, str) else list(shards)
    found = call("merge", shards=folders, out=out, overwrite=overwrite, n_jobs=n_jobs)
    return _results(found, out)
