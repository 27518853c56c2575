"""Runs batches on a Dask cluster. Needs the `cluster` extra."""

import pickle
import threading
import time
from concurrent.futures import CancelledError, Future

from h2desk import __version__
from h2desk.common import Progress
from h2desk.errors import H2deskError, InputError
from h2desk.project.model import Project
from h2desk.studies.batches import Batch, Done, run_batch
from h2desk.studies.pools import Pool

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 60
"""How long a study waits while the cluster has no worker."""

_ONE_AT_A_TIME = threading.Lock()
"""A Dask worker may have several threads, and the solver must not."""


class ClusterPool(Pool):
    def __init__(self, project: Project, address: str) -> None:
        super().__init__(project)
        try:
            from distributed import Client, KilledWorker
        except ImportError:
            raise InputError(
                "Running on a cluster needs h2desk installed with its 'cluster' extra. Install "
                "that, or leave the scheduler address empty to run on this computer."
            ) from None
        self.lost = (KilledWorker, CancelledError)
        self._address = address
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError):
            raise InputError(
                f"No Dask scheduler answers at {address}. Check the address (such as "
                "tcp://host:8786), or leave it empty to run on this computer."
            ) from None
        self._executor = self._client.get_executor(pure=False)
        # As the result of a task, the project reaches each worker once and outlives any of them.
        self._held = self._client.submit(pickle.loads, pickle.dumps(project), pure=False)
        self._staffed_at = time.monotonic()

    def slots(self) -> int:
        try:
            workers = len(self._client.nthreads())
        except (OSError, RuntimeError, AttributeError):
            raise H2deskError(
                f"The connection to the scheduler at {self._address} was lost. "
                "Finished cases are kept."
            ) from None
        if workers:
            self._staffed_at = time.monotonic()
        elif time.monotonic() - self._staffed_at > PATIENCE_SECONDS:
            raise H2deskError(
                f"The cluster at {self._address} has no workers. Start some, and run again."
            )
        return 2 * workers

    def submit(self, batch: Batch, progress: Progress) -> Future[Done]:
        return self._executor.submit(_run_held, self._held, batch, __version__)

    def close(self) -> None:
        self._executor.shutdown(wait=False)
        self._client.close()


def _run_held(project: Project, batch: Batch, version: str) -> Done:
    if version != __version__:
        raise H2deskError(
            f"A worker has h2desk {__version__}, and this is {version}. Install the same on all."
        )
    with _ONE_AT_A_TIME:
        return run_batch(project, batch)
