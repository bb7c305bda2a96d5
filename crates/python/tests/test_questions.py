"""What a fitted model can be asked."""

import numpy as np
import pandas as pd
import pytest

import pfgraph
from pfgraph import PfgraphError, PrecisionGraph

SHORT = {"iterations": 100, "chains": 2}


def test_pairs_and_differences_are_those_of_the_draws(model, tmp_path):
    edge = model.edges_.iloc[0]
    pd.testing.assert_series_equal(model.pair(edge["to"], edge["from"]).drop("selected"), edge)
    pairs = [("V1", "V2"), ("V1", "V3")]
    draws = np.abs(model.to_arviz(pairs).posterior["partial_correlation"].to_numpy())
    differences = (draws[..., 0] - draws[..., 1]).ravel()
    found = model.edge_differences(pairs, figure=tmp_path / "edges.svg").iloc[0]
    expected = [differences.mean(), *np.quantile(differences, [0.025, 0.975]), (differences > 0).mean()]
    np.testing.assert_allclose(found[["difference", "lower", "upper", "probability"]].astype(float), expected)
    assert "V1 – V2" in (tmp_path / "edges.svg").read_text(encoding="utf-8")
    assert len(model.edge_differences(model.edges_[:3])) == 3
    assert len(model.variable_differences(measure="expected_influence")) == 28
    with pytest.raises(PfgraphError, match="two variables"):
        model.edge_differences(("V1", "V2"))


def test_a_prediction_is_the_conditional_mean_and_the_commands(model, frame, command, tmp_path):
    rows = frame[:5].set_axis(list("abcde"))
    deviations = rows - model.location_
    expected = rows - deviations.to_numpy() @ model.precision_ / model.precision_.diagonal()
    found = model.predict_variables(rows, intervals=True)
    pd.testing.assert_frame_equal(found.values, expected, atol=0.03)
    assert (found.lower < found.values).all(axis=None)
    model.save(tmp_path / "fit")
    rows.to_csv(tmp_path / "rows.csv")
    command("predict", tmp_path / "fit", tmp_path / "rows.csv", "--out", tmp_path / "out.csv")
    np.testing.assert_allclose(pd.read_csv(tmp_path / "out.csv")["V2_upper"], found.upper["V2"], rtol=1e-6)
    with pytest.raises(ValueError, match="V8"):
        model.predict_variables(rows.drop(columns="V8"))


def test_imputing_keeps_the_table_and_its_types(frame):
    table = frame.assign(
        V1=pd.cut(frame["V1"], [-9, -1, 1, 9], labels=["low", "mid", "high"]),
        V2=frame["V2"].round().clip(-2, 2).astype("Int64"),
        V3=frame["V3"].astype("float32"),
        V4=(frame["V4"] > 0).astype("boolean"),
        sex=pd.Categorical(np.where(frame["V8"] + np.sin(np.arange(300)) > 0, 7, 3)),
        name=[f"row {at}" for at in range(300)],
    )
    model = PrecisionGraph(nominal="sex", **SHORT).fit(table)
    is_gap = np.eye(9, 10, dtype=bool)
    gappy = table[10:19].mask(is_gap)
    filled = model.impute(gappy)
    assert filled.notna().all(axis=None)
    pd.testing.assert_frame_equal(filled.mask(is_gap), gappy)
    drawn = model.sample(50, random_state=2)
    assert list(drawn["V1"].cat.categories) == ["low", "mid", "high"]
    assert set(drawn["V2"]) <= {-2, -1, 0, 1, 2}
    assert np.isfinite(model.score(drawn))
    assert not drawn.equals(model.sample(50, random_state=3))
    with pytest.raises(PfgraphError, match='"V2" is "5" on row 1'):
        model.impute(gappy.assign(V2=5))


@pytest.mark.filterwarnings("ignore::pfgraph.PfgraphWarning")
def test_counts_keep_the_fitted_median_depth():
    rng = np.random.default_rng(1)
    counts = rng.poisson(np.exp(4 + 0.4 * rng.normal(size=(200, 1)) + 0.3 * rng.normal(size=(200, 12))))
    model = PrecisionGraph(transform="depth", columns="V1:V4", **SHORT).fit(counts)
    np.testing.assert_allclose(model.score_samples(counts[:1]), model.score_samples(counts)[:1])
    assert model.mahalanobis(counts).mean() == pytest.approx(4, rel=0.05)


def test_a_plan_takes_a_pilot_or_a_graph(model, truth):
    plan = model.plan([30, 600], replications=2)
    found = plan.table.query("size == 'above 0.1'")["found_share"].to_numpy()
    assert found[0] < 0.8 < found[1]
    assert "600 rows" in repr(plan)
    assert pfgraph.plan(truth.edges, 100, replications=1).table["edges"][0] == len(truth.edges)
