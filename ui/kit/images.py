"""Saving and copying any widget as an image."""

import re
from pathlib import Path

from PySide6.QtCore import QBuffer, QRect, QSize, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication, QFileDialog, QFrame, QMenu, QMessageBox, QToolButton

from h2desk.errors import H2deskError
from h2desk.project.file import replacing

from .text import caveat_of
from .theme import colour

_SCALE = 2


class Picture(QFrame):
    """A card with a small menu, also on a right click, that saves or copies it."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction("Copy image").triggered.connect(self.copy_image)
        self.addAction("Save image…").triggered.connect(self.ask_to_save)
        self.menu_button = QToolButton(self)
        self.menu_button.setText("\N{MIDLINE HORIZONTAL ELLIPSIS}")
        self.menu_button.setAutoRaise(True)
        self.menu_button.setFixedSize(24, 18)
        self.menu_button.setToolTip("Copy or save as an image")
        self.menu_button.setAccessibleName("Copy or save as an image")
        self.menu_button.clicked.connect(self._show_menu)

    def _show_menu(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self.actions())
        menu.popup(self.menu_button.mapToGlobal(self.menu_button.rect().bottomLeft()))

    def image(self) -> QImage:
        """As on screen, at twice the resolution, above the caveat of its page if there is one."""
        caveat, wrap = caveat_of(self), Qt.TextFlag.TextWordWrap
        place = QRect(10, self.height() + 6, self.width() - 20, 0)
        place.setHeight(self.fontMetrics().boundingRect(place, wrap, caveat).height())
        strip = QRect(0, self.height(), self.width(), place.height() + 12 if caveat else 0)
        size = self.size() + QSize(0, strip.height())
        image = QImage(size * _SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_SCALE)
        image.fill(colour("surface"))
        text = self.menu_button.text()
        self.menu_button.setText("")
        self.render(image, renderFlags=QFrame.RenderFlag.DrawChildren)
        self.menu_button.setText(text)
        with QPainter(image) as painter:
            painter.fillRect(strip, colour("warning_fill"))
            painter.setPen(colour("text"))
            painter.setFont(self.font())
            painter.drawText(place, wrap, caveat)
        return image

    def copy_image(self) -> None:
        QApplication.clipboard().setImage(self.image())

    def save_image(self, path: str | Path) -> None:
        buffer = QBuffer()
        self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        with replacing(path) as target:
            target.write(buffer.data().data())

    def ask_to_save(self) -> None:
        name = re.sub(r"\W+", " ", self.accessibleName()).strip() or "chart"
        path, _ = QFileDialog.getSaveFileName(self, "Save image", f"{name}.png", "Images (*.png)")
        if not path:
            return
        try:
            self.save_image(path if path.lower().endswith(".png") else f"{path}.png")
        except H2deskError as error:
            box = QMessageBox(QMessageBox.Icon.Warning, "Save image", str(error), parent=self)
            box.setTextFormat(Qt.TextFormat.PlainText)
            box.exec()
