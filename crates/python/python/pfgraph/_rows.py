"""What a fitted model says of new rows."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils.validation import validate_data

from . import _tables, _values
from ._errors import PfgraphError
from ._results import Results
from ._settings import Seed


@dataclass(frozen=True)
class Predictions:
    """Predictions with their central 95% intervals, in the data's own units and levels.

    Attributes
    ----------
    values : DataFrame or ndarray
        What `predict_variables` or `impute` gives without `intervals`.
    lower, upper : DataFrame or ndarray
        The ends of the intervals, with a column for each variable. They are missing for a nominal variable,
        and for the cells that `impute` did not have to fill.
    probabilities : DataFrame
        For each nominal variable, the probability of the level that is predicted.
    """

    values: Any
    lower: Any
    upper: Any
    probabilities: pd.DataFrame


class NewRows(Results):
    """`PrecisionGraph` has these methods."""

    variables_: np.ndarray
    n_jobs: int | None
    random_state: Seed
    transpose: bool
    _columns: list[str] | None

    def predict_variables(self, X: Any, *, intervals: bool = False, groups: Any = None) -> Any:
        """Predict each variable from the others that its row has, with a column for each of `variables_`.

        A prediction is the posterior predictive median, or the most probable level of a nominal variable.
        The transforms and the covariates' effects are those that the fit found. It is not called
        `predict`, which to scikit-learn is the prediction of a target `y`.

        Parameters
        ----------
        X : as for `fit`, with the same columns
            Cells may be missing, and so may all of a column's. An array gives arrays, and anything else gives
            data frames.
        intervals : bool
            Give `pfgraph.Predictions`, which have 95% intervals too.
        groups : array of shape (n,)
            After a fit with `groups`, each row is measured from the other new rows of its group. Without any,
            they are all one group.
        """
        found = self._ask("predict", X, groups)
        return self._predictions(self._shaped(found["values"], X), found, X, intervals)

    def impute(self, X: Any, *, intervals: bool = False, groups: Any = None) -> Any:
        """Give a copy of `X` with the variables' missing cells filled, as by `predict_variables`."""
        found = self._ask("impute", X, groups)
        if self._columns is None or not isinstance(X, pd.DataFrame | np.ndarray):
            return self._predictions(self._shaped(found["table"], X), found, X, intervals)
        table = pd.DataFrame(X).copy()
        names = self._columns if table.shape[1] == len(self._columns) else _tables.texts(table.columns)
        places = {name: place for place, name in enumerate(names)}
        read = _values.table(found["table"])
        for name, cells in _values.table(found["values"]).set_axis(table.index).items():
            if name not in places:
                table[name] = read[name].to_numpy()
            elif cells.notna().any():
                table.isetitem(places[str(name)], _values.filled(table.iloc[:, places[str(name)]], cells))
        return self._predictions(
            table if isinstance(X, pd.DataFrame) else table.to_numpy(), found, X, intervals
        )

    def sample(self, n_samples: int | None = None, *, random_state: Seed = None) -> pd.DataFrame:
        """Draw new rows from the posterior, in the data's own units and levels, with any covariates last.

        Parameters
        ----------
        n_samples : int, default as many as were fitted
        random_state : int or RandomState or Generator, default the model's
        """
        seed = self.random_state if random_state is None else random_state
        return _values.table(self._call("sample", samples=n_samples, random_state=seed, n_jobs=self.n_jobs))

    def score(self, X_test: Any, y: Any = None, sample_weight: Any = None, groups: Any = None) -> float:
        """Give the mean of `score_samples`, weighted by any `sample_weight`."""
        densities = self.score_samples(X_test, groups=groups)
        weights = None if sample_weight is None else np.asarray(sample_weight, dtype=float)
        if weights is not None and weights.shape != densities.shape:
            text = f"`sample_weight` needs a value for each of the {len(densities)} rows that are scored"
            raise PfgraphError(text)
        return float(np.average(densities, weights=weights))

    def score_samples(self, X: Any, *, groups: Any = None) -> np.ndarray:
        """Give the log density of each new row, in the data's own units.

        It includes the Jacobian of the transforms, so models with different ones can be compared. An ordinal
        or a nominal variable counts by the probability of its level, and a missing cell not at all. Returns
        and prewhitening use up the first row. `groups` are as for `predict_variables`.
        """
        return np.asarray(self._ask("score", X, groups)["log_density"])

    def mahalanobis(self, X: Any) -> np.ndarray:
        """Give the squared Mahalanobis distance of each row that `score_samples` scores, once transformed."""
        return np.asarray(self._ask("distances", X))

    def _indexed(self, table: pd.DataFrame, X: Any) -> pd.DataFrame:
        has_rows = isinstance(X, pd.DataFrame) and len(X) == len(table) and not self.transpose
        return table.set_axis(X.index) if has_rows else table

    def _shaped(self, columns: dict[str, Any], X: Any) -> Any:
        table = _values.table(columns)
        is_array = (
            not isinstance(X, str | os.PathLike) and not hasattr(X, "columns") and not hasattr(X, "obs")
        )
        return table.to_numpy() if is_array else self._indexed(table, X)

    def _predictions(self, values: Any, found: dict[str, Any], X: Any, intervals: bool) -> Any:
        if not intervals:
            return values
        probabilities = self._indexed(_values.table(found["probabilities"]), X)
        return Predictions(
            values, self._shaped(found["lower"], X), self._shaped(found["upper"], X), probabilities
        )

    def _is_as_drawn(self, names: list[str]) -> bool:
        """Drawn rows lack the columns that the fit has no use for, and have one for any `groups`."""
        given, fitted = set(names), set(self._columns or [])
        known = {*fitted, *self.variables_, vars(self).get("_groups")}
        return given != fitted and set(self.variables_) <= given <= known

    def _ask(self, question: str, X: Any, groups: Any = None) -> Any:
        self._check_fitted()
        table = _tables.table(X, least=1)
        if isinstance(table, dict) and self._columns is not None:
            if not self._is_as_drawn(table["names"] or []):
                heading = pd.DataFrame(columns=table["names"] or range(_tables.width(table)))
                validate_data(
                    self, X if isinstance(X, pd.DataFrame) else heading, reset=False, skip_check_array=True
                )
                table["names"] = self._columns
        elif isinstance(table, dict) and not (table["names"] or self.transpose):
            table["names"] = list(self.variables_) if _tables.width(table) == len(self.variables_) else None
        # A model that an earlier release pickled has no such attribute.
        if (
            (name := vars(self).get("_groups"))
            and isinstance(table, dict)
            and name not in (table["names"] or [])
        ):
            labels = np.zeros(_tables.height(table)) if groups is None else groups
            table, _ = _tables.with_column(table, name, labels, "groups")
        return self._call(question, data=table, n_jobs=self.n_jobs)
