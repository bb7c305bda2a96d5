"""The three graphs of a diary or a panel."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, cast

import numpy as np
import pandas as pd

from . import _optional, _tables, _values
from ._bridge import call
from ._errors import PfgraphError
from ._estimator import PrecisionGraph
from ._results import SeveralGraphs

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes


class Temporal(SeveralGraphs):
    """The temporal, contemporaneous and between-person graphs of a diary. `temporal` and `load` give one.

    Lags are in standard deviations within persons. A notebook shows its report.

    Attributes
    ----------
    temporal : DataFrame
        The selected lags, with the columns of `edges_temporal.csv`: `from` at one time predicts `to` at the
        next. Own lags are among them.
    contemporaneous : PrecisionGraph
        The graph of what moves together at one time, beyond what the time before predicts.
    between : PrecisionGraph or None
        The graph of the persons' means. There is none with fewer than ten persons.
    variables, persons : ndarray of str
        The d variables, and the persons' labels.
    nodes : DataFrame
        Each variable's in-strength, out-strength and own lag, with 95% intervals.
    coefficients : DataFrame of shape (d, d)
        The mean of every lag, selected or not, from the row's variable to the column's.
    person_lags : ndarray of shape (persons, d, d)
        The same for each person.
    spread : DataFrame
        The standard deviation of the persons' lags, for "cross" lags and for "own" ones. It is empty for one
        series.
    fdr, epsilon : float
        The target and the threshold that selected each graph.
    posterior_fdr : float
        The share of the lags between variables that is expected to be false.
    converged : bool
        Whether the graphs became stable.
    set_aside : DataFrame
        Each `column` that was set aside unasked, and the `reason`.
    notes, warnings : list of str
        What was done to the table, and every doubt about it or the fit.
    methods : str
        A paragraph for a paper's methods section.
    """

    def __init__(self, found: dict[str, Any]) -> None:
        super().__init__(found)
        names = found["variables"]
        shape = (len(names), len(names))
        self.temporal = _values.frame(found["temporal"])
        self.contemporaneous = PrecisionGraph()._take(found["contemporaneous"])
        self.between = PrecisionGraph()._take(found["between"]) if found["between"] else None
        self.persons = np.array(found["persons"], dtype=object)
        self.nodes = _values.frame(found["nodes"])
        self.coefficients = pd.DataFrame(
            found["coefficients"].reshape(shape), pd.Index(names, name="from"), pd.Index(names, name="to")
        )
        self.person_lags: np.ndarray = found["person_lags"].reshape(-1, *shape)
        self.spread = _values.frame(found["spread"])

    def evidence(self) -> pd.DataFrame:
        """Give every lag, selected or not, with its Bayes factor and its class, most probable first."""
        return _values.frame(self._call("evidence"))

    def to_networkx(self) -> "nx.DiGraph[str]":
        """Give the directed graph of the selected lags, each of which is its edge's `weight`."""
        graph = _optional.network(self.nodes, self.temporal, "coefficient", directed=True)
        return cast("nx.DiGraph[str]", graph)

    def plot(
        self,
        graph: Literal["temporal", "contemporaneous", "between"] = "temporal",
        ax: "Axes | None" = None,
        *,
        labels: bool | None = None,
    ) -> "Axes":
        """Draw one of the graphs, as `PrecisionGraph.plot` does, in a layout that all three share."""
        if graph == "between" and self.between is None:
            raise PfgraphError("there are too few persons for a graph between them")
        drawing = self._call("drawing", graph=graph)
        return _optional.draw(drawing, _optional.SIGNS, ax, labels, directed=graph == "temporal")


def temporal(
    data: Any,
    unit: str | Sequence[str] | None = None,
    day: str | Sequence[str] | None = None,
    time: str | None = None,
    **settings: Any,
) -> Temporal:
    """Learn what predicts what at the next time, what moves together, and how persons differ.

    Parameters
    ----------
    data : DataFrame of pandas or polars, array, or path
        A row for each person at each time, in any order. Missing cells and skipped times are drawn.
    unit : str or list of str, default one series
        The column that names each row's person.
    day : str or list of str, default an unbroken series
        The columns that name each row's day, with a period before the days that start again in it. No lag
        crosses from one day to the next.
    time : str, default the order of the rows
        The column that orders a person's rows: numbers, dates or timestamps.
    **settings
        Parameters of `PrecisionGraph`, such as `fdr`, `adjust_for`, `random_state` and `out`. Those that do
        not apply, such as `hidden` and `weights`, are refused. A `shard` gives None, and is for `merge`.

    Examples
    --------
    >>> import pfgraph
    >>> drawn = pfgraph.simulate_diary(variables=4, persons=20)
    >>> diary = pfgraph.temporal(drawn.data, unit="person", day="day", time="beep")
    >>> diary.person_lags.shape
    (20, 4, 4)
    """
    # Python's own error for a name that is no parameter.
    PrecisionGraph(**settings)
    table = _tables.table(data)
    found = call("temporal", data=table, unit=unit, day=day, time=time, **{"verbose": None, **settings})
    # Only a shard gives None, and other callers should not have to check for it.
    return cast("Temporal", found and Temporal(found))
