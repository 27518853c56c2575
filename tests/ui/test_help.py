import re
import tomllib
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtTest import QTest

from h2desk.ui.about import LIBRARIES
from h2desk.ui.help import manual_folder
from support.window import plant


def test_f1_opens_the_topic_of_the_page_and_links_lead_on(make_window):
    window = make_window(plant())
    window.document.go_to("results")
    QTest.keyClick(window, Qt.Key.Key_F1)
    manual = window.dialog
    assert manual.isVisible() and manual.topic == "results"
    manual.browser.anchorClicked.emit(QUrl("first-project.md#shortcuts"))
    assert "Your first project" in manual.browser.toPlainText()
    assert manual.browser.verticalScrollBar().value() > 0
    pictures = re.findall(
        r"\((images/.+?)\)", (manual_folder() / "first-project.md").read_text("utf-8")
    )
    assert pictures and all(manual.browser.loadResource(2, name).width() for name in pictures)


def test_about_gives_the_licence_of_every_dependency(make_window):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    needed = {re.match(r"[\w-]+", line)[0] for line in project["dependencies"]}
    assert needed <= {name.replace("_", "-") for name in LIBRARIES}
    window = make_window()
    window.menus.actions["about"].trigger()
    about = window.dialog
    for words in ("GNU LESSER GENERAL", "11. Patents.", "HarfBuzz", "XSVG"):
        assert words in about.licence.toPlainText()
    about.libraries.setCurrentItem(
        about.libraries.findItems("pydantic", Qt.MatchFlag.MatchExactly)[0]
    )
    assert "Permission is hereby granted" in about.licence.toPlainText()
