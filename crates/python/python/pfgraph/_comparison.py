"""What differs between the graphs of groups."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pandas as pd

from . import _optional, _tables, _values
from ._bridge import call
from ._errors import PfgraphError
from ._estimator import PrecisionGraph
from ._results import SeveralGraphs
from ._tables import PathLike

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes


class Comparison(SeveralGraphs):
    """The graphs of 2 to 20 groups, fitted in one model. `compare` and `load` give one.

    A difference is the second group's partial correlation less the first's. Among more groups it is the
    largest less the least. A notebook shows its report.

    Attributes
    ----------
    differences : DataFrame
        The selected differences, with the columns of `differences.csv`.
    groups : dict of str to PrecisionGraph
        Each group's own graph, by its label, in order.
    variables : ndarray of str
        The d variables.
    difference_probabilities : ndarray of shape (d, d)
        The probability that each pair differs. It is sparse above 2,000 variables.
    strength_differences : DataFrame
        Each variable's strength in each group, and its difference with a 95% interval.
    total_strength_difference : tuple of float
        That of the whole graph: the mean, and the lower and upper ends of its interval.
    equality : dict of str to float
        The `probability`, `prior_probability` and `bayes_factor` that the networks are all equal.
    fdr, epsilon : float
        The target and the threshold that selected the differences.
    posterior_fdr : float
        The share of them that is expected to be false.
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
        self.differences = _values.frame(found["differences"])
        fits = zip(found["labels"], found["groups"], strict=True)
        self.groups: dict[str, PrecisionGraph] = {label: PrecisionGraph()._take(fit) for label, fit in fits}
        self.difference_probabilities = _values.matrix(found["difference_probabilities"], len(self.variables))
        self.strength_differences = _values.frame(found["strength_differences"])
        self.total_strength_difference: tuple[float, ...] = tuple(found["total_strength_difference"].tolist())
        measures = ["probability", "prior_probability", "bayes_factor"]
        self.equality: dict[str, float] = dict(zip(measures, found["equality"].tolist(), strict=True))

    def contrast(self, first: Any, second: Any) -> "Comparison":
        """Give the comparison of the two groups with these labels, without sampling again."""
        return Comparison(self._call("contrast", groups=[first, second]))

    def to_networkx(self) -> "nx.Graph[str]":
        """Give the graph of the selected differences, each of which is its edge's `weight`."""
        return _optional.network(self.strength_differences, self.differences, "difference")

    def plot(self, ax: "Axes | None" = None, *, labels: bool | None = None) -> "Axes":
        """Draw the selected differences, as `PrecisionGraph.plot` draws edges."""
        _, second, *further = self.groups
        signs = {f"higher in {second}": "#00795a", f"lower in {second}": "#c2569b"}
        signs = {"differs between groups": "#00795a"} if further else signs
        return _optional.draw(self._call("drawing"), signs, ax, labels)


def compare(
    data: Any,
    by: Any = None,
    groups: Sequence[Any] | None = None,
    *,
    sample_weight: Any = None,
    **settings: Any,
) -> Comparison:
    """Find what differs between the graphs of up to 20 groups, at a stated false discovery rate.

    Parameters
    ----------
    data : DataFrame of pandas or polars, array, sparse array, AnnData, or path; or a dict or a list of those
        The rows of all groups, as for `PrecisionGraph.fit`. Or a table for each group, by its label. With
        `correlations=True` those are matrices, and `samples` is a list of their numbers of observations.
    by : str, a list of str, or a label for each row
        The column of one table whose values name the groups, or those values. Several columns are crossed,
        which gives labels such as "female/Oslo".
    groups : labels, default all, sorted
        The groups to compare, in order, or labels for a list of tables.
    sample_weight : a number for each row of one table
        Survey weights. For a column of the table, give its name in `weights` instead.
    **settings
        Parameters of `PrecisionGraph`, such as `fdr`, `random_state` and `out`. Those of the baselines, and
        `preset`, `links`, `diagonal` and `kernel`, do not apply. A `shard` gives None, and is for `merge`.
        With one table, `unit` may be a label for each row.

    Examples
    --------
    >>> import pfgraph
    >>> frame = pfgraph.simulate("ar2", variables=8, samples=400).data
    >>> comparison = pfgraph.compare(frame, by=["before", "after"] * 200, groups=["before", "after"])
    >>> list(comparison.groups), len(comparison.differences)
    (['before', 'after'], 0)
    """
    if len(getattr(by, "shape", ())) == 2:
        raise PfgraphError("`by` is a table. To compare tables, use `compare([first, second])`")
    labels = [str(label) for label in data] if isinstance(data, Mapping) else None
    if isinstance(data, Mapping):
        tables = [_tables.table(own) for own in data.values()]
    elif by is None and isinstance(data, list | tuple):
        tables = [_tables.table(own) for own in data]
    elif np.ndim(by) == 1:
        table, by = _with_labels(_tables.table(data), by)
        tables = [table]
    else:
        tables = [_tables.table(data)]
    if len(tables) == 1:
        tables[0], settings = _tables.with_design(tables[0], settings, sample_weight, None)
        unit = settings.get("unit")
        if isinstance(tables[0], dict) and np.shape(cast("Any", unit)) == (_tables.height(tables[0]),):
            tables[0], settings["unit"] = _tables.with_column(tables[0], "unit", unit, "unit")
    elif sample_weight is not None:
        raise PfgraphError("`sample_weight` is for one table; name a column of each in `weights`")
    # Python's own error for a name that is no parameter.
    PrecisionGraph(**settings)
    found = call(
        "compare", tables=tables, labels=labels, by=by, groups=groups, **{"verbose": None, **settings}
    )
    # Only a shard gives None, and other callers should not have to check for it.
    return cast("Comparison", found and Comparison(found))


def _with_labels(table: _tables.Frame | PathLike, by: Any) -> tuple[_tables.Frame | PathLike, Any]:
    """Give the table and its columns that name the groups. Unless `by` names some, it becomes one."""
    are_texts = all(isinstance(own, str) for own in by)
    if not isinstance(table, dict):
        if are_texts and len(set(by)) == len(by):
            return table, list(by)
        raise PfgraphError("`by` must be the name of one of the file's columns")
    if len(by) != _tables.height(table) and are_texts and set(by) <= set(table["names"] or []):
        return table, list(by)
    return _tables.with_column(table, "group", pd.Series(list(by)), "by")
