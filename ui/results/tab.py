"""What the tabs of the results share."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

from PySide6.QtWidgets import QButtonGroup, QRadioButton, QWidget

from h2desk.results.metrics import METRICS, headline_keys, meaning

from ..kit.layout import row
from ..kit.text import Headline
from ..page import Page

if TYPE_CHECKING:
    from h2desk.results.result import Result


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


def headlines(result: "Result", *keys: str) -> list[Headline]:
    """Tiles for those of these figures that the result has. One that is undefined says why."""
    values, found = result.figures(), []
    for key in filter(values.__contains__, keys):
        metric, value = METRICS[key], values[key]
        shown, unit = ("Not defined", "") if value is None else (value, metric.unit)
        help = meaning(result.appraisal, key)
        found.append(Headline(metric.title, shown, unit, metric.decimals, help))
    return found


def leading_keys(result: "Result") -> list[str]:
    """The figures to read first. With no price on the hydrogen, NPV and IRR say nothing."""
    telling = headline_keys(result.appraisal)
    returns = ["added_npv_eur" if "added_npv_eur" in telling else "npv_eur", "irr"]
    if not result.settlement.eur("hydrogen_sales").any():
        returns = ["break_even_eur_per_kg"]
    costs = ["lcoh_eur_per_kg", "lcoh_adjusted_eur_per_kg"]
    if result.problem.project.generators:
        costs.reverse()
    return [key for key in (*costs, *returns, "capex_eur") if key in telling]


def leading_note(result: "Result") -> str:
    """Why the adjusted LCOH comes first, where it does."""
    if not result.problem.project.generators:
        return ""
    return (
        "Read the adjusted LCOH as the cost of the hydrogen. The plain LCOH nets all power sales "
        "of the own generators, so it can even be negative."
    )


def span_text(result: "Result") -> str:
    calendar = result.problem.calendar
    first, last = calendar.local_time(0), calendar.local_time(len(calendar) - 1)
    if result.problem.project.timeline.days is not None:
        return f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"
    return str(first.year) if first.year == last.year else f"{first.year} to {last.year}"
