"""The `weylamp` command."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's handler only notes the signal, for bytecode that does not run until the command is over.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["weylamp", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
