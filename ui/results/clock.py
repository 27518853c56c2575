"""Times the project's runs, from which the length of a study can be foreseen."""

import time

from PySide6.QtCore import QObject

from ..document import RUNNING, Document
from ..jobs.manager import Job


class RunClock(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.seconds_per_year: float | None = None
        """Of the last run of this project."""
        self._since: tuple[float, float] | None = None
        """A time in the run that is going, and the share that was done by then."""
        document.jobs.started.connect(self._started)
        document.ran.connect(self._ran)
        document.replaced.connect(self._forget)

    @classmethod
    def of(cls, document: Document) -> "RunClock":
        """The document's only one. It times the runs after the first call."""
        return document.findChild(cls) or cls(document)

    def _started(self, job: Job) -> None:
        if job.title == RUNNING:
            self._since = time.monotonic(), 0.0
            job.progressed.connect(self._progressed)

    def _progressed(self, share: float, _: str) -> None:
        """Until the first advance, the time goes to loading the solver."""
        if self._since and not self._since[1] and 0 < share < 0.5:
            self._since = time.monotonic(), share

    def _ran(self) -> None:
        from h2desk.studies.duration import years_dispatched

        if self._since and (result := self._document.result):
            (then, share), self._since = self._since, None
            years = (1 - share) * years_dispatched(result.problem.project)
            self.seconds_per_year = (time.monotonic() - then) / years

    def _forget(self) -> None:
        self.seconds_per_year = self._since = None
