"""The start page: examples, a new project, and recent files."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from h2desk.examples import examples

from .files import Files
from .icons import app_icon
from .kit.text import escaped, label
from .preferences import recent_files

_SIDE_PIXELS = 280
_MOST_RECENT = 5


class Tile(QPushButton):
    """A large button with a title and a line that explains it."""

    def __init__(self, title: str, text: str, act: Callable[[], object]) -> None:
        super().__init__(autoDefault=True)
        self.setProperty("role", "tile")
        self.setAccessibleName(title)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(14, 10, 14, 10)
        self._column.setSpacing(3)
        self._column.addWidget(label(title, "heading", wrap=True))
        self._column.addWidget(label(text, "muted", wrap=True))
        self._column.addStretch()
        self.clicked.connect(lambda: act())

    def sizeHint(self) -> QSize:
        return self._column.minimumSize()

    minimumSizeHint = sizeHint


class StartPage(QScrollArea):
    def __init__(self, files: Files) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._files = files
        self.recent: list[Tile] = []
        self.examples = {
            name: Tile(title, summary, partial(files.new, name))
            for name, (title, summary) in examples().items()
        }
        self.new = Tile("New project", "A small plant to make your own", files.new)
        self.open = Tile("Open a project…", "Or drop an .h2p file here", files.open)
        self._no_recent = label("Projects that you save appear here.", "muted", wrap=True)
        self._side = QVBoxLayout()
        for widget in (label("Your projects", "heading"), self.new, self.open):
            self._side.addWidget(widget)
        self._side.addSpacing(12)
        self._side.addWidget(label("Recent", "heading"))
        self._side.addWidget(self._no_recent)
        self._side.addStretch(1)
        grid = QGridLayout()
        for place, tile in enumerate(self.examples.values()):
            grid.addWidget(tile, *divmod(place, 2))
        main = QVBoxLayout()
        main.addWidget(label("Start from an example", "heading"))
        main.addLayout(grid)
        advice = (
            "Open one and press Run for its levelised cost. The examples carry synthetic prices "
            "and weather: drop your own file on the window to use real ones."
        )
        main.addWidget(label(advice, "muted", wrap=True))
        main.addStretch(1)
        content = QWidget(maximumWidth=1120)
        page = QGridLayout(content)
        page.setContentsMargins(32, 40, 32, 16)
        page.setHorizontalSpacing(36)
        page.setVerticalSpacing(28)
        page.addLayout(self._masthead(), 0, 0, 1, 2)
        page.addLayout(main, 1, 0)
        page.addLayout(self._side, 1, 1)
        for layout in (main, grid, self._side):
            layout.setSpacing(10)
        page.setColumnStretch(0, 1)
        page.setRowStretch(1, 1)
        page.setColumnMinimumWidth(1, _SIDE_PIXELS)
        self.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.setWidget(content)

    def showEvent(self, event: QShowEvent) -> None:
        for tile in self.recent:
            tile.hide()
            tile.deleteLater()
        self.recent = []
        for path in recent_files()[:_MOST_RECENT]:
            name, folder = (
                self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, _SIDE_PIXELS - 60)
                for text in (path.stem, str(path.parent))
            )
            self.recent.append(tile := Tile(name, folder, partial(self._files.open, path)))
            tile.setToolTip(escaped(str(path)))
            self._side.insertWidget(self._side.count() - 1, tile)
        self._no_recent.setVisible(not self.recent)

    def _masthead(self) -> QHBoxLayout:
        picture = QLabel(pixmap=app_icon().pixmap(QSize(64, 64), self.devicePixelRatio()))
        names = QVBoxLayout()
        names.setSpacing(0)
        names.addStretch()
        names.addWidget(label("h2desk", "title"))
        names.addWidget(label("Dispatch, cost and returns of green-hydrogen plants", "muted"))
        names.addStretch()
        row = QHBoxLayout()
        row.setSpacing(14)
        row.addWidget(picture)
        row.addLayout(names, 1)
        return row
