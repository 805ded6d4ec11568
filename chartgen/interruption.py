"""Ctrl-C that cannot get lost. Some libraries catch everything while they load, KeyboardInterrupt included."""

import signal
import sys

STATUS = 130

_signals: list[int] = []


def _stop(number: int, frame: object) -> None:
    _signals.append(number)
    raise KeyboardInterrupt


def listen() -> None:
    """For the program only: a library has no say over signals."""
    signal.signal(signal.SIGTERM, _stop)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _stop)
    # An interrupt that lands in a finaliser would be printed with a traceback.
    sys.unraisablehook = lambda failure: None if _signals else sys.__unraisablehook__(failure)


def checkpoint() -> None:
    if _signals:
        raise KeyboardInterrupt
