import numpy as np
import pytest
import sklearn
from scipy import sparse
from sklearn.model_selection import GridSearchCV, GroupKFold

import pfgraph
from pfgraph import PfgraphError, PrecisionGraph

SHORT = {"iterations": 100, "chains": 2}


@pytest.fixture
def design(frame):
    return np.random.default_rng(1).lognormal(0, 0.5, len(frame)), np.arange(len(frame)) % 20


def test_sample_weight_and_groups_are_the_columns_of_weights_and_units(frame, design):
    weights, units = design
    named = PrecisionGraph(weights="w", unit="who", **SHORT).fit(frame.assign(w=weights, who=units))
    for table in [frame, frame.to_numpy(), sparse.csr_array(frame.to_numpy())]:
        given = PrecisionGraph(**SHORT).fit(table, sample_weight=weights, groups=units)
        np.testing.assert_array_equal(given.precision_, named.precision_)
        assert (given.n_features_in_, given.unit, given.weights) == (8, None, None)
    np.testing.assert_allclose(named.row_weights_["survey_weight"], weights / weights.mean(), rtol=1e-6)
    np.testing.assert_allclose(named.location_, np.average(frame, axis=0, weights=weights))
    assert 200 < named.effective_samples_ < 260


def test_values_of_the_wrong_length_or_given_twice_are_refused(frame, design):
    with pytest.raises(PfgraphError, match="`sample_weight` has 299 values"):
        PrecisionGraph().fit(frame, sample_weight=design[0][1:])
    with pytest.raises(PfgraphError, match="`groups` and `unit`"):
        PrecisionGraph(unit="V1").fit(frame, groups=design[1])
    with pytest.raises(PfgraphError, match='"sample_weight" is -1 on row 1'):
        PrecisionGraph().fit(frame, sample_weight=-np.ones(300))


def test_a_search_routes_them_to_the_fit_and_the_score(frame, design):
    weights, units = design
    shifted = frame.add(3.0 * units, axis=0)
    with sklearn.config_context(enable_metadata_routing=True):
        model = PrecisionGraph(iterations=1000).set_fit_request(sample_weight=True, groups=True)
        model.set_score_request(sample_weight=True, groups=True)
        search = GridSearchCV(model, {"fdr": [0.1]}, cv=GroupKFold(2))
        search.fit(shifted, sample_weight=weights, groups=units)
    # Each of the 8 cells is measured from the mean of 14 other rows.
    expected = PrecisionGraph(**SHORT).fit(frame).score(frame) - 4 * np.log(15 / 14)
    assert search.best_score_ == pytest.approx(expected, abs=0.5)


def test_the_covariance_stays_the_datas_under_heavy_tails(frame):
    heavy = frame.div(np.sqrt(np.random.default_rng(1).chisquare(3, 300) / 3), axis=0)
    model = PrecisionGraph(**SHORT).fit(heavy)
    assert model.row_weights_["tail_weight"].min() < 0.1
    np.testing.assert_allclose(model.covariance_.diagonal(), heavy.var(), rtol=0.1)


def test_a_comparison_takes_them_too_and_says_how_to_name_its_groups(frame, design):
    table = frame.assign(arm=np.arange(300) % 2, time=np.arange(300) // 150)
    found = pfgraph.compare(table, "arm", exclude="time", sample_weight=design[0], unit=design[1], **SHORT)
    assert found.groups["1"].row_weights_["row"].tolist()[:2] == [2, 4]
    assert "10 units" in str(found.notes)
    by = table["arm"].astype(str) + " " + table["time"].astype(str)
    assert list(pfgraph.compare(frame, by=by, groups=["0 0", "1 0"], **SHORT).groups) == ["0 0", "1 0"]
    with pytest.raises(PfgraphError, match=r"compare\(\[first, second\]\)"):
        pfgraph.compare(frame, frame)
