"""A sparse table gives the fit of the dense one, without being written out."""

import importlib.util
import sys
import types

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import pfgraph
from pfgraph import PrecisionGraph

SETTINGS = {"transform": "log1p", "top_variance": 8, "iterations": 100}


@pytest.fixture(scope="module")
def counts(truth):
    rows = truth.data.to_numpy()
    return np.hstack([np.floor(np.exp(5 + 0.7 * rows / rows.std(axis=0))), np.eye(300, 40)]).astype(int)


@pytest.fixture(scope="module")
def dense(counts):
    model = PrecisionGraph(**SETTINGS).fit(counts)
    assert len(model.edges_) > 0
    return model


@pytest.mark.parametrize(
    "held",
    [
        sparse.csr_array,
        sparse.csc_matrix,
        lambda counts: sparse.coo_array(counts.astype(float)),
        lambda counts: pd.DataFrame(counts).astype(pd.SparseDtype(int, 0)),
    ],
)
def test_sparse_arrays(counts, dense, held):
    model = PrecisionGraph(**SETTINGS).fit(held(counts))
    pd.testing.assert_frame_equal(model.edges_, dense.edges_, check_exact=True)
    assert model.n_features_in_ == 48
    assert model.score(held(counts[:20])) == dense.score(counts[:20])


class AnnData:
    """The parts of the real class that are read. That one would hold pandas at an older version."""

    def __init__(self, X, obs, var):
        self.X, self.obs = X, obs
        self.obs_names, self.var_names = obs.index, var.index


@pytest.mark.parametrize("held", [sparse.csr_matrix, np.asarray])
def test_anndata(counts, held, tmp_path, monkeypatch):
    is_installed = importlib.util.find_spec("anndata") is not None
    if not is_installed:
        monkeypatch.setitem(sys.modules, "anndata", types.SimpleNamespace(AnnData=AnnData))
    anndata = importlib.import_module("anndata")
    frame = pd.DataFrame(counts, columns=[f"gene{j}" for j in range(48)])
    about = pd.DataFrame(
        {"batch": pd.Categorical(["a", "b"] * 150), "depth": counts.sum(axis=1) * 1.5},
        index=[f"cell{i}" for i in range(300)],
    )
    tables = [anndata.AnnData(held(counts), obs=about, var=pd.DataFrame(index=frame.columns))]
    if is_installed:
        tables[0].write_h5ad(tmp_path / "cells.h5ad", compression="gzip")
        tables += [tmp_path / "cells.h5ad", anndata.read_h5ad(tmp_path / "cells.h5ad", backed="r")]
    expected = PrecisionGraph(center_by="batch", **SETTINGS).fit(frame.assign(batch=["a", "b"] * 150)).edges_
    for table in tables:
        model = PrecisionGraph(center_by="batch", **SETTINGS).fit(table)
        pd.testing.assert_frame_equal(model.edges_, expected, check_exact=True)
        assert model.set_aside_.to_numpy().tolist() == [["depth", "a description of the rows"]]


def test_groups_of_a_sparse_array(counts):
    by = ["a", "b"] * 150
    one, other = (pfgraph.compare(held(counts), by, **SETTINGS) for held in [sparse.csr_array, np.asarray])
    pd.testing.assert_frame_equal(one.groups["b"].edges_, other.groups["b"].edges_, check_exact=True)


def test_a_table_that_would_not_fit_is_refused():
    with pytest.raises(pfgraph.PfgraphError, match=r"would take 80\.0 GB written out.*top_variance"):
        PrecisionGraph().fit(sparse.eye(100_000, format="csr"))
