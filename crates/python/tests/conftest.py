import subprocess
import sys

import matplotlib
import pytest

import pfgraph

matplotlib.use("Agg")


@pytest.fixture(scope="session")
def truth():
    return pfgraph.simulate("ar2", variables=8, samples=300, random_state=4)


@pytest.fixture
def frame(truth):
    return truth.data.copy()


@pytest.fixture(scope="session")
def model(truth):
    return pfgraph.PrecisionGraph(fdr=0.1, random_state=3).fit(truth.data)


@pytest.fixture(scope="session")
def command():
    def run(*words):
        words = [sys.executable, "-m", "pfgraph", *map(str, words)]
        return subprocess.run(words, check=True, capture_output=True, text=True).stdout

    return run
