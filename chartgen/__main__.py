"""The program. It imports the rest only once Ctrl-C can no longer end in a traceback."""

import gc
import io
import os
import sys

from chartgen import interruption

# OpenBLAS starts its threads as it loads, and they spin before any work comes.
_THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_NEW_OBJECTS_BETWEEN_COLLECTIONS = 200_000  # more than the imports make; by default they start hundreds
_LARGEST_KEPT_BLOCK = 30 * 2**20  # bytes; glibc stops at 32 MiB
_SHARED_THREAD_SETTINGS = ("OMP_NUM_THREADS", "GOTO_NUM_THREADS")


def _ask_for_one_blas_thread() -> None:
    if "numpy" in sys.modules:  # it is too late, and the process is another program's
        return
    if not any(name in os.environ for name in _THREAD_SETTINGS + _SHARED_THREAD_SETTINGS):
        os.environ.update(dict.fromkeys(_THREAD_SETTINGS, "1"))


def _keep_freed_memory() -> None:
    """glibc returns a freed array to the system, which then has to clear each page again for the next one.

    Once it has freed a block, it keeps those up to that size: see M_MMAP_THRESHOLD in mallopt(3).
    """
    untouched = bytes(_LARGEST_KEPT_BLOCK)
    del untouched


def _print_utf8() -> None:
    """Help and messages are UTF-8 in a pipe or a file, which Windows would give a code page without Δ."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def main() -> None:
    _ask_for_one_blas_thread()
    try:
        interruption.listen()
        _print_utf8()
        _keep_freed_memory()
        gc.set_threshold(_NEW_OBJECTS_BETWEEN_COLLECTIONS)
        from chartgen.cli import run

        status = run()
        gc.freeze()  # or Python would look through every loaded module for cycles as it exits
    except KeyboardInterrupt:
        status = interruption.STATUS
    if status == interruption.STATUS:
        # All is cleaned up. Python's own exit would kill the process by the signal if it arrived inside an exec().
        os._exit(status)
    sys.exit(status)


if __name__ == "__main__":
    main()
