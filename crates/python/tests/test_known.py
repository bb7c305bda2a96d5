import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse
from sklearn.base import clone

import pfgraph
from pfgraph import PfgraphError, PfgraphWarning, PrecisionGraph

SHORT = {"iterations": 200, "chains": 2}
PLACES = [(0, 1), (1, 2), (2, 4), (0, 7)]


def test_every_form_of_a_list_gives_the_same_fit(frame, tmp_path):
    names = frame.columns.tolist()
    pairs = [(names[i], names[k]) for i, k in PLACES]
    table = pd.DataFrame(pairs, columns=["from", "to"])
    table.to_csv(tmp_path / "pairs.csv", index=False)
    matrix = np.eye(8)
    matrix[tuple(zip(*PLACES, strict=True))] = 0.3
    matrix[5, 6] = np.nan
    named = pd.DataFrame(matrix, index=names, columns=names)
    forms = [
        str(tmp_path / "pairs.csv"),
        pl.DataFrame(table.to_dict("list")),
        pairs,
        [list(pair) for pair in pairs],
        np.array(pairs),
        nx.Graph(pairs),
        nx.to_pandas_edgelist(nx.DiGraph(pairs)),
        nx.from_numpy_array(np.nan_to_num(matrix)),
        igraph.Graph.TupleList(pairs),
        igraph.Graph(n=8, edges=PLACES),
        matrix,
        matrix.T.tolist(),
        sparse.csr_array(matrix),
        pd.DataFrame(matrix),
        named.iloc[::-1],
    ]
    first = clone(PrecisionGraph(known=table, **SHORT)).fit(frame)
    assert first.known_sources_.loc[0, ["pairs", "selected"]].tolist() == [4, 3]
    for known in forms:
        np.testing.assert_array_equal(
            PrecisionGraph(known=known, **SHORT).fit(frame).precision_, first.precision_
        )


def test_a_graph_carries_its_status_and_source_also_into_a_comparison(frame):
    names = frame.columns
    graph = nx.Graph([(names[0], names[7], {"status": "present"}), (names[0], names[1], {"source": "book"})])
    both = pfgraph.compare(frame, by=np.arange(len(frame)) % 2, known=graph, **SHORT)
    for model in [PrecisionGraph(known=graph, **SHORT).fit(frame).select(0.01), both.groups["1"]]:
        given = model.edges_.query("known == 'present'")
        assert given[["from", "to"]].to_numpy().tolist() == [[names[0], names[7]]]
        assert given["bayes_factor"].isna().all()
        assert model.known_sources_["source"].tolist() == ["book"]


def test_a_matrix_without_names_keeps_its_places_when_a_column_is_set_aside(frame):
    values = np.column_stack([np.ones(len(frame)), frame])
    matrix = np.zeros((9, 9))
    matrix[1, 2] = 1
    with pytest.warns(PfgraphWarning):
        model = PrecisionGraph(known=matrix, **SHORT).fit(values)
    assert model.edges_.query("known == 'expected'")[["from", "to"]].to_numpy().tolist() == [["V2", "V3"]]


@pytest.mark.parametrize(
    ("known", "words"),
    [
        (np.ones((3, 2)), "must be square"),
        (np.ones((3, 3)), "3 variables without names, and the fit has 8"),
        (pd.DataFrame({"a": ["x"], "b": ["y"]}), 'needs the headings "from" and "to"'),
        ([("a", "b", "present"), ("b", "a", "absent")], "both present and absent"),
        (["a", "b"], "must be a pair"),
        (3, "not int"),
    ],
)
def test_an_unusable_list_gets_an_error(frame, known, words):
    with pytest.raises(PfgraphError, match=words):
        PrecisionGraph(known=known, **SHORT).fit(frame)


def test_unknown_names_are_counted_and_priors_take_their_parameters(frame):
    with pytest.warns(PfgraphWarning, match="2 names are no variable"):
        model = PrecisionGraph(known=[("a", "b")], prior="mgp", mgp_nu=5, spike=True, **SHORT).fit(frame)
    assert model.known_sources_ is None
    assert "ν = 5" in model.methods_
