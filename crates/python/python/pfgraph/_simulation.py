"""Tables from known graphs."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from . import _values
from ._bridge import call
from ._tables import PathLike


@dataclass(frozen=True, eq=False)
class Simulation:
    """A table, and the truth behind it. `simulate` gives one.

    Attributes
    ----------
    data : DataFrame
        The rows, in columns V1, V2 and so on.
    edges : DataFrame
        The true edges: `from`, `to` and `partial_correlation`.
    precision, partial_correlations : ndarray of shape (d, d)
        The true matrices. They are sparse above 2,000 variables.
    """

    data: pd.DataFrame
    edges: pd.DataFrame
    precision: _values.Matrix
    partial_correlations: _values.Matrix


def simulate(
    scenario: str,
    variables: int,
    samples: int,
    *,
    random_state: int = 1,
    missing: float = 0.0,
    out: PathLike | None = None,
    overwrite: bool = False,
) -> Simulation:
    """Draw a table from a known graph, as `pfgraph simulate` does.

    Parameters
    ----------
    scenario : str
        One of "ar2", "banded", "rsm", "rsm-strong", "hub", "factor", "empty", "random", "cluster" and
        "scale-free".
    variables, samples : int
        The numbers of columns and rows.
    random_state : int
        Seeds the graph and the table.
    missing : float
        Leave this share of the cells empty, at random.
    out : path, optional
        A folder for `data.csv` and the truth.
    overwrite : bool
        Replace files that are there already.
    """
    drawn = call(
        "simulate",
        scenario=scenario,
        variables=variables,
        samples=samples,
        random_state=random_state,
        missing=missing,
        out=out,
        overwrite=overwrite,
    )
    data, edges = _values.frame(drawn["data"]), _values.frame(drawn["edges"])
    matrices = (_values.matrix(drawn[name], data.shape[1]) for name in ["precision", "partial_correlations"])
    return Simulation(data, edges, *matrices)


@dataclass(frozen=True, eq=False)
class SimulatedDiary:
    """A diary, and the three graphs behind it. `simulate_diary` gives one.

    Attributes
    ----------
    data : DataFrame
        The rows, with `person`, `day` and `beep`, and then V1, V2 and so on. A skipped beep has no values.
    temporal : DataFrame
        The true lags: `from`, `to` and `coefficient`.
    contemporaneous, between : DataFrame
        The true edges of the other two graphs: `from`, `to` and `partial_correlation`.
    """

    data: pd.DataFrame
    temporal: pd.DataFrame
    contemporaneous: pd.DataFrame
    between: pd.DataFrame


def simulate_diary(
    variables: int,
    persons: int | None = None,
    days: int | None = None,
    beeps: int | None = None,
    *,
    spread: float | None = None,
    skipped: float | None = None,
    levels: int | None = None,
    random_state: int = 1,
    missing: float = 0.0,
    out: PathLike | None = None,
    overwrite: bool = False,
) -> SimulatedDiary:
    """Draw a diary from three known graphs, as `pfgraph simulate diary` does.

    Parameters
    ----------
    variables : int
        The number of items.
    persons, days, beeps : int, default 60, 10 and 6
        The numbers of persons, of each one's days, and of each day's beeps.
    spread : float, default 0.05
        The standard deviation of the persons' lags about the shared ones. Own lags have twice that.
    skipped : float, default 0.15
        The share of the beeps that are skipped.
    levels : int, default continuous items
        Cut every item into this many levels.
    random_state, missing, out, overwrite
        As for `simulate`.
    """
    sizes = {"variables": variables, "persons": persons, "days": days, "beeps": beeps}
    shape = {"spread": spread, "skipped": skipped, "levels": levels, "missing": missing}
    settings: dict[str, Any] = {**sizes, **shape, "random_state": random_state}
    drawn = call("simulate_diary", **settings, out=out, overwrite=overwrite)
    return SimulatedDiary(**{name: _values.frame(columns) for name, columns in drawn.items()})
