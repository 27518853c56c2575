"""The proxy rows of the download dialog. They belong to the computer, so not to any project."""

from PySide6.QtWidgets import QCheckBox, QLabel, QLineEdit, QWidget

from h2desk.series.downloads.network import Proxy

from ..kit import layout
from ..kit.text import label
from ..preferences import settings

_KEYS = ("proxy/address", "proxy/user", "secrets/proxy")


def remember_box() -> QCheckBox:
    box = QCheckBox("Remember")
    box.setToolTip("Kept unencrypted in your settings, never in a project file.")
    return box


class ProxyForm(QWidget):
    def __init__(self, title_pixels: int) -> None:
        super().__init__()
        self.address = QLineEdit(placeholderText="As the system; or enter host:port")
        self.user = QLineEdit(placeholderText="User name, if it asks")
        self.password = QLineEdit(placeholderText="Password", echoMode=QLineEdit.EchoMode.Password)
        self.password.setAccessibleName("Proxy password")
        self.remember = remember_box()

        def title(text: str, buddy: QWidget) -> QLabel:
            widget = label(text)
            widget.setFixedWidth(title_pixels)
            widget.setBuddy(buddy)
            return widget

        self._sign_in = layout.holder(
            layout.row(title("Proxy sign-in", self.user), self.user, self.password, self.remember)
        )
        self.setLayout(
            layout.column(layout.row(title("Proxy", self.address), self.address), self._sign_in)
        )
        for key, line in zip(_KEYS, (self.address, self.user, self.password), strict=True):
            line.setText(str(settings().value(key, "")))
        self.remember.setChecked(bool(self.password.text()))
        self.address.textChanged.connect(self._follow_address)
        self._follow_address()

    def _follow_address(self) -> None:
        self._sign_in.setVisible(bool(self.address.text().strip()))

    def commit(self) -> Proxy | None:
        """The proxy entered, which is kept for the next download. Raises `InputError`."""
        if not self.address.text().strip():
            for key in _KEYS:
                settings().remove(key)
            return None
        proxy = Proxy.parse(self.address.text(), self.user.text(), self.password.text())
        kept = proxy.address, proxy.user, proxy.password if self.remember.isChecked() else ""
        for key, value in zip(_KEYS, kept, strict=True):
            settings().setValue(key, value)
        return proxy
