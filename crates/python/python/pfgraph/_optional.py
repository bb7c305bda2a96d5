"""Results in the packages that need not be installed: networkx, ArviZ and matplotlib."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which stay apart under colour blindness.
_CATEGORIES = ["#e69f00", "#56b4e9", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7", "#000000"]
_SHAPES = "osD^vP"
_MOST_LABELS = 60
# The radius of a loop, where the drawing is 1 across.
_LOOP = 0.022

SIGNS = {"positive": "#0072b2", "negative": "#d03a1b", "no sign": "#6b4c9a"}


@contextmanager
def _needing(package: str) -> Iterator[None]:
    try:
        yield
    except ImportError as cause:
        raise ImportError(f"this needs {package}: pip install {package}", name=package) from cause


def network(
    nodes: pd.DataFrame, edges: pd.DataFrame, weight: str, *, directed: bool = False
) -> "nx.Graph[str]":
    """The tables' other columns are attributes, where they have a value."""
    with _needing("networkx"):
        import networkx as nx

    def rows(table: pd.DataFrame) -> list[dict[str, Any]]:
        return [
            {str(key): cell for key, cell in row.items() if pd.notna(cell)}
            for row in table.to_dict("records")
        ]

    graph: nx.Graph[str] = nx.DiGraph() if directed else nx.Graph()
    graph.add_nodes_from((row.pop("variable"), row) for row in rows(nodes))
    graph.add_edges_from(
        (row.pop("from"), row.pop("to"), {**row, "weight": row[weight]}) for row in rows(edges)
    )
    return graph


def inference_data(traces: dict[str, Any], pairs: list[str]) -> Any:
    with _needing("arviz"):
        import arviz

    totals = {"edge_count": traces["edge_count"], "total_log_likelihood": traces["log_likelihood"]}
    draws = {name: values.reshape(traces["chains"], -1) for name, values in totals.items() if len(values)}
    if pairs:
        by_pair = traces["partial_correlation"].reshape(len(pairs), traces["chains"], -1)
        draws["partial_correlation"] = np.moveaxis(by_pair, 0, -1)
    labels = {"coords": {"edge": pairs}, "dims": {"partial_correlation": ["edge"]}}
    from_dict: Any = arviz.from_dict
    return from_dict(draws if arviz.__version__.startswith("0.") else {"posterior": draws}, **labels)


def _add_arrows(ax: "Axes", ends: np.ndarray, widths: np.ndarray, colour: str) -> None:
    """Each bends, so that it does not cover the one that runs back. A loop hangs below its variable."""
    from matplotlib.patches import Circle, FancyArrowPatch

    for (start, end), width in zip(ends, widths, strict=True):
        style = {"color": colour, "linewidth": width, "alpha": 0.8, "zorder": 1}
        if (start == end).all():
            ax.add_patch(Circle((start[0], start[1] - _LOOP), _LOOP, fill=False, **style))
        else:
            shape: dict[str, Any] = {
                "arrowstyle": "-|>",
                "connectionstyle": "arc3,rad=0.15",
                "mutation_scale": 14,
                "shrinkB": 7,
            }
            ax.add_patch(FancyArrowPatch(tuple(start), tuple(end), **shape, **style))


def draw(
    drawing: dict[str, Any],
    signs: dict[str, str],
    ax: "Axes | None",
    labels: bool | None,
    *,
    directed: bool = False,
) -> "Axes":
    """`signs` has the legend's words and the colour of positive, negative and unsigned edges, in turn."""
    with _needing("matplotlib"):
        from matplotlib import pyplot
        from matplotlib.collections import LineCollection
        from matplotlib.lines import Line2D

    ax = ax or pyplot.subplots(figsize=(8, 7), layout="constrained")[1]
    nodes, edges = pd.DataFrame(drawing["nodes"]), pd.DataFrame(drawing["edges"])
    places = nodes[["x", "y"]].to_numpy(float)
    sizes = edges["weight"].abs() / edges["weight"].abs().max()
    keys: list[tuple[Any, str]] = []
    for kind, (words, colour) in enumerate(signs.items()):
        chosen = edges["kind"] == kind
        if chosen.any():
            ends = places[edges.loc[chosen, ["from", "to"]].to_numpy(int)]
            widths = 0.4 + 3.2 * sizes[chosen].to_numpy()
            if directed:
                _add_arrows(ax, ends, widths, colour)
            else:
                lines = LineCollection(list(ends), colors=colour, linewidths=widths, alpha=0.8, zorder=1)
                ax.add_collection(lines)
            keys.append((Line2D([], [], color=colour, linewidth=2), words))
    area = float(np.clip(4000 / max(len(nodes), 1), 6, 110))
    for at, (category, own) in enumerate(nodes.groupby("category", dropna=False)):
        shape, fill = divmod(at, len(_CATEGORIES)) if isinstance(category, str) else (0, None)
        dots = ax.scatter(
            own["x"],
            own["y"],
            area,
            "#e4e4e4" if fill is None else _CATEGORIES[fill],
            marker=_SHAPES[shape % len(_SHAPES)],
            edgecolors="#444444",
            linewidths=0.6,
            zorder=2,
        )
        keys += [(dots, category)] if isinstance(category, str) else []
    if len(nodes) <= _MOST_LABELS if labels is None else labels:
        for name, (x, y) in zip(nodes["variable"], places, strict=True):
            ax.annotate(
                name, (x, y), (0, 7), textcoords="offset points", ha="center", size=8, parse_math=False
            )
    if keys:
        # The words go in afterwards, since matplotlib can drop a label that starts with an underscore.
        marks = [mark for mark, _ in keys]
        legend = ax.legend(marks, ["key"] * len(keys), loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
        for text, (_, words) in zip(legend.get_texts(), keys, strict=True):
            text.set(text=words, parse_math=False)
    ax.set(xlim=(-0.05, 1.05), ylim=(-0.05, 1.05), aspect="equal")
    ax.set_axis_off()
    return ax
