"""Opening a project that is too large to read in the window's thread."""

import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from h2desk import saved
from h2desk.project.edit import with_series
from h2desk.results.run import run
from h2desk.saved import Saved, save
from support.projects import series
from support.window import click, long_lived, plant


@pytest.fixture
def path(tmp_path, monkeypatch):
    """Small on the disk and large unpacked. Reading it in this process fails the test."""
    project = with_series(plant(name="Large"), "long", series(np.zeros(600_000)))
    save(tmp_path / "large.h2p", Saved(project, run(project)))
    monkeypatch.setattr(saved, "read_project", lambda _: pytest.fail("read in the window"))
    return tmp_path / "large.h2p"


@pytest.fixture
def window(make_window):
    return make_window(plant(name="Open"))


def test_it_opens_with_its_results(window, path, dialogs):
    dialogs.paths = [path]
    window.menus.actions["open"].trigger()
    document = window.document
    assert (document.project.name, document.path) == ("Large", path)
    assert document.result and not (document.is_stale or document.is_modified or dialogs.shown)
    assert not document.project.series["long"].values.flags.writeable


def test_so_does_a_small_file_with_many_years_to_audit(window, path):
    project = long_lived(finance={"lifetime_years": 10, "inflation_percent": 0})
    save(path, Saved(project, run(project)))
    window.files.open(path)
    assert len(window.document.result.later_years) == 9


def test_cancel_keeps_the_open_project(window, path):
    QTimer.singleShot(0, lambda: click(QApplication.activeModalWidget().cancel))
    window.files.open(path)
    assert window.document.project.name == "Open" and not window.document.jobs.is_busy


def test_a_damaged_one_gets_its_message(window, path, dialogs):
    path.write_bytes(bytes(5_000_000))
    window.files.open(path)
    assert "is damaged" in dialogs.shown[0] and window.document.project.name == "Open"


def test_unsaved_work_is_recovered_the_same_way(window, path, dialogs, tmp_path):
    (folder := tmp_path / "data" / "recovery").mkdir(parents=True)
    path.rename(folder / path.name)
    dialogs.answers = ["Recover"]
    window.recovery.offer(window)
    assert window.document.project.name == "Large" and window.document.is_modified
