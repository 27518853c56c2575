"""The window's handle on one child process."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from .child import serve

_GRACE_SECONDS = 0.2


class Worker:
    """A spawned process that loads the solver at once and then takes jobs."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._connection, far_end = context.Pipe()
        # Not a daemon, because a daemon may not start a process pool.
        self._process = context.Process(target=serve, args=(far_end,), name="h2desk solver")
        self._process.start()
        far_end.close()
        self.pid = self._process.pid or 0

    @property
    def is_alive(self) -> bool:
        return not wait([self._process.sentinel], 0)

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Iterator[Any]:
        """The messages of one job. Raises `EOFError` or `OSError` if the process ends."""
        self._connection.send((function, arguments))
        while True:
            # Processes that the child started can hold the pipe open after it has died.
            while not self._connection.poll(0.2):
                if not self._process.is_alive():
                    raise EOFError
            yield self._connection.recv()

    def kill(self) -> None:
        """End the process and all that it started."""
        self._process.terminate()
        wait([self._process.sentinel], _GRACE_SECONDS)
        self._process.kill()
        if sys.platform != "win32":
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.pid, signal.SIGKILL)
        self._process.join()
