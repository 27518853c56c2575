"""The frame that the dialogs of the Data page share."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from h2desk.errors import InputError

from ..document import Document
from ..kit.text import Banner
from .destination import Destination


class SaveBar(QWidget):
    """The last problem, over the destination and the button that saves."""

    def __init__(self, verb: str) -> None:
        super().__init__()
        self.problem, self.destination = Banner("error"), Destination()
        self.button = QPushButton(verb, autoDefault=False)
        self.button.setProperty("role", "primary")
        self.row = QHBoxLayout()
        self.row.addWidget(self.destination, 1)
        self.row.addWidget(self.button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.problem)
        column.addLayout(self.row)


class DataDialog(QDialog):
    """Closes once `save` has succeeded; a refusal shows above the buttons."""

    stored = Signal(str)

    def __init__(self, document: Document, parent: QWidget, title: str, bar: SaveBar) -> None:
        super().__init__(parent)
        self.document, self.bar = document, bar
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        cancel = QPushButton("Cancel", autoDefault=False)
        cancel.clicked.connect(self.reject)
        bar.row.addWidget(cancel)
        bar.button.clicked.connect(self._try_saving)
        self.column = QVBoxLayout(self)
        self.column.addWidget(bar)

    def save(self) -> None:
        raise NotImplementedError

    def _try_saving(self) -> None:
        try:
            self.save()
        except InputError as error:
            self.bar.problem.set_text(str(error))
        else:
            self.accept()
