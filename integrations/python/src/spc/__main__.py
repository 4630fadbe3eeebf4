"""`spc` and `python -m spc`. The process becomes the executable, so signals go straight to it."""

import os
import sys

from ._command import EXECUTABLE


def main() -> None:
    try:
        os.execv(EXECUTABLE, ["spc", *sys.argv[1:]])
    except OSError as failure:
        print(f"spc: error: cannot run {EXECUTABLE}: {failure.strerror}", file=sys.stderr)
        sys.exit(2)  # not Python's 1, which would mean that a claim fails


if __name__ == "__main__":
    main()
