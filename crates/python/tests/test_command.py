"""The package and the command are one product."""

import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import pfgraph
from pfgraph import PrecisionGraph

RENAMED = {"seed": "random_state", "threads": "n_jobs", "lambda": "lambda_"}


def assert_is_file(table, path):
    written = pd.read_csv(path)
    assert list(table.columns) == list(written.columns)
    assert len(table) > 0
    for name, column in table.items():
        if column.dtype.kind == "f":
            np.testing.assert_allclose(column, written[name], rtol=1e-3, atol=1e-4)
        else:
            assert column.dropna().tolist() == written[name].dropna().tolist()


def test_every_flag_is_a_parameter(command):
    flags = re.findall(r"^ +(?:-\w, )?--([\w-]+)", command("fit", "--help"), re.MULTILINE)
    names = {RENAMED.get(flag, flag.replace("-", "_")) for flag in flags}
    assert names - {"help"} == set(PrecisionGraph().get_params())


@pytest.mark.filterwarnings("ignore::pfgraph.PfgraphWarning")
@pytest.mark.parametrize(
    ("flags", "settings"),
    [
        ("--seed 7 --fdr 0.05", {"random_state": 7, "fdr": np.float32(0.05), "n_jobs": 1}),
        ("--method glasso --tuning ebic", {"method": "glasso", "tuning": "ebic"}),
        ("--method mb --lambda 0.1 --and-rule", {"method": "mb", "lambda_": 0.1, "and_rule": True}),
        ("--method bagus", {"method": "bagus"}),
        ("--kernel pseudo --exclude V2,V3", {"kernel": "pseudo", "exclude": ("V2", "V3")}),
        ("--preset paper --iterations 300", {"preset": "paper", "iterations": np.int64(300)}),
        ("--links off --chains 2 --iterations 200", {"links": False, "chains": 2, "iterations": 200}),
        (
            "--transform detrend,rank-normal --adjust-for V8 --top-variance 6",
            {"transform": ["detrend", "rank-normal"], "adjust_for": "V8", "top_variance": 6},
        ),
    ],
)
def test_the_edges_are_the_commands(command, frame, tmp_path, flags, settings):
    frame.to_csv(tmp_path / "table.csv", index=False)
    command("fit", tmp_path / "table.csv", "--out", tmp_path / "fit", *flags.split())
    model = PrecisionGraph(**settings).fit(frame)
    assert_is_file(model.edges_, tmp_path / "fit/edges.csv")
    assert_is_file(model.nodes_, tmp_path / "fit/nodes.csv")
    for other in [pfgraph.load(tmp_path / "fit"), PrecisionGraph(**settings).fit(tmp_path / "table.csv")]:
        pd.testing.assert_frame_equal(other.edges_, model.edges_, check_exact=True)
        np.testing.assert_array_equal(other.precision_, model.precision_)


def test_the_command_opens_a_saved_fit(command, model, tmp_path):
    model.save(tmp_path / "fit")
    assert_is_file(model.evidence(), tmp_path / "fit/evidence.csv")
    command("select", tmp_path / "fit", "--fdr", 0.01, "--epsilon", 0.3)
    fewer = model.select(0.01, epsilon=0.3)
    assert_is_file(fewer.edges_, tmp_path / "fit/edges.csv")
    assert len(fewer.edges_) < len(model.edges_)
    assert (fewer.fdr, fewer.fdr_, model.fdr_) == (0.01, 0.01, 0.1)


def test_a_comparison_is_the_commands(command, frame, tmp_path):
    frame.loc[150:, "V1"] *= -1
    labels = ["well"] * 150 + ["ill"] * 150
    frame.assign(state=labels).to_csv(tmp_path / "table.csv", index=False)
    command(
        "compare", tmp_path / "table.csv", "--by", "state", "--groups", "well,ill", "--out", tmp_path / "c"
    )
    both = pfgraph.compare(frame.assign(state=labels), "state", ["well", "ill"])
    assert_is_file(both.differences, tmp_path / "c/differences.csv")
    assert list(both.groups) == ["well", "ill"]
    assert set(both.differences["from"]) == {"V1"}
    both.save(tmp_path / "own")
    others = [pfgraph.load(tmp_path / "c"), pfgraph.load(tmp_path / "own"), both.select(0.2).select(0.1)]
    for other in [*others, pfgraph.compare(frame.to_numpy(), labels, ("well", "ill"))]:
        pd.testing.assert_frame_equal(other.differences, both.differences, check_exact=True)
    assert both.groups["ill"].location_ == pytest.approx(frame[150:].mean())
    assert both.to_networkx().number_of_edges() == len(both.differences)
    assert all(text.get_text().endswith(" in ill") for text in both.plot().get_legend().get_texts())


def test_shards_merge_into_the_whole_fit(frame, tmp_path):
    for part in "12":
        PrecisionGraph(iterations=2000, shard=f"{part}/2", out=tmp_path / part).fit(frame)
    merged = pfgraph.merge(tmp_path.iterdir())
    pd.testing.assert_frame_equal(merged.edges_, PrecisionGraph(iterations=2000).fit(frame).edges_)


def test_two_matrices_are_compared_in_shards(frame, tmp_path):
    other = frame.assign(V8=-frame["V8"])
    matrices = {"controls": frame.corr(), "patients": other.corr()}
    settings = {"correlations": True, "samples": [900, 600], "iterations": 400}
    whole = pfgraph.compare(matrices, **settings)
    assert list(whole.groups) == ["controls", "patients"]
    assert whole.differences.iloc[0]["to"] == "V8"
    for part in "12":
        assert pfgraph.compare(matrices, shard=f"{part}/2", out=tmp_path / part, **settings) is None
    pd.testing.assert_frame_equal(pfgraph.merge(tmp_path.iterdir()).differences, whole.differences)


def test_a_loaded_model_fits_in_the_same_way(frame, tmp_path):
    first = PrecisionGraph(random_state=9, transform="rank-normal", out=tmp_path / "fit").fit(frame)
    pd.testing.assert_frame_equal(pfgraph.load(tmp_path / "fit").fit(frame).edges_, first.edges_)
    plain = PrecisionGraph(like=tmp_path / "fit", without=["transform", "random_state"]).fit(frame)
    pd.testing.assert_frame_equal(plain.edges_, PrecisionGraph().fit(frame).edges_)


def test_the_command_does_not_load_the_scientific_packages():
    code = "import sys, pfgraph.__main__; print({'numpy', 'pandas', 'sklearn'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
