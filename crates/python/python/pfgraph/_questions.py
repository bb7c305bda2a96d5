"""What can be asked of a fitted model's pairs, edges and variables."""

from collections.abc import Iterable

import pandas as pd

from . import _planning, _values
from ._errors import PfgraphError
from ._results import Results
from ._settings import Seed
from ._tables import PathLike

Edges = Iterable[tuple[str, str]] | pd.DataFrame


def ends(edges: Edges | None) -> dict[str, list[str]]:
    """The library's arguments for some pairs of names, or for a table with `from` and `to`."""
    if isinstance(edges, pd.DataFrame):
        edges = zip(edges["from"], edges["to"], strict=True)
    pairs = list(edges or [])
    if any(isinstance(pair, str) or len(pair) != 2 for pair in pairs):
        raise PfgraphError('each edge must be the names of two variables, as in [("a", "b"), ("b", "c")]')
    return {"from": [one for one, _ in pairs], "to": [other for _, other in pairs]}


class Questions(Results):
    """`PrecisionGraph` has these methods."""

    n_jobs: int | None
    verbose: bool | int | None

    def evidence(self) -> pd.DataFrame:
        """Say whether each pair is present, absent or undecided, as in `evidence.csv`."""
        return _values.frame(self._call("evidence"))

    def pair(self, one: str, other: str) -> pd.Series:
        """Look up any pair. It has the columns of `edges_`, and whether it is `selected`."""
        return _values.frame(self._call("pairs", n_jobs=self.n_jobs, **ends([(one, other)]))).iloc[0]

    def edge_differences(
        self, edges: Edges | None = None, *, measure: str = "strength", figure: PathLike | None = None
    ) -> pd.DataFrame:
        """Say, for every two of some edges, whether the one is stronger than the other.

        Each row has the `difference` of the `first` less the `second`, its 95% interval, the `probability`
        that the first is the larger, and whether they are `different`, in that the interval leaves out 0.

        Parameters
        ----------
        edges : pairs of names, or rows of `edges_`, default the 200 strongest selected edges
            They need not be selected.
        measure : {"strength", "partial_correlation"}
            An edge's strength is its size. Its partial correlation keeps the sign.
        figure : path, optional
            Also draw the matrix of all the differences, in this SVG file.
        """
        given = {"measure": measure, "figure": figure, "n_jobs": self.n_jobs, **ends(edges)}
        return _values.frame(self._call("edge_differences", **given))

    def variable_differences(
        self,
        variables: Iterable[str] | None = None,
        *,
        measure: str = "strength",
        figure: PathLike | None = None,
    ) -> pd.DataFrame:
        """Say, for every two of some variables, whether the one is more central, as `edge_differences` does.

        Parameters
        ----------
        variables : names, default the 200 in which the measure is furthest from 0
        measure : {"strength", "expected_influence", "degree", "bridge_strength", "bridge_expected_influence"}
        figure : path, optional
        """
        names = variables if isinstance(variables, str | None) else list(variables)
        given = {"variables": names, "measure": measure, "figure": figure, "n_jobs": self.n_jobs}
        return _values.frame(self._call("variable_differences", **given))

    def plan(
        self,
        samples: int | Iterable[int],
        *,
        truth: PathLike | pd.DataFrame | None = None,
        replications: int | None = None,
        fdr: float | None = None,
        random_state: Seed = None,
        figure: PathLike | None = None,
    ) -> _planning.Plan:
        """Say what tables of this kind would find with other numbers of rows, by drawing and fitting them.

        Their graphs are drawn from the posterior, unless a `truth` is given. The parameters are those of
        `pfgraph.plan`, but `fdr` is this model's by default.
        """
        given = _planning.arguments(samples, truth)
        given.update(replications=replications, fdr=fdr, random_state=random_state, figure=figure)
        return _planning.Plan(self._call("plan", n_jobs=self.n_jobs, verbose=self.verbose, **given))
