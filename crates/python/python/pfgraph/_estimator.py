"""The estimator."""

import copy
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd
from sklearn.utils import Tags, metadata_routing

from . import _errors, _optional, _tables, _values
from ._bridge import call
from ._questions import Questions, ends
from ._rows import NewRows
from ._settings import Settings
from ._tables import PathLike

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes
    from typing_extensions import Self

# A column is set aside for this reason. In `covariance_` it has this share of the median variance, so that
# the matrix has an inverse.
_CONSTANT = "constant"
_CONSTANT_VARIANCE = 1e-10


# `cargo xtask settings` writes the parameters that come before `annotate`.
class PrecisionGraph(Questions, NewRows, Settings):
    """A sparse Gaussian graphical model, with its edges selected at a stated false discovery rate.

    It is a scikit-learn estimator that can stand in for `GraphicalLassoCV`. Each parameter is a flag of
    `pfgraph fit`, and None leaves it at the command's default. Where several words are wanted, give one or a
    list. In a notebook, a fitted model shows its report. It is no transformer, whatever its `transform`.

    Parameters
    ----------
    fdr : float
        The false discovery rate: the largest share of the edges that may be expected to be false. Default:
        0.1.
    epsilon : float
        Partial correlations no larger than this are no edge. Default: 0.02, or 0.05 under a continuous prior
        without the gate.
    random_state : int or RandomState or Generator
        Seeds everything random. The same table, settings and seed give the same edges in every language.
        Default: 1.
    hidden : int or {"auto"}
        The number of unobserved causes that act on many variables, such as batches or the market, or "auto".
    rows : {"auto", "independent"}
        "auto" gives outlying rows less weight, and counts related rows as fewer. "independent" does neither.
        Default: "auto", or "independent" under `preset="paper"`.
    known : path, DataFrame, list of tuples, networkx or igraph graph, or adjacency matrix
        Pairs that you expect to be edges, or know of: a table with the columns "from" and "to", and perhaps
        "status" (expected, present or absent) and "source". How often each source is right is learned.
    preset : {"paper"}
        Start from the source paper's settings. Other settings change them.
    prior : {"spike-slab", "dl", "dl-learned", "horseshoe", "mgp"}
        The prior on the loadings. Default: "spike-slab".
    dl_a : float
        For the priors dl and dl-learned: a. A smaller one shrinks harder. Default: 0.5.
    dl_b : float
        For the prior dl: b. A larger one shrinks harder. Default: 2.
    mgp_nu : float
        For the prior mgp: the degrees of freedom of each loading. Default: 3.
    mgp_a1 : float
        For the prior mgp: how hard the first column shrinks. Default: 2.1.
    mgp_a2 : float
        For the prior mgp: how much harder each later column shrinks. Default: 3.1.
    edge_prior : float
        Fix the prior probability that a pair is an edge, to see how much the graph depends on it. Default: it
        is learned.
    slab_scale : float
        Multiply the sizes that the prior expects edges to have, which start at a partial correlation of about
        0.1. Default: 1.
    spike : bool or {"auto", "on", "off"}
        The gate, which lets the loadings of a continuous prior be exactly zero. The stated rate needs it.
        Default: "auto", which has it unless `links="off"`, `diagonal`, `kernel="latent"`, `singular_values`
        or `preset` is given.
    links : bool or {"auto", "on", "off"}
        Sparse links beside the factors. Default: "auto", which has them under spike-slab or the gate, unless
        `diagonal` is given.
    diagonal : {"independent", "dp"}
        The prior on the diagonal, in the model without links. Default: "independent", or "dp" under a
        continuous prior without the gate.
    kernel : {"exact", "latent", "pseudo"}
        "pseudo" is approximate, and for many thousands of variables. "latent" is the paper's: approximate,
        and for continuous priors only. Default: "exact" if that fits the memory and about ten minutes, and
        otherwise "pseudo".
    factors : int
        Columns of the loading matrix. Default: d/2, or 20 under a continuous prior without the gate; without
        links 3d, or min(d, 200).
    singular_values : int
        Choose the number of those columns by the paper's rule, from this many singular values. The preset has
        25.
    chains : int
        Independent chains. Default: 4.
    iterations : int
        The iterations of each chain, burn-in included. Default: until the graph is stable.
    max_iterations : int
        The most iterations of each chain to spend on getting a stable graph. Default: by the size of the
        table.
    burn_in : int
        The iterations to discard. Default: the first quarter, or down to an eighth in a long run that stops
        by itself.
    thin : int
        Keep one iteration in this many. Default: at most 500 draws a chain, or 1,000 without links.
    method : {"pf", "glasso", "mb", "bagus"}
        The precision factor model, or a baseline without uncertainty. Default: "pf".
    lambda_ : float
        A baseline's penalty, on the correlation scale.
    tuning : {"cv", "ebic", "stars", "ric"}
        How to choose that penalty. Default: "cv" for glasso, and "ric" for mb.
    and_rule : bool
        For mb: join two variables only if each one's regression uses the other.
    columns : str or list of str
        Keep only these columns: names, patterns such as "Q*" or ranges such as "Q1:Q20", separated by commas.
    exclude : str or list of str
        Columns to leave out, given in the same ways. With `transpose`, both also take the file's headings.
    keep : str or list of str
        Columns that must be variables, though a rule would set them aside or `top_variance` leave them out.
    skipped_after : str or list of str
        Questions after one answer to which others were skipped. The value that was filled in there is
        missing.
    transform : str or list of str
        Any of log2, log1p, depth, log-returns, detrend, prewhiten and rank-normal, separated by commas.
    top_variance : int or str
        Keep only the most variable columns: a count, or a share such as "2.5%".
    center_by : str or list of str
        Remove the mean of each group that this column names.
    adjust_for : str or list of str
        Regress out these columns: numbers linearly, and text as groups.
    unit : str or list of str
        The column that names each row's person, school, site or firm. The graph is then the one within those
        units.
    weights : str
        The column of survey weights. Default: the weight that an SPSS file declares.
    sampling_units : str or list of str
        The columns that together name the rows that were sampled as one, such as a stratum and a cluster.
        They are not centred.
    ordinal : str or list of str
        Columns known only by their order: Likert items, binary ones, or ones with a pile of zeros. "all"
        takes every column. "auto" takes those with at most 10 distinct values, but none under an approximate
        kernel or a baseline. Default: "auto", or "none" under `preset="paper"`.
    nominal : str or list of str
        Columns of categories in no order, such as region or treatment. Each is one node, whose edges have a
        size and no sign. Default: those of text or categories that `columns` names.
    compositional : bool
        The rows are counts, shares or centred log-ratios of an unknown total, such as sequencing reads. Zeros
        need no pseudocount.
    parts : str or list of str
        The parts of such a composition. Each range or pattern has a total of its own, and other variables are
        measurements. Default: worked out.
    transpose : bool
        The variables are in rows.
    long : str or list of str
        The table has a line for each value, and these three columns name its row, its variable and the value.
    correlations : bool
        The table is a correlation or covariance matrix, whole or as one triangle. It needs `samples`.
    samples : int or list of int
        The number of observations behind that matrix. To compare two matrices, give the number of each.
    header : bool
        Whether a file's first row holds names. Default: worked out.
    separator : str
        What stands between the cells of a text file: tab, comma, semicolon, bar, whitespace, or one
        character. Default: worked out.
    decimal : {"point", "comma"}
        The decimal mark of numbers that are text. Default: worked out.
    missing : str or float or list
        More spellings of a missing value, such as -999.
    sheet : str
        The sheet of a workbook.
    table : int
        Which of several tables, one under another, to read. Default: the first.
    scale : str or list of str
        The words of a scale of answers, from lowest to highest, separated by commas. Ordered categories need
        none.
    overrule : str or list of str
        Rules of the reader to turn off, separated by commas. A note on what a rule did names it.
    no_matrices : bool
        Do not write the d by d files, or the lists of all pairs.
    max_memory : float
        Refuse a job that needs more gigabytes than this. Default: what the machine has free.
    annotate : mapping, Series or path
        A category for each variable's name, to colour it by and to measure its bridges.
    annotate_by : str
        The column of categories in that file.
    out : path
        Run in this folder, which then holds the saved fit. Only such a run can be resumed.
    like : path
        Start from the settings of a saved fit.
    without : str or list of str
        Settings of that fit to leave at their defaults.
    resume : bool
        Finish the run that was interrupted in `out`, with the result it would have had.
    overwrite : bool
        Replace a fit that is in `out` already.
    shard : str
        Run only part "I/N" of the chains, for `pfgraph.merge`. It needs `iterations` and `out`, and leaves
        the model unfitted.
    n_jobs : int, default all cores
        Threads to use. -1 is all cores, and -2 all but one. The result does not depend on it.
    verbose : bool
        Show notes and progress. By default they are shown in a terminal or a notebook.

    Attributes
    ----------
    edges_ : DataFrame
        The selected edges, with the columns of `edges.csv`: `from`, `to`, `partial_correlation`, its 95%
        interval `lower` and `upper`, `probability`, `bayes_factor`, `evidence` and `bound`. With `known`
        pairs it also has `known` and `prior_odds`.
    nodes_ : DataFrame
        Each variable's degree, strength, expected influence, predictability and community, as in `nodes.csv`.
    variables_ : ndarray of str
        The d variables, in the order of the matrices. Labels, covariates and constant columns are not among
        them. The columns of a plain matrix are V1, V2 and so on.
    precision_ : ndarray of shape (d, d)
        The estimate of Ω, in the units of the transformed data. An ordinal variable's unit is its standard
        deviation. Like the next two, it is a `scipy.sparse.csr_array` above 2,000 variables.
    partial_correlations_ : ndarray of shape (d, d)
        The posterior mean for every pair, selected or not, with ones on the diagonal.
    edge_probabilities_ : ndarray of shape (d, d), or None for glasso and mb
        The probability that each pair is an edge.
    covariance_ : ndarray
        The inverse of `precision_`, plus what any hidden causes add. It is computed when first used. A
        constant column of `X` keeps its place, with next to no variance. In an array, so does any other
        column that was set aside, with NaN.
    covariance_names_ : ndarray of str
        The names of its rows and columns. They are `variables_`, unless it has such places.
    location_ : ndarray of shape (d,)
        The means of the transformed data.
    fdr_, epsilon_ : float, or None for a baseline
        The target and the threshold that selected the edges.
    posterior_fdr_ : float, or None for a baseline
        The share of them that is expected to be false.
    penalty_ : float, or None
        A baseline's penalty.
    converged_ : bool
        Whether the graph became stable, or a baseline's solver converged.
    approximate_ : bool
        Whether an approximate kernel was used.
    diagnostics_ : DataFrame, or None
        R-hat and effective sample sizes, as in `diagnostics.csv`.
    hidden_loadings_, hidden_scores_ : DataFrame, or None
        Each hidden cause's correlation with each variable, and its value in each row.
    known_sources_ : DataFrame, or None
        How often the pairs of each source in `known` are edges, as in `known_sources.csv`.
    level_effects_ : DataFrame, or None
        What each level of the `nominal` variables does to their neighbours, as in `level_effects.csv`. Their
        edges are sizes without a sign. They have NaN in `location_`, `precision_` and `covariance_`, whose
        other entries are given their levels.
    row_weights_ : DataFrame, or None
        Each fitted row's weight, distance and look-alikes, as in `rows.csv`.
    effective_samples_ : float, or None
        The number of independent rows that those were counted as.
    set_aside_ : DataFrame
        Each `column` that was set aside unasked, and the `reason`.
    notes_, warnings_ : list of str
        What was done to the table, and every doubt about it or the fit.
    methods_ : str
        A paragraph for a paper's methods section.
    n_samples_ : int
        The rows that were fitted.
    n_features_in_ : int
        The columns of `X`. For a file, they are the variables.
    feature_names_in_ : ndarray of str
        Their names, if all have one.

    Examples
    --------
    >>> import pfgraph
    >>> frame = pfgraph.simulate("ar2", variables=20, samples=200).data
    >>> model = pfgraph.PrecisionGraph(fdr=0.1, random_state=1).fit(frame)
    >>> model.edges_.columns[:3].tolist()
    ['from', 'to', 'partial_correlation']
    """

    __metadata_request__score: ClassVar = {"X_test": metadata_routing.UNUSED}

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None, groups: Any = None) -> "Self":
        """Learn the graph of a table, and give this model.

        Other threads run meanwhile. Ctrl-C stops it, and leaves the model as it was.

        Parameters
        ----------
        X : DataFrame of pandas or polars, array, sparse array, AnnData, or path
            A row for each observation. Cells may be missing, and columns may be ordered categories or text.
            A path is to any file or 10x folder that the command reads.
        y : ignored
        sample_weight : array of shape (n,)
            Survey weights. Only their ratios matter: a weight of 2 is not two observations, and unequal
            weights make the rows worth fewer. For a column of `X`, give its name in `weights` instead.
        groups : array of shape (n,)
            Each row's person, school or site. The graph is then the one within those units, as for `unit`.
        """
        table = _tables.table(X)
        data, settings = _tables.with_design(table, self.get_params(), sample_weight, groups)
        fit = call("fit", data=data, **settings)
        if fit is None:
            self._forget()
            return self
        self._take(fit)
        self._groups: str | None = None if groups is None else settings["unit"]
        is_reshaped = self.transpose or self.long is not None or self.correlations
        if isinstance(table, dict) and not (is_reshaped or table.get("is_oriented")):
            self._take_columns(table, X.columns if isinstance(X, pd.DataFrame) else table["names"])
        return self

    def _forget(self) -> None:
        parameters = self.get_params()
        for name in [name for name in vars(self) if name.endswith("_") and name not in parameters]:
            delattr(self, name)
        for name in ["_state", "_summary", "_details", "_columns", "_groups"]:
            vars(self).pop(name, None)

    def _take(self, fit: dict[str, Any]) -> "Self":
        def table(name: str) -> pd.DataFrame | None:
            return None if fit[name] is None else _values.frame(fit[name])

        self._forget()
        self.variables_ = np.array(fit["variables"], dtype=object)
        self.n_samples_: int = fit["rows"]
        self.n_features_in_ = size = len(self.variables_)
        self.feature_names_in_ = self.variables_.copy()
        self.edges_, self.nodes_ = _values.frame(fit["edges"]), _values.frame(fit["nodes"])
        self.precision_ = _values.matrix(fit["precision"], size)
        self.partial_correlations_ = _values.matrix(fit["partial_correlations"], size)
        probabilities = fit["edge_probabilities"]
        self.edge_probabilities_ = None if probabilities is None else _values.matrix(probabilities, size)
        self.location_: np.ndarray = np.full(size, np.nan) if fit["means"] is None else fit["means"]
        self.fdr_: float | None = fit["fdr"]
        self.epsilon_: float | None = fit["epsilon"]
        self.posterior_fdr_: float | None = fit["posterior_fdr"]
        self.penalty_: float | None = fit["lambda"]
        self.converged_: bool = fit["converged"]
        self.approximate_: bool = fit["approximate"]
        self.diagnostics_ = table("diagnostics")
        self.hidden_loadings_, self.hidden_scores_ = table("hidden_loadings"), table("hidden_scores")
        self.known_sources_ = table("known_sources")
        self.level_effects_ = table("level_effects")
        self.row_weights_ = table("row_weights")
        self.effective_samples_: float | None = fit["effective_rows"]
        self.set_aside_ = _values.frame(fit["set_aside"])
        self.notes_: list[str] = fit["notes"]
        self.warnings_: list[str] = fit["warnings"]
        self.methods_: str = fit["methods"]
        self._summary, self._state = fit["summary"], fit["state"]
        self._details = fit["details"]
        # The names that the columns of `X` had for the library. New rows come in the same columns.
        self._columns: list[str] | None = None
        # The name that `groups` had among them.
        self._groups = None
        return self

    def _take_columns(self, table: _tables.Frame, labels: Iterable[Any] | None) -> None:
        self.n_features_in_ = _tables.width(table)
        self._columns = table["names"] or _tables.unnamed(self.n_features_in_)
        if labels is not None and all(isinstance(label, str) for label in labels):
            self.feature_names_in_ = np.array(self._columns, dtype=object)
        else:
            del self.feature_names_in_
        choices = [self.columns, self.exclude, self.top_variance, self.center_by, self.adjust_for, self.like]
        choices += [self.unit, self.weights, self.sampling_units, self.nominal]
        numeric = _tables.sparse_width(table) + sum(isinstance(own, np.ndarray) for own in table["columns"])
        if len(self.variables_) < numeric and all(choice is None for choice in choices):
            text = (
                f"Only {len(self.variables_)} of the {self.n_features_in_} columns are variables, so"
                " `precision_` is smaller than X is wide. `variables_` names them, and `set_aside_` the rest."
            )
            _errors.warn({"kind": "left-out", "text": text})

    def _with(self, fit: dict[str, Any], **changes: Any) -> "Self":
        """A copy that has these results, of the same table."""
        other = copy.copy(self)._take(fit)
        del other.feature_names_in_
        kept = {
            name: vars(self)[name] for name in vars(self).keys() & {"n_features_in_", "feature_names_in_"}
        }
        given = {name: value for name, value in changes.items() if value is not None}
        vars(other).update(kept, _columns=self._columns, _groups=vars(self).get("_groups"), **given)
        return other

    def select(self, fdr: float | None = None, *, epsilon: float | None = None) -> "Self":
        """Give a model with the edges at another false discovery rate or epsilon, without sampling again.

        What is None stays as it is. This model does not change.
        """
        fit = self._call("select", fdr=fdr, epsilon=epsilon, n_jobs=self.n_jobs)
        return self._with(fit, fdr=fdr, epsilon=epsilon)

    def annotated(
        self, annotate: PathLike | Mapping[str, Any] | pd.Series, annotate_by: str | None = None
    ) -> "Self":
        """Give a model whose variables have these categories, as the parameters of the same names would."""
        fit = self._call("annotate", annotate=annotate, annotate_by=annotate_by, n_jobs=self.n_jobs)
        other = self._with(fit)
        other.annotate, other.annotate_by = annotate, annotate_by
        return other

    @cached_property
    def covariance_names_(self) -> np.ndarray:
        """The names of the rows and columns of `covariance_`."""
        self._check_fitted()
        variables, reasons = set(self.variables_), self._reasons()
        is_array = not hasattr(self, "feature_names_in_")
        names = [
            name
            for name in self._columns or []
            if name in variables or reasons.get(name) == _CONSTANT or (is_array and name in reasons)
        ]
        return np.array(names, dtype=object) if variables <= set(names) else self.variables_.copy()

    def _reasons(self) -> dict[str, str]:
        # A model that an earlier release pickled has no such attribute.
        aside = vars(self).get("set_aside_")
        return {} if aside is None else dict(zip(aside["column"], aside["reason"], strict=True))

    @cached_property
    def covariance_(self) -> np.ndarray:
        """The covariance matrix that the fit implies."""
        names, reasons = pd.Index(self.covariance_names_), self._reasons()
        own = self._covariance_of_variables()
        if len(names) == len(own):
            return own
        covariance = np.full((len(names), len(names)), np.nan)
        constants = np.flatnonzero([reasons.get(name) == _CONSTANT for name in names])
        covariance[constants, :] = covariance[:, constants] = 0
        covariance[constants, constants] = _CONSTANT_VARIANCE * np.nanmedian(own.diagonal())
        covariance[np.ix_(*[names.get_indexer(pd.Index(self.variables_))] * 2)] = own
        return covariance

    def _covariance_of_variables(self) -> np.ndarray:
        precision = _values.dense(self.precision_)
        plain = np.ix_(*[~np.isnan(precision.diagonal())] * 2)
        covariance = np.full(precision.shape, np.nan)
        covariance[plain] = np.linalg.inv(precision[plain])
        if self.hidden_loadings_ is not None:
            # They are correlations, so they give the causes' share of each variance.
            shares = self.hidden_loadings_.drop(columns="variable").to_numpy(float)
            effects = shares * np.sqrt(covariance.diagonal() / (1 - (shares**2).sum(axis=1)))[:, None]
            covariance += effects @ effects.T
        return np.asarray((covariance + covariance.T) / 2)

    def get_precision(self) -> _values.Matrix:
        """Give `precision_`, as scikit-learn's covariance estimators do."""
        self._check_fitted()
        return self.precision_

    def error_norm(
        self, comp_cov: Any, norm: str = "frobenius", scaling: bool = True, squared: bool = True
    ) -> float:
        """Measure how far `covariance_` is from another, as `EmpiricalCovariance.error_norm` does."""
        from sklearn.covariance import EmpiricalCovariance

        estimate = EmpiricalCovariance()
        estimate.covariance_ = self.covariance_
        return float(estimate.error_norm(comp_cov, norm, scaling, squared))

    def to_networkx(self) -> "nx.Graph[str]":
        """Give the graph of the selected edges, with the columns of `nodes_` and `edges_` as attributes.

        An edge's `weight` is its partial correlation, which can be negative. It needs networkx.
        """
        self._check_fitted()
        return _optional.network(self.nodes_, self.edges_, "partial_correlation")

    def to_arviz(self, pairs: Iterable[tuple[str, str]] | None = None) -> Any:
        """Give the draws to ArviZ, which it needs.

        The posterior has `partial_correlation` by chain, draw and edge, and each draw's `edge_count` and
        `total_log_likelihood`.

        Parameters
        ----------
        pairs : pairs of the variables' names, default the selected edges
        """
        self._check_fitted()
        chosen: dict[str, Any] = ends(self.edges_ if pairs is None else pairs)
        traces = self._call("traces", n_jobs=self.n_jobs, **chosen)
        return _optional.inference_data(traces, list(map("{} -- {}".format, chosen["from"], chosen["to"])))

    def plot(self, ax: "Axes | None" = None, *, labels: bool | None = None) -> "Axes":
        """Draw the selected edges, laid out as in the report, and give the axes. It needs matplotlib.

        A wider edge is a stronger one. Of more than 60 variables, those without an edge are left out.

        Parameters
        ----------
        ax : Axes, default those of a new figure
        labels : bool, default whether at most 60 variables are drawn
            Write the variables' names.
        """
        return _optional.draw(self._call("drawing"), _optional.SIGNS, ax, labels)

    def __sklearn_is_fitted__(self) -> bool:
        return "_state" in vars(self)

    def __sklearn_tags__(self) -> Tags:
        tags: Tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = self.method in (None, "pf")
        tags.input_tags.sparse = True
        return tags

    def _repr_html_inner(self) -> str:
        return self._inline() if self.__sklearn_is_fitted__() else str(super()._repr_html_inner())

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        bundle: dict[str, str] = super()._repr_mimebundle_(**options)
        return {**bundle, "text/html": self._inline()} if self.__sklearn_is_fitted__() else bundle
