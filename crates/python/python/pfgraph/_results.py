"""What every kind of result can do."""

import html
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from sklearn.exceptions import NotFittedError

from . import _values
from ._bridge import call
from ._tables import PathLike

if TYPE_CHECKING:
    from typing_extensions import Self


class Results:
    """The library's results, kept as the bytes of their `state`."""

    _state: bytes
    _summary: list[str]
    # A pickle of an earlier release has none.
    _details: Sequence[str] = ()

    def _check_fitted(self) -> None:
        if "_state" not in vars(self):
            raise NotFittedError(f"This {type(self).__name__} is not fitted yet. Call `fit` first.")

    def _call(self, name: str, /, **arguments: Any) -> Any:
        self._check_fitted()
        return call(name, state=self._state, **arguments)

    def summary(self, *, verbose: bool = False) -> str:
        """Say in a few lines what was found, as the command does.

        With `verbose`, also say how the sampler ran: its draws, R-hat, effective sample sizes and prior odds.
        """
        self._check_fitted()
        return "\n".join([*self._summary, *(self._details if verbose else [])])

    def save(self, out: PathLike, *, overwrite: bool = False) -> None:
        """Write the folder that the command writes, with the tables, figures and report.

        `pfgraph.load`, the command and the R package all open it, in this version and every later one.

        Parameters
        ----------
        out : path
            The folder.
        overwrite : bool
            Replace another fit that is there. The same fit, under any selection, is replaced anyway.
        """
        self._call("save", out=out, overwrite=overwrite)

    def report(self, path: PathLike) -> Path:
        """Write the interactive report, which is one HTML file and works offline, and give its path."""
        self._call("report", path=os.fspath(path))
        return Path(path).expanduser()

    def to_html(self) -> str:
        """Give the page that `report` writes."""
        return str(self._call("report"))

    def _inline(self) -> str:
        # In a frame, the page's styles and scripts stay out of the notebook's.
        return (
            f'<iframe srcdoc="{html.escape(self.to_html())}" title="pfgraph report" '
            'sandbox="allow-scripts allow-downloads" style="width: 100%; height: 760px; border: 0"></iframe>'
        )


class SeveralGraphs(Results):
    """Results with more than one graph, which are no estimator."""

    def __init__(self, found: dict[str, Any]) -> None:
        self.set_aside = _values.frame(found["set_aside"])
        self.variables = np.array(found["variables"], dtype=object)
        self.fdr: float = found["fdr"]
        self.epsilon: float = found["epsilon"]
        self.posterior_fdr: float = found["posterior_fdr"]
        self.converged: bool = found["converged"]
        self.notes: list[str] = found["notes"]
        self.warnings: list[str] = found["warnings"]
        self.methods: str = found["methods"]
        self._summary, self._state = found["summary"], found["state"]
        self._details = found["details"]

    def select(self, fdr: float | None = None, *, epsilon: float | None = None) -> "Self":
        """Give the graphs at another false discovery rate or epsilon, without sampling again."""
        return type(self)(self._call("select", fdr=fdr, epsilon=epsilon))

    def annotated(
        self, annotate: PathLike | Mapping[str, Any] | pd.Series, annotate_by: str | None = None
    ) -> "Self":
        """Give the graphs with categories for their variables, as `PrecisionGraph.annotated` does."""
        return type(self)(self._call("annotate", annotate=annotate, annotate_by=annotate_by))

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return self._inline()
