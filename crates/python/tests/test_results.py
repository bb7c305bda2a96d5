"""The results in other packages' forms."""

import html
import subprocess
import sys

import arviz
import numpy as np
import pytest

import pfgraph
from pfgraph import PrecisionGraph


def test_the_matrices_agree_with_the_edges(model):
    places = {name: at for at, name in enumerate(model.variables_)}
    rows, columns = (model.edges_[end].map(places) for end in ["from", "to"])
    np.testing.assert_allclose(
        model.partial_correlations_[columns, rows], model.edges_["partial_correlation"]
    )
    np.testing.assert_allclose(model.edge_probabilities_[rows, columns], model.edges_["probability"])
    assert model.posterior_fdr_ == pytest.approx(1 - model.edges_["probability"].mean())


def test_networkx_has_every_variable_and_edge(model):
    graph, first = model.to_networkx(), model.edges_.iloc[0]
    assert list(graph.nodes) == list(model.variables_)
    assert graph.number_of_edges() == len(model.edges_)
    assert graph.edges[first["to"], first["from"]]["weight"] == first["partial_correlation"]
    assert graph.nodes["V1"]["strength"] == model.nodes_["strength"][0]


def test_arviz_finds_our_means_and_diagnostics(model):
    draws = model.to_arviz().posterior["partial_correlation"]
    assert draws.dims == ("chain", "draw", "edge")
    np.testing.assert_allclose(draws.mean(["chain", "draw"]), model.edges_["partial_correlation"], atol=1e-3)
    own = model.diagnostics_.iloc[0]
    found = arviz.ess(model.to_arviz([(own["to"], own["from"])]))["partial_correlation"].item()
    assert found == pytest.approx(own["bulk_ess"], rel=0.05)
    with pytest.raises(pfgraph.PfgraphError, match="W1"):
        model.to_arviz([("V1", "W1")])


def test_a_baseline_has_no_draws(frame):
    model = PrecisionGraph(method="glasso", lambda_=0.2).fit(frame)
    assert model.edge_probabilities_ is None
    for use in [model.to_arviz, model.evidence]:
        with pytest.raises(pfgraph.PfgraphError, match='`method="pf"`'):
            use()


def test_the_plot_has_each_edge_name_and_category(frame):
    model = PrecisionGraph().fit(frame.rename(columns={"V1": r"$\nothing$"}))
    with pytest.warns(pfgraph.PfgraphWarning, match="no category for 5"):
        ax = model.annotated({"V2": "_low", "V3": "_low", "V4": 2, "V5": None}).plot()
    ax.figure.canvas.draw()
    lines = [own for own in ax.collections if hasattr(own, "get_segments")]
    assert sum(len(own.get_segments()) for own in lines) == len(model.edges_)
    assert {text.get_text() for text in ax.texts} == set(model.variables_)
    assert {"_low", "2"} <= {text.get_text() for text in ax.get_legend().get_texts()}


@pytest.mark.parametrize("variables", [5, 70])
def test_a_graph_without_edges_has_every_form(variables):
    model = PrecisionGraph(epsilon=0.9).fit(pfgraph.simulate("empty", variables, 100).data)
    assert model.edges_["from"].str.len().sum() == model.to_networkx().number_of_edges() == 0
    assert len(model.plot().texts) == (5 if variables == 5 else 0)
    assert model.to_arviz().posterior["edge_count"].max() == 0


def test_a_notebook_shows_the_report(model, tmp_path):
    page = model.report(tmp_path / "page.html").read_text(encoding="utf-8")
    assert page.lower().startswith("<!doctype html>")
    assert html.escape(page) in model._repr_mimebundle_()["text/html"]
    assert html.escape(page) in model._repr_html_()
    assert "iframe" not in PrecisionGraph()._repr_html_()


def test_the_optional_packages_are_optional():
    code = """
import sys
sys.modules.update(dict.fromkeys(["networkx", "arviz", "matplotlib", "polars"]))
import pfgraph
model = pfgraph.PrecisionGraph().fit(pfgraph.simulate("ar2", 5, 100).data)
for use in [model.to_networkx, model.to_arviz, model.plot]:
    try:
        use()
    except ImportError as error:
        print(error.name)
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "networkx\narviz\nmatplotlib\n"


def test_the_samplers_terms_are_only_in_the_verbose_summary(model):
    plain, verbose = model.summary(), model.summary(verbose=True)
    assert verbose.startswith(plain)
    assert "R-hat" in verbose
    assert "R-hat" not in plain
