"""Errors and warnings are Python's own, and no input takes the interpreter down."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest

import pfgraph
from pfgraph import PfgraphError, PfgraphWarning, PrecisionGraph


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"fdr": "low"}, '`fdr` must be a number, not "low"'),
        ({"fdr": 2}, "fdr|false discovery"),
        ({"chains": 2.5}, "`chains` must be a whole number"),
        ({"random_state": -1}, "`random_state` must be a whole number"),
        ({"n_jobs": 0}, "`n_jobs` must be"),
        ({"method": "lasso"}, '"pf", "glasso", "mb", "bagus"'),
        ({"lambda_": 0.1}, "`lambda_`"),
        ({"resume": True}, "`resume=True` needs one in `out`"),
        ({"columns": ["V1", "W2"]}, "W2"),
        ({"transform": "log2"}, "V1"),
    ],
)
def test_an_error_names_the_cause_and_no_flag(frame, settings, words):
    with pytest.raises(PfgraphError, match=words) as caught:
        PrecisionGraph(**settings).fit(frame)
    assert "--" not in str(caught.value)


def test_errors_have_pythons_classes(model, frame, tmp_path):
    with pytest.raises(FileNotFoundError, match=r"none\.csv"):
        PrecisionGraph().fit(tmp_path / "none.csv")
    with pytest.raises(MemoryError, match="`max_memory`"):
        PrecisionGraph(max_memory=1e-6).fit(frame)
    model.save(tmp_path / "fit")
    with pytest.raises(FileExistsError, match="`overwrite=True`") as caught:
        PrecisionGraph().fit(frame).save(tmp_path / "fit")
    again = pickle.loads(pickle.dumps(caught.value))
    assert (type(again), again.kind, str(again)) == (caught.type, "exists", str(caught.value))
    PrecisionGraph().fit(frame).save(tmp_path / "fit", overwrite=True)
    with pytest.raises(TypeError, match="seed"):
        pfgraph.compare(frame, "V1", seed=1)


def test_a_warning_has_its_remedy_and_points_to_the_caller(frame):
    with pytest.warns(PfgraphWarning, match='`transform="rank-normal"`') as caught:
        model = PrecisionGraph().fit(np.exp(2 * frame))
    assert {warning.filename for warning in caught} == {__file__}
    assert sorted(str(warning.message) for warning in caught) == sorted(model.warnings_)


def test_a_failed_fit_leaves_the_model_as_it_was(model, frame):
    own = copy.copy(model)
    with pytest.raises(PfgraphError, match="V2"):
        own.fit(frame.assign(V2=[np.inf, *frame["V2"][1:]]).iloc[:, :3])
    assert own.edges_ is model.edges_
    assert own.n_features_in_ == 8


def test_a_damaged_model_is_an_error(model):
    own = copy.copy(model)
    for state in [b"", model._state[:-9], model._state[100:], b"x" + model._state[1:]]:
        own._state = state
        with pytest.raises(PfgraphError) as caught:
            own.select(0.05)
        assert caught.value.kind == "damaged"


CIRCLE = []
CIRCLE.append(CIRCLE)
ODD = [
    -1,
    0,
    2**63,
    10**40,
    np.nan,
    np.inf,
    1e300,
    "",
    "\0",
    "\ud800",
    b"x",
    [],
    [None],
    {},
    CIRCLE,
    True,
    object(),
]


@pytest.mark.filterwarnings("ignore::pfgraph.PfgraphWarning")
@pytest.mark.parametrize("name", sorted(set(PrecisionGraph().get_params()) - {"verbose"}))
def test_an_odd_setting_is_used_or_refused(frame, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    kinds = set()
    for value in ODD:
        if name == "iterations" and value == 2**63:
            continue
        try:
            length = {} if name == "max_iterations" else {"iterations": 20}
            PrecisionGraph(**{**length, name: value}).fit(frame.iloc[:40, :3])
        except PfgraphError as error:
            kinds.add(error.kind)
    assert kinds
    assert "internal" not in kinds


@pytest.mark.parametrize(
    "table",
    [
        None,
        "",
        3,
        {"columns": [1]},
        [[1, 2], [3]],
        np.zeros((0, 3)),
        np.zeros((4, 4, 4)),
        np.zeros((9, 3)),
        np.full((9, 3), np.nan),
        np.full((9, 3), "x"),
        np.ones((9, 3), complex),
        pd.DataFrame(),
        pd.DataFrame(columns=["a", "b"]),
        pd.DataFrame({"a": [1j, 2j, 3j], "b": [1, 2, 4]}),
        pd.DataFrame({"a": [[1], {2}, None], 7: [b"\xff", "\0\ud800", 4]}),
        pd.DataFrame({"a": pd.Categorical([None] * 5, ordered=True), "b": range(5)}),
        pd.Series([1.0, 2.0, 3.0]),
    ],
)
@pytest.mark.filterwarnings("ignore::pfgraph.PfgraphWarning")
def test_an_odd_table_is_refused(table):
    with pytest.raises((ValueError, TypeError)) as caught:
        PrecisionGraph().fit(table)
    assert getattr(caught.value, "kind", None) != "internal"
