"""The estimator's parameters, which are the command's flags. The library checks them."""

import sys
from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator

from ._tables import PathLike

Words = str | Collection[str] | None

# A path, a data frame, a list of tuples, a graph or a matrix. The packages of most of those are optional.
Pairs = Any

Seed = int | np.random.RandomState | np.random.Generator | None


class _Transform:
    """scikit-learn takes whatever has a `transform` for a transformer, so it is shown none.

    It reads parameters through `get_params`. Programs of users read this one as an attribute, and still can.
    """

    def __get__(self, settings: object, owner: type | None = None) -> Words:
        if settings is None:
            return None
        value: Words = vars(settings)["transform"]
        if value is None or sys._getframe(1).f_globals.get("__name__", "").split(".")[0] == "sklearn":
            raise AttributeError("`transform` is a parameter, and no method. `get_params` gives it")
        return value

    def __set__(self, settings: object, value: Words) -> None:
        vars(settings)["transform"] = value


@dataclass(kw_only=True, eq=False, repr=False)
class Settings(BaseEstimator):
    """`PrecisionGraph` describes each of them."""

    # `cargo xtask settings` writes the fields from here to the empty line.
    fdr: float | None = None
    epsilon: float | None = None
    random_state: int | np.random.RandomState | np.random.Generator | None = None
    hidden: int | Literal["auto"] | None = None
    rows: Literal["auto", "independent"] | None = None
    known: Pairs | None = None
    preset: Literal["paper"] | None = None
    prior: Literal["spike-slab", "dl", "dl-learned", "horseshoe", "mgp"] | None = None
    dl_a: float | None = None
    dl_b: float | None = None
    mgp_nu: float | None = None
    mgp_a1: float | None = None
    mgp_a2: float | None = None
    edge_prior: float | None = None
    slab_scale: float | None = None
    spike: bool | Literal["auto", "on", "off"] | None = None
    links: bool | Literal["auto", "on", "off"] | None = None
    diagonal: Literal["independent", "dp"] | None = None
    kernel: Literal["exact", "latent", "pseudo"] | None = None
    factors: int | None = None
    singular_values: int | None = None
    chains: int | None = None
    iterations: int | None = None
    max_iterations: int | None = None
    burn_in: int | None = None
    thin: int | None = None
    method: Literal["pf", "glasso", "mb", "bagus"] | None = None
    lambda_: float | None = None
    tuning: Literal["cv", "ebic", "stars", "ric"] | None = None
    and_rule: bool = False
    columns: str | Collection[str] | None = None
    exclude: str | Collection[str] | None = None
    keep: str | Collection[str] | None = None
    skipped_after: str | Collection[str] | None = None
    transform: _Transform = _Transform()
    top_variance: int | str | None = None
    center_by: str | Collection[str] | None = None
    adjust_for: str | Collection[str] | None = None
    unit: str | Collection[str] | None = None
    weights: str | None = None
    sampling_units: str | Collection[str] | None = None
    ordinal: str | Collection[str] | None = None
    nominal: str | Collection[str] | None = None
    compositional: bool = False
    parts: str | Collection[str] | None = None
    transpose: bool = False
    long: str | Collection[str] | None = None
    correlations: bool = False
    samples: int | Collection[int] | None = None
    header: bool | None = None
    separator: str | None = None
    decimal: Literal["point", "comma"] | None = None
    missing: str | float | Collection[str | float] | None = None
    sheet: str | None = None
    table: int | None = None
    scale: str | Collection[str] | None = None
    overrule: str | Collection[str] | None = None
    no_matrices: bool = False
    max_memory: float | None = None

    annotate: PathLike | Mapping[str, Any] | pd.Series | None = None
    annotate_by: str | None = None
    out: PathLike | None = None
    like: PathLike | None = None
    without: Words = None
    resume: bool = False
    overwrite: bool = False
    shard: str | None = None
    n_jobs: int | None = None
    verbose: bool | int | None = None

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Give the parameters by name. None of them is an estimator, so `deep` changes nothing."""
        # A model that an earlier release pickled lacks the later parameters, which are then the class's.
        given = {field.name: vars(self)[field.name] for field in fields(self) if field.name in vars(self)}
        return {
            name: given[name] if name in given else getattr(self, name) for name in self._get_param_names()
        }
