"""It is a scikit-learn estimator that can stand in for GraphicalLassoCV."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats
from sklearn.base import clone
from sklearn.covariance import GraphicalLassoCV
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_dataframe_column_names_consistency, parametrize_with_checks

import pfgraph
from pfgraph import PrecisionGraph


@pytest.mark.filterwarnings("ignore::pfgraph.PfgraphWarning")
@parametrize_with_checks([PrecisionGraph(transform="rank-normal"), PrecisionGraph(method="glasso")])
def test_the_estimator_checks(estimator, check):
    check(estimator)


def test_the_check_of_column_names():
    check_dataframe_column_names_consistency("PrecisionGraph", PrecisionGraph())


def test_it_estimates_what_the_graphical_lasso_does(truth):
    units = np.arange(1.0, 9.0)
    rows = truth.data.to_numpy() * units + 50
    own, peer = PrecisionGraph().fit(rows), GraphicalLassoCV().fit(rows)
    np.testing.assert_allclose(own.location_, peer.location_)
    np.testing.assert_allclose(own.covariance_ @ own.get_precision(), np.eye(8), atol=1e-9)
    scaled = [
        estimate * np.outer(units, units) for estimate in [own.precision_, np.linalg.inv(np.cov(rows.T))]
    ]
    np.testing.assert_allclose(*scaled, atol=0.15)
    assert own.score(rows) == pytest.approx(peer.score(rows), abs=0.1)
    peer.covariance_, peer.precision_ = own.covariance_, own.precision_
    assert own.score(rows[:20]) == pytest.approx(peer.score(rows[:20]))
    np.testing.assert_allclose(own.mahalanobis(rows[:1]), peer.mahalanobis(rows[:1]))
    assert own.error_norm(np.eye(8)) == peer.error_norm(np.eye(8))


@pytest.mark.filterwarnings("ignore:There are at most 10 distinct values")
def test_the_pseudo_kernel_scores_columns_with_few_values_as_numbers(frame):
    items = 10 * frame.round().clip(-2, 2)
    model = PrecisionGraph(kernel="pseudo", iterations=200).fit(items)
    density = stats.multivariate_normal(model.location_, model.covariance_)
    assert model.score(items) == pytest.approx(density.logpdf(items).mean())
    assert model.mahalanobis(items).mean() == pytest.approx(8, rel=0.2)


def test_a_row_with_missing_cells_scores_those_that_it_has(model, frame):
    row, seen = frame[:1].assign(V2=np.nan, V5=np.nan), [0, 2, 3, 5, 6, 7]
    marginal = stats.multivariate_normal(model.location_[seen], model.covariance_[np.ix_(seen, seen)])
    assert model.score(row) == pytest.approx(marginal.logpdf(row.to_numpy()[0, seen]))


def test_new_rows_are_transformed_as_the_fitted_ones_were(model, frame):
    raised = (2**frame).assign(name=[f"row {at}" for at in range(300)])
    logged = PrecisionGraph(transform="log2", random_state=3).fit(raised)
    jacobian = np.log(2 ** frame[:30] * np.log(2)).sum(axis=1).mean()
    assert logged.score(raised[:30]) == pytest.approx(model.score(frame[:30]) - jacobian, abs=0.02)
    assert (logged.n_features_in_, len(logged.variables_)) == (9, 8)


def test_the_covariance_has_the_hidden_causes():
    rows = pfgraph.simulate("ar2", variables=30, samples=600).data
    rows += 2 * np.random.default_rng(1).normal(size=(600, 1))
    model = PrecisionGraph(hidden=1).fit(rows)
    np.testing.assert_allclose(model.covariance_, rows.cov(), rtol=0.2)
    assert model.hidden_scores_.shape == (600, 3)
    density = stats.multivariate_normal(model.location_, model.covariance_)
    assert model.score(rows) == pytest.approx(density.logpdf(rows).mean())


def test_it_works_in_pipelines_and_worker_processes(frame):
    pipeline = make_pipeline(StandardScaler().set_output(transform="pandas"), PrecisionGraph(n_jobs=-1))
    alone = cross_val_score(pipeline, frame, cv=2)
    np.testing.assert_array_equal(cross_val_score(pipeline, frame, cv=2, n_jobs=2), alone)
    assert list(pipeline.fit(frame)[-1].feature_names_in_) == list(frame.columns)
    search = GridSearchCV(PrecisionGraph(method="glasso"), {"lambda_": [0.1, 0.9]}, cv=2, n_jobs=2).fit(frame)
    assert search.best_estimator_.penalty_ == 0.1


def test_another_estimator_can_use_its_covariance(frame):
    labels = np.arange(300) % 2
    rows = frame.to_numpy() + 3 * labels[:, None]
    classifier = LinearDiscriminantAnalysis(solver="lsqr", covariance_estimator=PrecisionGraph())
    assert classifier.fit(rows, labels).score(rows, labels) > 0.95


def test_a_pickled_model_is_whole_and_a_clone_is_unfitted(model):
    copy = pickle.loads(pickle.dumps(model))
    pd.testing.assert_frame_equal(copy.select(epsilon=0.2).edges_, model.select(epsilon=0.2).edges_)
    assert clone(model).get_params() == model.get_params()
    assert clone(PrecisionGraph(transform="log2")).transform == "log2"
    for use in ["select", "summary", "plot", "to_networkx", "to_arviz", "get_precision"]:
        with pytest.raises(NotFittedError):
            getattr(clone(model), use)()


def test_a_second_fit_replaces_all_of_the_first(frame):
    model = PrecisionGraph().fit(frame)
    assert model.covariance_.shape == (8, 8)
    model.fit(frame.to_numpy()[:, :3])
    assert model.covariance_.shape == (3, 3)
    assert not hasattr(model.select(0.05), "feature_names_in_")


def test_a_generator_gives_the_seed(frame):
    fits = [
        PrecisionGraph(random_state=np.random.RandomState(seed)).fit(frame).precision_ for seed in [1, 1, 2]
    ]
    np.testing.assert_array_equal(fits[0], fits[1])
    assert not np.array_equal(fits[0], fits[2])


@pytest.mark.filterwarnings("ignore::pfgraph.PfgraphWarning")
def test_a_large_fit_has_sparse_matrices():
    rows = np.random.default_rng(1).normal(size=(100, 2001))
    rows[:, 2000] += 2 * rows[:, 0]
    model = PrecisionGraph(kernel="pseudo", iterations=40, chains=2).fit(rows)
    for matrix in [model.precision_, model.partial_correlations_, model.edge_probabilities_]:
        assert isinstance(matrix, sparse.csr_array)
        assert matrix[0, 2000] == matrix[2000, 0] != 0
    np.testing.assert_array_equal(model.partial_correlations_.diagonal(), 1)
    precision = model.precision_.toarray()
    distances = (((rows[:5] - model.location_) @ precision) * (rows[:5] - model.location_)).sum(axis=1)
    expected = (np.linalg.slogdet(precision)[1] - 2001 * np.log(2 * np.pi) - distances.mean()) / 2
    assert model.score(rows[:5]) == pytest.approx(expected)


def test_a_transform_leaves_it_no_transformer_and_new_rows_keep_the_fitted_ranks(frame):
    model = PrecisionGraph(transform="rank-normal", iterations=100)
    pipeline = make_pipeline(StandardScaler(), model).set_output(transform="pandas").fit(frame)
    assert not hasattr(pipeline, "transform")
    assert (model.transform, list(model.variables_)) == ("rank-normal", list(frame))
    assert pipeline.score(frame) > pipeline.score(10 * frame) + 10
    assert model.mahalanobis(0 * frame[:1] - 20)[0] > 100


def test_a_constant_column_keeps_its_place_in_the_covariance(model, frame):
    rows = np.insert(frame.to_numpy(), 2, 0.0, axis=1)
    with pytest.warns(pfgraph.PfgraphWarning):
        wider = PrecisionGraph(fdr=0.1, random_state=3).fit(rows)
    np.testing.assert_array_equal(np.delete(np.delete(wider.covariance_, 2, 0), 2, 1), model.covariance_)
    np.testing.assert_allclose(wider.covariance_[2], 0, atol=1e-9)
    assert np.linalg.eigvalsh(wider.covariance_)[0] > 0
    assert wider.select(0.05).covariance_names_[2] == "V3"
    assert wider.impute(np.where(np.eye(300, 9), np.nan, rows)).shape == (300, 9)
