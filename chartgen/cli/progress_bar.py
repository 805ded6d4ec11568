"""A bar on the terminal, for the outermost loop, once it has run long enough to be waited for."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import Any

import click

PATIENCE = 0.2  # seconds


class ProgressBar:
    def __init__(self) -> None:
        self._busy = False

    def __call__(self, steps: Iterable[Any], count: int, label: str) -> Iterator[Any]:
        if self._busy:
            yield from steps
            return
        self._busy, start, bar = True, time.monotonic(), None
        with ExitStack() as stack:
            stack.callback(setattr, self, "_busy", False)
            for done, step in enumerate(steps, 1):
                yield step
                if bar:
                    bar.update(1)
                elif time.monotonic() - start > PATIENCE:
                    bar = stack.enter_context(click.progressbar(length=count, label=label, file=sys.stderr))
                    bar.update(done)
