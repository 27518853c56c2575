"""What the tabs of the results share."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtWidgets import QButtonGroup, QRadioButton, QWidget

from h2desk.studies.figures import FIGURES

from ..kit.layout import row
from ..kit.text import Headline
from ..page import Page

if TYPE_CHECKING:
    from h2desk.studies.run import Result


class ResultTab(Page):
    follows = ("result_changed",)
    _drawn: "Result | None" = None

    def draw(self, result: "Result") -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        if self.document.result is not self._drawn:
            self.redraw()

    def redraw(self) -> None:
        """For the tab's own controls."""
        self._drawn = self.document.result
        if self._drawn is not None:
            self.draw(self._drawn)


class Switch(QWidget):
    """A choice of a few words."""

    def __init__(self, changed: Callable[[], None], *titles: str) -> None:
        super().__init__()
        self.buttons = {title: QRadioButton(title) for title in titles}
        self.buttons[titles[0]].setChecked(True)
        self._group = QButtonGroup(self)
        for button in self.buttons.values():
            self._group.addButton(button)
        self.was_used = False
        self._group.buttonClicked.connect(self._note_use)
        self._group.buttonClicked.connect(changed)
        self.setLayout(row(*self.buttons.values()))

    def _note_use(self) -> None:
        self.was_used = True

    @property
    def chosen(self) -> str:
        return next(title for title, button in self.buttons.items() if button.isChecked())


class PeriodChoice(Switch):
    def __init__(self, changed: Callable[[], None]) -> None:
        super().__init__(changed, "Yearly", "Monthly")

    def period(self, result: "Result") -> Literal["year", "month"]:
        """Until the user chooses, a single year shows by month."""
        if not self.was_used:
            single = len(result.problem.calendar.years) == 1
            self.buttons["Monthly" if single else "Yearly"].setChecked(True)
        return "year" if self.chosen == "Yearly" else "month"


def money_scale(eur: ArrayLike) -> tuple[float, str]:
    """What to divide amounts by for an axis, and the unit that gives."""
    largest = np.abs(eur).max(initial=0)
    return (1e6, "million EUR") if largest >= 1e6 else (1e3, "thousand EUR")


def headlines(result: "Result", *keys: str) -> list[Headline]:
    """Tiles for those of these figures that the result has. One that is undefined says why."""
    values, answers, found = result.figures(), result.appraisal.answers, []
    for key in filter(values.__contains__, keys):
        figure, value = FIGURES[key], values[key]
        title = "Adjusted LCOH" if key == "lcoh_adjusted_eur_per_kg" else figure.label
        reason = answers[key].reason if key in answers else ""
        if value is None:
            found.append(Headline(title, None, "", help=reason and f"Not defined: {reason}."))
        else:
            help = f"{figure.label}." if title != figure.label else reason
            found.append(Headline(title, value, figure.unit, figure.decimals, help))
    return found


def return_keys(result: "Result") -> tuple[str, ...]:
    """With no price on the hydrogen, NPV and IRR say nothing, and the break-even price does."""
    if result.settlement.eur("hydrogen_sales").any():
        return "npv_eur", "irr"
    return ("break_even_eur_per_kg",)


def span_text(result: "Result") -> str:
    calendar = result.problem.calendar
    first, last = calendar.local_time(0), calendar.local_time(len(calendar) - 1)
    if result.problem.project.timeline.days is not None:
        return f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"
    return str(first.year) if first.year == last.year else f"{first.year} to {last.year}"
