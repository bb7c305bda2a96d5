"""Diaries."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import pfgraph

KEYS = {"unit": "person", "day": "day", "time": "beep"}


@pytest.fixture(scope="module")
def drawn():
    return pfgraph.simulate_diary(4, persons=30, days=8, random_state=2)


@pytest.fixture(scope="module")
def diary(drawn):
    return pfgraph.temporal(drawn.data, **KEYS, iterations=200)


def test_the_matrices_and_the_graph_run_from_the_earlier_variable_to_the_later(drawn, diary):
    lags = drawn.temporal[drawn.temporal["from"] != drawn.temporal["to"]]
    source, target, size = lags.loc[lags["coefficient"].abs().idxmax()]
    assert diary.coefficients.loc[source, target] == pytest.approx(size, abs=0.06)
    assert np.abs(diary.person_lags.mean(axis=0) - diary.coefficients.to_numpy()).max() < 0.03
    graph = diary.to_networkx()
    assert isinstance(graph, nx.DiGraph)
    assert graph.edges[source, target]["weight"] == diary.coefficients.loc[source, target]
    assert graph.has_edge("V1", "V1")
    assert len(diary.evidence()) == 16
    assert list(diary.spread["lags"]) == ["cross", "own"]
    assert len(diary.plot().patches) == len(diary.temporal)
    assert diary.plot("between").collections


def test_the_command_gives_the_same_from_the_same_rows(drawn, diary, command, tmp_path):
    drawn.data.to_csv(tmp_path / "diary.csv", index=False)
    flags = [word for name, column in KEYS.items() for word in [f"--{name}", column]]
    command("temporal", tmp_path / "diary.csv", *flags, "--iterations", 200, "--out", tmp_path / "fit")
    loaded = pfgraph.load(tmp_path / "fit")
    pd.testing.assert_frame_equal(loaded.temporal, diary.temporal)
    pd.testing.assert_frame_equal(loaded.between.edges_, diary.between.edges_)
    strict = pickle.loads(pickle.dumps(diary)).select(epsilon=0.2)
    assert 0 < len(strict.temporal) < len(diary.temporal)
    assert "Contemporaneous" in strict.to_html()


def test_timestamps_in_any_order_serve_as_beeps_do(drawn, diary):
    frame = drawn.data.sample(frac=1, random_state=1)
    hours = 24 * frame.pop("day") + 2 * frame.pop("beep")
    frame["sent"] = pd.Timestamp("2024-01-01 06:00", tz="UTC") + pd.to_timedelta(hours, unit="h")
    timed = pfgraph.temporal(frame, unit="person", day="sent", time="sent", iterations=200)
    pd.testing.assert_frame_equal(timed.temporal, diary.temporal)
    assert 'A step of "sent" is 2 hours.' in timed.notes


def test_one_series_has_no_graph_between_persons(drawn):
    one = pfgraph.temporal(drawn.data.query("person == 1"), **KEYS, iterations=100)
    assert one.between is None
    assert one.spread.empty
    with pytest.raises(pfgraph.PfgraphError, match="too few persons"):
        one.plot("between")


def test_a_fit_of_a_diary_names_this_function(drawn):
    with pytest.warns(pfgraph.PfgraphWarning, match=r"pfgraph\.temporal\(\)"):
        pfgraph.PrecisionGraph(exclude=["day", "beep"], iterations=40).fit(drawn.data)
