"""Which variables depend on each other directly, how strongly, and how sure you can be.

pfgraph learns a sparse Gaussian graphical model, and selects its edges at a stated false discovery rate::

    model = pfgraph.PrecisionGraph(fdr=0.1, random_state=1).fit(frame)
    model.edges_

`PrecisionGraph` fits one table, `compare` finds what differs between groups of its rows, and `temporal`
fits a diary or a panel. `load` opens a saved fit, and `merge` joins the shards of one. `simulate` and
`simulate_diary` draw tables from known graphs, and `plan` says how many rows a known graph needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import PfgraphError, PfgraphWarning
from ._native import VERSION

if TYPE_CHECKING:
    from ._comparison import Comparison, compare
    from ._estimator import PrecisionGraph
    from ._folders import load, merge
    from ._planning import Plan, plan
    from ._rows import Predictions
    from ._simulation import SimulatedDiary, Simulation, simulate, simulate_diary
    from ._temporal import Temporal, temporal
else:
    # The command is in this package too, and should not wait for pandas and scikit-learn to load.
    _HOMES = {
        "Comparison": "_comparison",
        "compare": "_comparison",
        "PrecisionGraph": "_estimator",
        "load": "_folders",
        "merge": "_folders",
        "Plan": "_planning",
        "plan": "_planning",
        "Predictions": "_rows",
        "Simulation": "_simulation",
        "simulate": "_simulation",
        "SimulatedDiary": "_simulation",
        "simulate_diary": "_simulation",
        "Temporal": "_temporal",
        "temporal": "_temporal",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'pfgraph' has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


__version__ = VERSION

__all__ = [
    "Comparison",
    "PfgraphError",
    "PfgraphWarning",
    "Plan",
    "PrecisionGraph",
    "Predictions",
    "SimulatedDiary",
    "Simulation",
    "Temporal",
    "compare",
    "load",
    "merge",
    "plan",
    "simulate",
    "simulate_diary",
    "temporal",
]
