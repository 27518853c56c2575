import json
import os
import random
import zipfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget

from h2desk.project.file import read_project, write_project
from h2desk.results.run import run
from h2desk.saved import Saved, load, save
from h2desk.ui.preferences import recent_files
from support.edits import damaged
from support.seeds import seeds
from support.window import drop, field, plant, type_into


@pytest.fixture
def path(tmp_path):
    (tmp_path / "work").mkdir()
    save(path := tmp_path / "work" / "plant.h2p", Saved(project := plant(), run(project)))
    return path


@pytest.fixture
def window(make_window, path):
    """Has `path` open, with one unsaved edit."""
    window = make_window()
    window.files.open(path)
    window.document.set_value("name", "Edited")
    return window


@contextmanager
def disk_full_after(size):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def test_save_takes_what_is_still_being_typed(window, path):
    type_into(field(window, "finance.tax_percent"), "25", enter=False)
    assert window.isWindowModified()
    window.menus.actions["save"].trigger()
    saved = load(path)
    assert saved.project.finance.tax_percent == 25 and saved.result is not None
    assert not window.isWindowModified() and recent_files() == [path]


def test_a_refused_entry_does_not_keep_the_rest_from_being_saved(window, path, dialogs):
    type_into(field(window, "finance.tax_percent"), "250", enter=False)
    assert window.files.save() and load(path).project.name == "Edited"
    assert "Tax rate: 250 is not allowed" in dialogs.shown[0]


@pytest.mark.parametrize(
    ("answer", "closes", "name"),
    [
        ("Cancel", False, "New project"),
        ("Don't save", True, "New project"),
        ("Save", True, "Edited"),
    ],
)
def test_closing_asks_about_unsaved_changes(window, path, dialogs, answer, closes, name):
    dialogs.answers = [answer]
    assert window.close() == closes and load(path).project.name == name


def test_a_cancelled_save_keeps_the_window_open(make_window, dialogs):
    window = make_window(plant())
    window.document.set_value("name", "Edited")
    dialogs.answers = ["Save"]
    assert not window.close()


def test_a_full_disk_keeps_the_last_saved_file(window, path, dialogs):
    with disk_full_after(path.stat().st_size // 2):
        assert not window.files.save()
    assert "could not be written" in dialogs.shown[0] and window.document.is_modified
    assert load(path).result is not None and list(path.parent.iterdir()) == [path]


def test_a_full_disk_shows_that_autosave_is_not_working(qtbot, window):
    with disk_full_after(500):
        window.recovery.autosave()
        qtbot.waitUntil(window.workspace.autosave_warning.isVisible)
    window.files.save()
    assert not window.workspace.autosave_warning.isVisible()


def test_a_read_only_file_is_kept_and_another_name_is_offered(window, path, dialogs):
    path.chmod(0o444)
    dialogs.answers, dialogs.paths = ["Save elsewhere"], [path.with_name("copy v1.2")]
    assert window.files.save() and "read-only" in dialogs.shown[0]
    assert load(path).project.name == "New project"
    assert load(path.with_name("copy v1.2.h2p")).project.name == "Edited"


def test_a_file_changed_by_someone_else_is_not_replaced_unasked(window, path, dialogs):
    save(path, Saved(plant(name="Theirs")))
    assert not window.files.save() and load(path).project.name == "Theirs"
    dialogs.answers = ["Replace it"]
    assert window.files.save() and load(path).project.name == "Edited"


def test_damaged_newer_and_missing_files_leave_the_project_open(window, path, dialogs):
    damaged, newer = path.with_name("damaged.h2p"), path.with_name("newer.h2p")
    damaged.write_bytes(path.read_bytes()[:-300])
    with zipfile.ZipFile(newer, "w") as archive:
        archive.writestr("project.json", json.dumps({"format_version": 99}))
    path.unlink()
    for other, words in (
        (damaged, "is damaged"),
        (newer, "newer h2desk"),
        (path, "Check the name"),
    ):
        window.files.open(other)
        assert words in dialogs.shown[-1] and window.document.project.name == "Edited"
    assert recent_files() == []


def test_a_dropped_project_opens_with_its_results(qtbot, make_window, path):
    drop(window := make_window(), path)
    qtbot.waitUntil(lambda: window.document.result is not None)
    assert window.windowTitle().startswith("plant.h2p") and not window.document.is_modified


def test_stale_results_are_run_again_before_they_are_exported(qtbot, window, path, dialogs):
    window.document.set_value("electrolyser.capacity_mw", 13.5)
    dialogs.answers, dialogs.paths = ["Run, then export"], [path.with_name("steps")]
    with qtbot.waitSignal(window.files.exported, timeout=60_000):
        window.menus.actions["csv"].trigger()
    assert "13.5" in path.with_name("steps.csv").read_text("utf-8")
    assert window.open_export.text() == "Open steps.csv"


def test_a_workbook_that_is_open_in_excel_gets_a_plain_message(
    qtbot, window, path, dialogs, monkeypatch
):
    def locked(*_):
        raise PermissionError(13, "The file is being used by another process")

    def start_here(_, function, *arguments, on_done):
        with pytest.raises(Exception, match="open in Excel") as failure:
            function(*arguments, progress=lambda *_: None)
        window.document.report(failure.value)

    (workbook := path.with_suffix(".xlsx")).write_bytes(b"in use")
    monkeypatch.setattr(os, "replace", locked)
    monkeypatch.setattr(window.document.jobs, "start", start_here)
    dialogs.paths = [workbook]
    window.files.export(".xlsx")
    qtbot.waitUntil(lambda: bool(dialogs.shown))
    assert dialogs.boxes == [(Qt.TextFormat.PlainText, "")] and workbook.read_bytes() == b"in use"


@pytest.mark.parametrize("seed", seeds(1))
def test_every_tab_shows_a_file_whose_results_were_edited(qapp, make_window, tmp_path, seed):
    """Of format 1, where no checksum stands in the way."""
    project, attachments = read_project(Path(__file__).parents[1] / "fixtures" / "format-1.h2p")
    window, chance, errors, shown = make_window(), random.Random(seed), [], 0
    window.document.failed.connect(errors.append)
    for edits in (0, 1, 1, 2, 2, 3):
        write_project(tmp_path / "a.h2p", project, damaged(attachments, chance, edits))
        window.files.open(tmp_path / "a.h2p")
        shown += bool(window.document.result and window.document.study_results)
        for name in ("results", "studies"):
            window.document.go_to(name)
            tabs = window.workspace.page(name).findChild(QTabWidget)
            for index in range(tabs.count()):
                tabs.setCurrentIndex(index)
                qapp.processEvents()
    assert shown and not errors
