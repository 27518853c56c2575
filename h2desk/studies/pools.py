"""Where batches run: in this process, or in spawned processes on this machine."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.connection import Connection
from types import ModuleType

from h2desk.common import Progress
from h2desk.project.model import Project
from h2desk.studies.batches import Batch, Done, run_batch


class Pool:
    """Runs each batch at once, in this process. Subclasses hand it to a worker."""

    lost: tuple[type[BaseException], ...] = ()
    """What a future raises when its worker has died."""

    def __init__(self, project: Project) -> None:
        self.project = project

    def slots(self) -> int:
        """How many batches may be under way now. Raises if the pool can no longer work."""
        return 1

    def submit(self, batch: Batch, progress: Progress) -> Future[Done]:
        future: Future[Done] = Future()
        future.set_result(run_batch(self.project, batch, progress))
        return future

    def close(self) -> None:
        """Abandon whatever is still running."""


def cores() -> int:
    """Those that this process may use."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class ProcessPool(Pool):
    """One executor per process, so that a death costs only the batch that was running there."""

    lost = (BrokenExecutor,)

    def __init__(self, project: Project, workers: int) -> None:
        super().__init__(project)
        self._context = multiprocessing.get_context("spawn")
        self._lifeline, self._held_open = self._context.Pipe(duplex=False)
        self._workers = [self._start() for _ in range(workers)]
        self._running: dict[int, Future[Done]] = {}

    def _start(self) -> ProcessPoolExecutor:
        executor = ProcessPoolExecutor(1, self._context, _watch, (self._lifeline,))
        with _main_module_hidden():
            executor.submit(_hold, self.project)
        return executor

    def slots(self) -> int:
        return len(self._workers)

    def submit(self, batch: Batch, progress: Progress) -> Future[Done]:
        busy = {number for number, future in self._running.items() if not future.done()}
        number = min(set(range(len(self._workers))) - busy)
        try:
            future = self._workers[number].submit(_run_held, batch)
        except BrokenExecutor:
            self._workers[number].shutdown()
            self._workers[number] = self._start()
            future = self._workers[number].submit(_run_held, batch)
        self._running[number] = future
        return future

    def close(self) -> None:
        self._held_open.close()
        for executor in self._workers:
            executor.shutdown(cancel_futures=True)
        self._lifeline.close()


@contextmanager
def _main_module_hidden() -> Iterator[None]:
    """Keep a spawned process from importing the caller's script, which would run it again."""
    main = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


_project: Project
"""In a worker: the project with its series, which is sent once."""


def _watch(lifeline: Connection) -> None:
    """End this worker, even in mid-solve, as soon as its pool closes or its parent dies."""

    def wait() -> None:
        try:
            lifeline.poll(None)
        finally:
            os._exit(0)

    if sys.platform != "win32":
        # Nothing is forked. Under this method the lock that Pyomo makes has no name to leak.
        multiprocessing.set_start_method("fork", force=True)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


def _hold(project: Project) -> None:
    global _project
    _project = project


def _run_held(batch: Batch) -> Done:
    return run_batch(_project, batch)
