"""Work on all cores, with the results and the notes in the order that one core would give."""

import os
import signal
import warnings
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import TypeVar

from chartgen.errors import ChartgenError, ChartgenWarning, note
from chartgen.progress import tracked, watcher

T = TypeVar("T")


def _start_worker() -> None:
    # The parent alone answers Ctrl-C, and draws the progress bar.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    watcher.set(None)


def _with_notes(task: Callable[[], T]) -> tuple[T, list[str]]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ChartgenWarning)
        return task(), [str(warning.message) for warning in caught if warning.category is ChartgenWarning]


def _on_workers(tasks: Sequence[Callable[[], T]], count: int) -> Generator[T, None, None]:
    import multiprocessing
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(count, initializer=_start_worker) as pool:
        try:
            # Not pool.map, which cancels what is pending while the pool itself is marking it as failed.
            pending = [pool.submit(_with_notes, task) for task in tasks]
            while pending:
                result, notes = pending.pop(0).result()
                for message in notes:
                    note(message)
                yield result
        except BaseException as error:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            if isinstance(error, BrokenProcessPool):
                raise ChartgenError("a worker process died, perhaps for lack of memory; try --jobs 1") from None
            raise


def run_tasks(tasks: Sequence[Callable[[], T]], jobs: int, label: str) -> Generator[T, None, None]:
    """`jobs` processes; 0 means one for each core."""
    if jobs < 0:
        raise ChartgenError(f"jobs is {jobs}; give a number of processes, or 0 for one on each core")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = min(jobs or cores, len(tasks))
    with closing(_on_workers(tasks, count) if count > 1 else (task() for task in tasks)) as results:
        yield from tracked(results, label, len(tasks))
