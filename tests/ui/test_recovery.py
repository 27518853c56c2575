import os

import pytest

from h2desk.saved import Saved, save
from h2desk.ui import preferences, recovery
from support.window import plant


def copies():
    return list((preferences.data_folder() / "recovery").glob("*.h2p"))


@pytest.fixture
def edited(qtbot, make_window, monkeypatch, tmp_path):
    """A window whose edit to a saved file has been autosaved."""
    monkeypatch.setattr(recovery, "AUTOSAVE_SECONDS", 0.01)
    save(tmp_path / "plant.h2p", Saved(plant()))
    window = make_window()
    window.files.open(tmp_path / "plant.h2p")
    with qtbot.waitSignal(window.recovery.warned, check_params_cb=lambda _: bool(copies())):
        window.document.set_value("name", "Edited")
    return window


def test_saving_removes_the_copy(edited):
    edited.files.save()
    assert not list((preferences.data_folder() / "recovery").iterdir())


def test_the_copy_of_an_open_window_is_not_offered(edited, make_window, dialogs):
    other = make_window()
    other.recovery.offer(other)
    other.close()
    assert not dialogs.shown and len(copies()) == 1


@pytest.mark.parametrize(("answer", "left"), [("Later", 1), ("Discard", 0)])
def test_a_copy_is_kept_until_it_is_discarded(edited, make_window, dialogs, answer, left):
    edited.recovery._copy.release()
    dialogs.answers = [answer]
    (other := make_window()).recovery.offer(other)
    other.close()
    assert "changes to plant.h2p" in dialogs.shown[0] and len(copies()) == left


def test_a_copy_older_than_its_file_is_not_saved_over_it(edited, make_window, dialogs):
    edited.recovery._copy.release()
    os.utime(copies()[0], (1e9, 1e9))
    dialogs.answers = ["Recover"]
    (other := make_window()).recovery.offer(other)
    assert (other.document.project.name, other.document.path) == ("Edited", None)
