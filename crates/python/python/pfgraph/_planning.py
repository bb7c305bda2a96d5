"""How many rows are needed."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from . import _tables, _values
from ._bridge import call
from ._settings import Seed
from ._tables import PathLike


class Plan:
    """What tables of each size can be expected to find. In a notebook it shows its figure.

    Attributes
    ----------
    table : DataFrame
        As `plan.csv`: for each number of `samples` and each `size` of edge, the mean number of true `edges`
        and the `found_share` of them, and the mean number `selected` and the `false_share` of those.
    figure : str
        The same as two charts, in SVG.
    """

    def __init__(self, found: dict[str, Any]) -> None:
        self.table = _values.frame(found["table"])
        self.figure: str = found["figure"]
        self._summary: list[str] = found["summary"]

    def __repr__(self) -> str:
        return "\n".join(self._summary)

    def _repr_svg_(self) -> str:
        return self.figure


def arguments(samples: int | Iterable[int], truth: PathLike | pd.DataFrame | None) -> dict[str, Any]:
    given: dict[str, Any] = {"samples": list(samples) if isinstance(samples, Iterable) else samples}
    if isinstance(truth, pd.DataFrame):
        return {**given, "truth": {str(name): _tables.texts(cells) for name, cells in truth.items()}}
    return {**given, "truth": truth}


def plan(
    truth: PathLike | pd.DataFrame,
    samples: int | Iterable[int],
    *,
    replications: int | None = None,
    fdr: float | None = None,
    random_state: Seed = None,
    figure: PathLike | None = None,
    n_jobs: int | None = None,
    verbose: bool | None = None,
) -> Plan:
    """Say how much of a graph is found with some numbers of rows. With a pilot, use `PrecisionGraph.plan`.

    Parameters
    ----------
    truth : path or DataFrame
        Its first columns are two variables and their partial correlation, as in `edges_`.
    samples : list of int
        The numbers of rows to try.
    replications : int, default 10
        The tables to draw and fit of each size.
    fdr : float, default 0.1
        The target false discovery rate.
    random_state : int or RandomState or Generator, default 1
    figure : path, optional
        Also write the charts to this SVG file.
    n_jobs, verbose
        As in `PrecisionGraph`.
    """
    given = arguments(samples, truth)
    given.update(replications=replications, fdr=fdr, random_state=random_state, figure=figure)
    return Plan(call("plan_for_graph", n_jobs=n_jobs, verbose=verbose, **given))
