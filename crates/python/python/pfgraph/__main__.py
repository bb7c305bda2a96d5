"""The `pfgraph` command."""

import signal
import sys

from ._native import command


def main() -> int:
    """Run the command line, and give its exit code."""
    # Python's own handler would wait until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return command(["pfgraph", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
