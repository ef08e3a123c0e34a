"""The `hsys` command, which is also `python -m hsys`."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's handler only takes a note for the interpreter, which does not run again until the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command_line(["hsys", *sys.argv[1:]], [sys.executable, "-m", "hsys"], _native.__file__)


if __name__ == "__main__":
    sys.exit(main())
