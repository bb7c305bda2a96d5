"""Calls to the library. They run on its threads, while this one shows progress and answers Ctrl-C."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Mapping, Set
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from . import _errors, _known, _native

_PATHS = {"data", "out", "like", "annotate", "known", "path", "shards", "figure", "truth"}


def call(name: str, /, *, verbose: int | None = False, **arguments: Any) -> Any:
    """Give the value of one of the library's calls. An argument that is None is not given."""
    task = _native.Task(
        name, {key: _argument(key, value) for key, value in arguments.items()}, _display(verbose)
    )
    try:
        while True:
            news = task.poll()
            _show(news["show"])
            for warning in news["warnings"]:
                _errors.warn(warning)
            if news["done"]:
                break
    except BaseException:
        news = task.cancel()
        _show(news["show"])
        if news["error"] and arguments.get("out") is not None:
            _show(news["error"]["text"] + "\n")
        raise
    if news["error"]:
        raise _errors.error(news["error"])
    return news["value"]


def _show(text: str) -> None:
    if text and sys.stderr:
        print(text, end="", file=sys.stderr, flush=True)


def _display(verbose: int | None) -> str:
    is_watched = "ipykernel" in sys.modules or bool(getattr(sys.stderr, "isatty", bool)())
    if verbose is None:
        # The bars of several workers would be drawn over each other.
        is_alone = (
            threading.current_thread() is threading.main_thread() and not multiprocessing.parent_process()
        )
        verbose = is_watched and is_alone
    return "quiet" if not verbose else "bar" if is_watched else "lines"


def _argument(name: str, value: Any) -> Any:
    if name in ("data", "truth") and isinstance(value, dict):
        return value
    if name == "tables":
        return [_argument("data", table) for table in value]
    if name == "annotate" and isinstance(value, Mapping | pd.Series):
        categories = pd.Series(dict(value.items()), dtype=object).dropna()
        return {str(variable): str(category) for variable, category in categories.items()}
    if name == "known" and not isinstance(value, str | os.PathLike | None):
        return _known.pairs(value)
    if name == "random_state" and isinstance(value, np.random.RandomState | np.random.Generator):
        return int.from_bytes(value.bytes(4), "little")
    if isinstance(value, np.ndarray | pd.Index | pd.Series):
        value = value.tolist()
    if isinstance(value, list | tuple | Set):
        items = sorted(value, key=str) if isinstance(value, set | frozenset) else value
        return [_item(name, item) for item in items]
    return _item(name, value)


def _item(name: str, value: Any) -> Any:
    if name in _PATHS and isinstance(value, str | os.PathLike) and os.fspath(value):
        return Path(os.path.expanduser(os.fsdecode(value)))
    if isinstance(value, np.floating):
        return float(str(value))
    return value.item() if isinstance(value, np.generic) else value
