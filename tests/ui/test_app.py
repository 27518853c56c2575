"""The whole program in a process of its own, ended in the worst ways."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from h2desk.saved import Saved, load, save
from h2desk.ui import preferences
from support.jobs import is_gone
from support.window import plant

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="moves the user's folders by XDG")

PROGRAM = """
import json, os, signal, sys, zipfile
import psutil
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication
from h2desk.ui import app, dialogs, recovery, window

recovery.AUTOSAVE_SECONDS = 0.01
begin = window.Window.begin

def begin_and_act(self, path):
    loaded = [name for name in ("pandas", "pyomo", "pyqtgraph", "openpyxl") if name in sys.modules]
    begin(self, path)
    from support.jobs import endless_pool

    def pool_is_busy(_):
        pids = [child.pid for child in psutil.Process().children(recursive=True)]
        report = {"pids": pids, "loaded": loaded, "file": str(self.document.path)}
        print(json.dumps(report), flush=True)
        ACT(self)

    if not path:
        QApplication.sendEvent(QApplication.instance(), QFileOpenEvent(sys.argv[1]))
    self.document.set_value("name", "Edited")
    self.document.jobs.start("Study", endless_pool, on_partial=pool_is_busy)

def die_mid_save(self):
    self.recovery.autosave()
    self.recovery._writer.shutdown()
    write = zipfile.ZipFile.writestr

    def write_and_die(archive, *arguments):
        write(archive, *arguments)
        archive.fp.flush()
        os.kill(os.getpid(), signal.SIGKILL)

    zipfile.ZipFile.writestr = write_and_die
    self.files.save()

def close_mid_run(self):
    dialogs.ask = lambda parent, text, first, *others, **more: first
    self.close()

ACT = globals()[sys.argv[2]]
window.Window.begin = begin_and_act
sys.exit(app.main(sys.argv[1] if ACT is die_mid_save else None))
"""


@pytest.fixture
def launch(qtbot, tmp_path, monkeypatch):
    save(path := tmp_path / "plant.h2p", Saved(plant()))
    monkeypatch.setattr(preferences, "data_folder", lambda: tmp_path / "home" / "h2desk")
    folders = dict.fromkeys(("XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(tmp_path / "home"))
    environment = {**os.environ, **folders, "PYTHONPATH": str(Path(__file__).parents[1])}

    def launch(act):
        command = [sys.executable, "-c", PROGRAM, str(path), act]
        # Returns only when every process that inherited the pipes has ended.
        ended = subprocess.run(command, env=environment, capture_output=True, timeout=120)
        assert b"Traceback" not in ended.stderr, ended.stderr.decode()
        report = json.loads(ended.stdout)
        assert len(report["pids"]) >= 2 and report["file"] == str(path)
        qtbot.waitUntil(lambda: all(map(is_gone, report["pids"])))
        assert report["loaded"] == [], "the start page must not wait for these"
        return ended.returncode, path

    return launch


def test_killed_mid_save_it_leaves_the_file_a_copy_and_no_process(launch, make_window, dialogs):
    code, path = launch("die_mid_save")
    assert code == -9 and load(path).project.name == "New project"
    dialogs.answers = ["Recover"]
    (window := make_window()).recovery.offer(window)
    assert (window.document.path, window.document.is_modified) == (path, True)
    assert window.files.save() and load(path).project.name == "Edited"
    assert not list((preferences.data_folder() / "recovery").iterdir())


def test_closed_mid_run_it_saves_and_leaves_no_process(launch):
    code, path = launch("close_mid_run")
    assert code == 0 and load(path).project.name == "Edited"
    assert not list(preferences.data_folder().glob("recovery/*"))
