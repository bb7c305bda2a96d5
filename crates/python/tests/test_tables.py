"""Each way to hold a table gives the fit of its file."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import pfgraph
from pfgraph import PrecisionGraph

LEVELS = ["nix", "meh", "okay", "yay"]


def edges(table, **settings):
    return PrecisionGraph(**settings).fit(table).edges_


def assert_same(one, other):
    assert len(one) > 0
    pd.testing.assert_frame_equal(one, other, check_exact=True)


@pytest.fixture(scope="module")
def survey(truth):
    table = truth.data.rename(columns={"V1": "größe, cm", "V2": "=1+1"})
    table["V3"] = pd.qcut(table["V3"], 4, labels=LEVELS)
    table["V4"] = table["V4"] > 0
    table["V5"] = (table["V5"] * 100).round().astype("Int64")
    table.loc[::17, ["V3", "V5", "V6"]] = None
    return table.assign(site=pd.Categorical([3, 1, 2] * 100), day=pd.date_range("2020-01-01", periods=300))


@pytest.fixture(scope="module")
def survey_edges(survey, tmp_path_factory):
    path = tmp_path_factory.mktemp("survey") / "table.csv"
    survey.to_csv(path, index=False)
    return edges(str(path), scale=LEVELS, center_by="site")


@pytest.mark.parametrize(
    "held",
    [
        lambda table: table,
        lambda table: table.set_index("day"),
        lambda table: table.set_index(["day", table.index * 2]),
        lambda table: table.convert_dtypes(),
        lambda table: table.astype({"V5": object, "V6": object, "V7": str, "V8": "double[pyarrow]"}),
        pa.Table.from_pandas,
        lambda table: (
            pl.from_pandas(table.astype({"site": str, "V3": object})).cast({"V3": pl.Enum(LEVELS)}).lazy()
        ),
    ],
)
def test_a_frame_of_mixed_columns(survey, survey_edges, held):
    assert_same(edges(held(survey), center_by="site"), survey_edges)
    assert {"größe, cm", "=1+1", "V3", "V4"} <= set(survey_edges["from"])


@pytest.mark.parametrize(
    "held",
    [
        np.asfortranarray,
        np.ndarray.tolist,
        pd.DataFrame,
        lambda rows: rows.astype(">f8"),
        lambda rows: rows.astype(object),
        lambda rows: rows.astype(str),
        lambda rows: np.repeat(rows, 2, axis=0)[::2],
        lambda rows: np.ma.masked_equal(np.nan_to_num(rows, nan=-99), -99),
        lambda rows: pd.DataFrame(rows, columns=[f"V{j + 1}" for j in range(8)]).to_records(index=False),
        lambda rows: pd.DataFrame(rows, index=[f"mouse {i}" for i in range(300)]),
    ],
)
def test_a_plain_matrix(frame, held):
    frame.loc[5, "V2"] = np.nan
    assert_same(edges(held(frame.to_numpy()), iterations=200), edges(frame, iterations=200))


def test_single_precision_is_read_as_in_a_file(frame, tmp_path):
    singles = frame.astype("float32")
    np.save(tmp_path / "rows.npy", singles.to_numpy())
    for held in [singles, singles.to_numpy(), pl.from_pandas(singles)]:
        assert_same(edges(held), edges(tmp_path / "rows.npy"))


def test_other_layouts(frame):
    whole = edges(frame)
    assert_same(edges(frame.T, transpose=True), whole)
    assert_same(edges(frame.reset_index().melt("index"), long=("index", "variable", "value")), whole)
    from_matrix = edges(frame.corr(), correlations=True, samples=300)
    pd.testing.assert_frame_equal(from_matrix.iloc[:5, :3], whole.iloc[:5, :3], atol=0.02)


def test_the_table_is_not_changed(survey):
    before = survey.copy()
    with pytest.warns(pfgraph.PfgraphWarning, match="beyond a baseline"):
        PrecisionGraph(center_by="site", method="glasso", lambda_=0.1).fit(survey.dropna())
    pd.testing.assert_frame_equal(survey, before)


def test_a_column_that_is_left_out_is_pointed_out(frame):
    with pytest.warns(pfgraph.PfgraphWarning) as caught:
        model = PrecisionGraph().fit(frame.assign(V3=1.0).to_numpy())
    assert any("Only 7 of the 8 columns" in str(warning.message) for warning in caught)
    assert "V3" not in model.variables_
    assert np.isfinite(model.score(frame.to_numpy()))
