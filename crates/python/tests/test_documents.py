"""The help is whole, and the code in it and in the guide runs."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import pfgraph

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize("name", pfgraph.__all__)
def test_each_public_name_has_help_whose_examples_hold(name):
    thing = getattr(pfgraph, name)
    assert thing.__doc__
    for member, value in inspect.getmembers(thing, inspect.isfunction):
        assert member.startswith("_") or value.__doc__, member
    for examples in doctest.DocTestFinder(recurse=False).find(thing):
        assert doctest.DocTestRunner().run(examples).failed == 0


def test_the_help_has_every_parameter_and_attribute(model):
    headings = re.findall(r"^([\w, ]+) : ", inspect.getdoc(model), re.MULTILINE)
    public = {name for name in vars(model) if not name.startswith("_")} | {"covariance_", "covariance_names_"}
    assert {name for heading in headings for name in heading.split(", ")} == public


def test_the_guide_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.DOTALL)
    names = {}
    exec("\n".join(blocks), names)
    assert names["graph"].edges["flavanoids", "total_phenols"]["weight"] > 0.3
    assert (tmp_path / "wine-fit/report.html").exists()
