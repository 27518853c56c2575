"""The app's icon, and line icons in the colours of the theme."""

from importlib.resources import files

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from .kit.theme import colour


def _pixmap(name: str, pixels: int, ink: str = "text") -> QPixmap:
    drawing = (files("h2desk.resources") / "icons" / f"{name}.svg").read_text()
    pixmap = QPixmap(QSize(pixels, pixels))
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(drawing.replace("currentColor", colour(ink).name()).encode()).render(painter)
    return pixmap


def icon(name: str, ink: str = "muted") -> QIcon:
    """Ask again after the theme has changed."""
    drawn = QIcon()
    inks = {QIcon.Mode.Normal: ink, QIcon.Mode.Selected: "accent", QIcon.Mode.Disabled: "disabled"}
    for mode, mode_ink in inks.items():
        drawn.addPixmap(_pixmap(name, 72, mode_ink), mode)
    return drawn


def app_icon() -> QIcon:
    drawn = QIcon()
    for pixels in (32, 64, 256):
        drawn.addPixmap(_pixmap("h2desk", pixels))
    return drawn
