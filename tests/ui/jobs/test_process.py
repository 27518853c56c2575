"""Starting and ending a worker, with the ways of Windows imitated where they differ."""

import multiprocessing.connection
import os
import threading
from multiprocessing.process import BaseProcess
from pathlib import Path

import psutil
import pytest

from h2desk.errors import SolveError
from h2desk.ui.jobs import process
from h2desk.ui.jobs.status import JobStatus
from support.jobs import count, endless, endless_export, is_gone, never_ready
from support.window import PATIENCE_MS, click, finish_jobs, plant


@pytest.fixture
def window(make_window):
    return make_window(plant())


def test_nothing_is_sent_to_a_worker_that_is_still_starting(qtbot, window, monkeypatch):
    sent, ends, pipe = [], [], multiprocessing.connection.Pipe

    def pipe_that_stays_open(duplex):
        near, far = pipe(duplex)
        near.send, far.close = sent.append, lambda: ends.append(far)
        return near, far

    monkeypatch.setattr(multiprocessing.connection, "Pipe", pipe_that_stays_open)
    monkeypatch.setattr(process, "serve", never_ready)
    job = window.document.jobs.start("Running", endless, bytes(1 << 20))
    assert job.worker.pid and ends
    click(window.findChild(JobStatus).cancel)
    assert not window.document.jobs.is_busy
    qtbot.waitUntil(job.isFinished, timeout=PATIENCE_MS)
    assert is_gone(job.worker.pid) and not sent


@pytest.mark.parametrize("step", ["start", "terminate", "join"])
def test_the_window_goes_on_while_a_process_is_slow_to_start_or_end(
    qtbot, window, monkeypatch, step
):
    release, threads, act = threading.Event(), set(), getattr(BaseProcess, step)

    def held_up(self):
        threads.add(threading.current_thread())
        if threading.current_thread() is not threading.main_thread():
            release.wait()
        act(self)

    monkeypatch.setattr(BaseProcess, step, held_up)
    jobs = window.document.jobs
    try:
        job = jobs.start("Running", endless)
        monkeypatch.setattr(job, "wait", lambda: threads.add(threading.current_thread()))
        click(window.findChild(JobStatus).cancel)
        assert not jobs.is_busy and window.close()
    finally:
        release.set()
    qtbot.waitUntil(job.isFinished, timeout=PATIENCE_MS)
    assert threads and threading.main_thread() not in threads and is_gone(job.worker.pid)


def test_a_process_that_cannot_be_started_is_a_plain_error(qtbot, make_document, monkeypatch):
    def refused(_):
        raise PermissionError

    document, answers = make_document(), []
    with monkeypatch.context() as patch:
        patch.setattr(BaseProcess, "start", refused)
        document.jobs.start("Counting", count, 1)
        finish_jobs(qtbot, document)
        document.jobs.close()
    assert [type(error) for error in document.errors] == [SolveError]
    document.jobs.start("Counting", count, 1, on_done=answers.append)
    finish_jobs(qtbot, document)
    assert answers


@pytest.mark.parametrize("ending", ["cancelled", "killed"])
def test_an_export_that_ends_at_once_leaves_no_file(qtbot, window, tmp_path, monkeypatch, ending):
    monkeypatch.setattr(BaseProcess, "terminate", BaseProcess.kill)
    (folder := tmp_path / "out").mkdir()
    (path := folder / "plant.xlsx").write_bytes(b"earlier")
    scratch = []
    job = window.document.jobs.start("Exporting", endless_export, path, on_partial=scratch.append)
    qtbot.waitUntil(lambda: bool(scratch), timeout=PATIENCE_MS)
    assert len(os.listdir(folder)) == 2 and Path(scratch[0]).exists()
    if ending == "cancelled":
        click(window.findChild(JobStatus).cancel)
    else:
        psutil.Process(job.worker.pid).kill()
    qtbot.waitUntil(job.isFinished, timeout=PATIENCE_MS)
    assert list(folder.iterdir()) == [path] and path.read_bytes() == b"earlier"
    assert not Path(scratch[0]).parent.exists()
