"""The `brepsmith` command, also run by `python -m brepsmith`."""

import signal
import sys

from brepsmith._native import run_cli


def main() -> int:
    """Runs the command line and returns its exit code."""
    # Python's handler only sets a flag, which nothing would read until the command had finished.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_cli(["brepsmith", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
