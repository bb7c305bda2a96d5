"""Many groups, and nominal variables."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

import pfgraph
from pfgraph import PfgraphError, PrecisionGraph

SHORT = {"iterations": 200, "chains": 2}


def legend(result):
    return [text.get_text() for text in result.plot().get_legend().get_texts()]


def test_groups_come_as_a_column_a_dictionary_or_a_list(frame, command, tmp_path):
    frame.loc[200:, "V1"] *= -1
    table = frame.assign(site=np.repeat(["a", "b", "c"], 100))
    found = pfgraph.compare(table, "site", **SHORT)
    assert set(found.differences["from"]) == {"V1"}
    assert set(found.differences["apart"]) == {"c"}
    assert found.equality["bayes_factor"] < 0.1
    assert legend(found) == ["differs between groups"]

    frames = {label: rows.drop(columns="site") for label, rows in table.groupby("site")}
    table.to_csv(tmp_path / "table.csv", index=False)
    command(
        "compare",
        tmp_path / "table.csv",
        "--by=site",
        "--iterations=200",
        "--chains=2",
        "--out",
        tmp_path / "c",
    )
    for other in [
        pfgraph.compare(frames, **SHORT),
        pfgraph.compare(list(frames.values()), groups=list(frames), **SHORT),
        pfgraph.load(tmp_path / "c"),
        pickle.loads(pickle.dumps(found)),
    ]:
        pd.testing.assert_frame_equal(other.differences, found.differences, check_exact=True)

    assert found.contrast("a", "b").differences.empty
    pair = found.contrast("c", "a")
    assert list(pair.groups) == ["c", "a"]
    assert set(pair.differences["from"]) == {"V1"}
    pd.testing.assert_frame_equal(pair.groups["a"].edges_, found.groups["a"].edges_)
    with pytest.raises(PfgraphError, match='there is no group "d"'):
        found.contrast("a", "d")


def test_columns_are_crossed_and_labels_may_be_numbers(frame):
    table = frame.assign(arm=np.arange(300) % 2, time=np.arange(300) // 150)
    assert list(pfgraph.compare(table, ["arm", "time"], **SHORT).groups) == ["0/0", "0/1", "1/0", "1/1"]
    assert list(pfgraph.compare(frame, np.arange(300) % 3, **SHORT).contrast(2, 0).groups) == ["2", "0"]


def test_a_nominal_variable_is_one_node_however_it_is_held(frame, tmp_path):
    codes = np.random.default_rng(1).integers(3, size=300)
    shifts = np.array([0, 3, -3])[codes] * frame["V1"].std()
    table = frame.assign(V1=frame["V1"] + shifts, region=np.array(["x", "y", "z"])[codes])
    model = PrecisionGraph(nominal="region", **SHORT).fit(table)
    assert model.edges_.set_index(["from", "to"]).loc[("V1", "region"), "sign"] == "none"
    effects = model.level_effects_.query("other == 'V1'").set_index("level")["effect"]
    assert effects["y"] - effects["z"] == pytest.approx(6 * frame["V1"].std(), rel=0.1)
    assert np.isnan(model.covariance_[8]).all()
    assert np.isfinite(model.covariance_[:8, :8]).all()
    assert "no sign" in legend(model)

    model.save(tmp_path / "fit")
    pd.testing.assert_frame_equal(pfgraph.load(tmp_path / "fit").level_effects_, model.level_effects_)
    for settings, other in [
        ({"columns": list(table)}, table.astype({"region": "category"})),
        ({"nominal": ["region"]}, table.assign(region=7 - codes)),
        ({"nominal": "region"}, pl.from_pandas(table)),
    ]:
        pd.testing.assert_frame_equal(PrecisionGraph(**settings, **SHORT).fit(other).edges_, model.edges_)
    assert (model.predict_variables(table)["region"] == table["region"]).mean() > 0.9
