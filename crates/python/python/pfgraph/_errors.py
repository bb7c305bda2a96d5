"""The library's errors and warnings as Python's."""

import inspect
import os
import warnings
from collections.abc import Mapping


class PfgraphError(ValueError):
    """A table, setting or folder that cannot be used. The message names the cause and the remedy.

    One about a file is also an `OSError`, and one about a job too large for the machine a `MemoryError`.

    Attributes
    ----------
    kind : str
        A word for the cause, such as "settings" or "exists", which stays the same if the message changes.
    """

    kind: str = "settings"


class PfgraphWarning(UserWarning):
    """A doubt about a table or a fit, with its remedy.

    Attributes
    ----------
    kind : str
        A word for the cause, such as "unstable", which stays the same if the message changes.
    """

    kind: str = ""


class PfgraphOSError(PfgraphError, OSError):
    """A file or folder cannot be read or written."""


class PfgraphFileNotFoundError(PfgraphOSError, FileNotFoundError):
    """A file or folder is not there."""


class PfgraphFileExistsError(PfgraphOSError, FileExistsError):
    """A folder holds a fit already."""


class PfgraphMemoryError(PfgraphError, MemoryError):
    """A job needs more memory than it may have."""


_ERRORS: dict[str, type[PfgraphError]] = {
    "unreadable": PfgraphOSError,
    "unwritable": PfgraphOSError,
    "locked": PfgraphOSError,
    "absent": PfgraphFileNotFoundError,
    "exists": PfgraphFileExistsError,
    "memory": PfgraphMemoryError,
}


def error(message: Mapping[str, str]) -> PfgraphError:
    """The exception for a message with a `kind` and a `text`."""
    kind, text = message["kind"], message["text"]
    if kind == "missing-values":
        # scikit-learn's users, and its checks, know them by this name.
        text = text.replace("missing values", "missing values (NaN)", 1)
    exception = _ERRORS.get(kind, PfgraphError)(text)
    exception.kind = kind
    return exception


def warn(message: Mapping[str, str]) -> None:
    """Issue such a message, from the line that called this package."""
    warning = PfgraphWarning(message["text"])
    warning.kind = message["kind"]
    frame, level = inspect.currentframe(), 1
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
