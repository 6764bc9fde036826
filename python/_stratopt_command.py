"""The `stratopt` command. It is outside the package, to start without NumPy."""

import os
import signal
import sys


def main() -> None:
    # Python ignores these, which the command and its simulators would inherit.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    program = os.path.join(os.path.dirname(__file__), "stratopt", "_command",
                           "stratopt")
    os.execv(program, ["stratopt", *sys.argv[1:]])
