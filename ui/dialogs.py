"""Message boxes and file dialogs. Their text is always plain."""

import re
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from .preferences import settings

CANCEL = "Cancel"


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "h2desk", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def tell(parent: QWidget | None, text: str, details: str = "") -> None:
    """Show a problem. `details` are folded away."""
    box = _box(parent, QMessageBox.Icon.Warning, text)
    box.setStandardButtons(QMessageBox.StandardButton.Ok)
    box.setDetailedText(details)
    box.exec()
    box.deleteLater()


def ask(parent: QWidget | None, text: str, *answers: str, escape: str = CANCEL) -> str:
    """The answer that the user picks. The first is the default; `escape` is added last."""
    box = _box(parent, QMessageBox.Icon.Question, text)
    buttons = {one: box.addButton(one, QMessageBox.ButtonRole.AcceptRole) for one in answers}
    box.setDefaultButton(buttons[answers[0]])
    box.setEscapeButton(box.addButton(escape, QMessageBox.ButtonRole.RejectRole))
    box.exec()
    box.deleteLater()
    return next((one for one, button in buttons.items() if button is box.clickedButton()), escape)


def _folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(str(settings().value("folder", documents)))


def _chosen(name: str) -> Path | None:
    if not name:
        return None
    settings().setValue("folder", str(Path(name).parent))
    return Path(name)


def path_to_open(parent: QWidget | None, title: str, filters: str) -> Path | None:
    return _chosen(QFileDialog.getOpenFileName(parent, title, str(_folder()), filters)[0])


def path_to_save(
    parent: QWidget | None, title: str, stem: str, kind: str, suffix: str
) -> Path | None:
    """A path that ends in `suffix`, such as ``.xlsx``. `stem` is the name proposed."""
    stem = re.sub(r'[\\/:*?"<>|\x00-\x1f]+', " ", stem)[:80].strip(" .") or "project"
    proposed = str(_folder() / f"{stem}{suffix}")
    path = _chosen(QFileDialog.getSaveFileName(parent, title, proposed, f"{kind} (*{suffix})")[0])
    if path is None or path.suffix.lower() == suffix:
        return path
    path = path.with_name(path.name + suffix)
    if path.exists() and ask(parent, f"{path.name} exists. Replace it?", "Replace") == CANCEL:
        return None
    return path
