"""The program. It imports the rest only once Ctrl-C can no longer end in a traceback."""

import signal
import sys


def main() -> None:
    try:
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that temporary files are removed
        from chartgen.cli import run

        sys.exit(run())
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
