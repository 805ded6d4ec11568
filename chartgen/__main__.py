"""The program. It imports the rest only once Ctrl-C can no longer end in a traceback."""

import os
import sys

from chartgen import interruption


def main() -> None:
    try:
        interruption.listen()
        from chartgen.cli import run

        status = run()
    except KeyboardInterrupt:
        status = interruption.STATUS
    if status == interruption.STATUS:
        # All is cleaned up. Python's own exit would kill the process by the signal if it arrived inside an exec().
        os._exit(status)
    sys.exit(status)


if __name__ == "__main__":
    main()
