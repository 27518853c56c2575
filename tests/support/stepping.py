"""Background jobs that advance one message at a time, so a test decides what happens between."""

import inspect
import pickle

from PySide6.QtWidgets import QApplication

from h2desk.errors import H2deskError
from h2desk.studies import scheduler
from h2desk.ui.jobs import manager


class _NoProcess:
    is_alive = True

    def kill(self):
        self.is_alive = False


def hold_jobs(monkeypatch):
    monkeypatch.setattr(manager, "Worker", _NoProcess)
    monkeypatch.setattr(manager, "_threads", set())
    monkeypatch.setattr(manager.Job, "start", lambda job: None)
    monkeypatch.setattr(scheduler, "cores", lambda: 1)


def _messages(function, arguments):
    """Copied, as the pipe does."""
    sent = []
    listeners = {
        "progress": lambda *_: None,
        "partial": lambda value: sent.append(pickle.dumps(("partial", value))),
    }
    wanted = {k: v for k, v in listeners.items() if k in inspect.signature(function).parameters}
    try:
        last = "done", function(*pickle.loads(pickle.dumps(arguments)), **wanted)
    except H2deskError as error:
        last = "failed", error
    return [*map(pickle.loads, sent), pickle.loads(pickle.dumps(last))]


def step(job):
    """Deliver the job's next message, and return it."""
    if not hasattr(job, "messages"):
        job.messages = _messages(*job._call)
    kind, value = job.messages.pop(0)
    job._deliver(kind, [value])
    QApplication.processEvents()
    return kind, value


def finish(document):
    while document.jobs.active:
        step(document.jobs.active[0])
