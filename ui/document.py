"""The open project, its undo history and its results."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal, SignalInstance
from PySide6.QtGui import QUndoCommand, QUndoStack

from h2desk.errors import H2deskError, InputError
from h2desk.project.model import BASE, Project
from h2desk.project.paths import input_at, with_values

from .jobs.manager import Job, Jobs

if TYPE_CHECKING:
    from h2desk.results.life import Life
    from h2desk.results.result import Result
    from h2desk.results.saved import Saved

RUNNING = "Running"
"""The title of the job that solves the project."""

_KEPT_SCHEDULES = 6
_MOST_STEPS_AT_ONCE = 40_000
"""A longer schedule is evaluated again in the background."""
_CHANGED = "The inputs have changed since this run. Press Run (F5) to update the results."
_UPDATING = "The results are being updated to the new inputs. Press Run (F5) if you cancel that."


class _Edit(QUndoCommand):
    def __init__(self, document: "Document", new: Project, text: str) -> None:
        super().__init__(" ".join(text.split())[:80])
        self._document, self._old, self._new = document, document.project, new

    def redo(self) -> None:
        self._document._set_project(self._new)

    def undo(self) -> None:
        self._document._set_project(self._old)


class Document(QObject):
    project_changed = Signal()
    """The project, or the chosen scenario."""
    result_changed = Signal()
    """The result, or whether it is stale."""
    studies_changed = Signal()
    replaced = Signal()
    """Another project was opened. The three signals above follow."""
    state_changed = Signal()
    """The file, the undo history, or whether a run is going."""
    committing = Signal(object)
    """Editors commit what is being typed, or pass an `InputError` to the function sent along."""
    ran = Signal()
    """A run has given its result."""
    failed = Signal(object)
    navigated = Signal(str)
    announced = Signal(str)
    """A short text for the status bar."""

    def __init__(self, project: Project | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.indexChanged.connect(self.state_changed)
        self.jobs = Jobs(self.report, self)
        self.change: object = None
        """The same object for all the signals of one change, so that a page redraws once."""
        self._run: Job | None = None
        self._update: Job | None = None
        self._reset(project or Project(), None)

    def _reset(self, project: Project, path: Path | None) -> None:
        self.project, self.path, self.scenario = project, path, BASE
        self.result: Result | None = None
        self.stale_text = ""
        """Why the result is not that of the inputs. Empty while it is."""
        self.run_problem = ""
        """Why the last run gave no result, until there is one for the inputs as they stand."""
        self.study_results: dict[str, Any] = {}
        self._current: Result | None = None
        self._schedules: dict[str, Life] = {}
        self._has_new_results = False

    @property
    def is_stale(self) -> bool:
        return bool(self.stale_text)

    @property
    def is_modified(self) -> bool:
        return self._has_new_results or not self.undo_stack.isClean()

    @property
    def is_running(self) -> bool:
        return bool(self._run and self._run.is_active)

    def open(self, saved: "Saved", path: Path | None = None) -> None:
        """Start afresh with another project."""
        self.jobs.cancel()
        self._reset(saved.project, path)
        self.study_results = dict(saved.study_results)
        if saved.result:
            self.scenario = saved.result.scenario
            self._take(saved.result)
        self.undo_stack.clear()
        self._send(self.replaced, self.project_changed, self.result_changed, self.studies_changed)
        self.state_changed.emit()

    def saved(self) -> "Saved":
        """What goes into the project file. Saving leaves out a schedule that no longer fits."""
        from h2desk.results.saved import Saved

        return Saved(self.project, self._current or self.result, dict(self.study_results))

    def mark_saved(self, path: Path) -> None:
        self.path, self._has_new_results = path, False
        self.undo_stack.setClean()
        self.state_changed.emit()

    def mark_modified(self) -> None:
        """There is something to save that is not an edit."""
        self._has_new_results = True
        self.state_changed.emit()

    def edit(self, project: Project, text: str) -> None:
        """Change the project in one step that can be undone. `text` follows "Undo"."""
        if project != self.project:
            self.undo_stack.push(_Edit(self, project, text))

    def set_value(self, path: str, value: Any) -> None:
        """Change one input, or raise `InputError`."""
        self.set_values({path: value}, f"change {input_at(self.project, path).title}")

    def set_values(self, values: Mapping[str, Any], text: str) -> None:
        self.edit(with_values(self.project, values), text)

    def set_scenario(self, scenario: str) -> None:
        """Choose the scenario that is run and shown."""
        if scenario != self.scenario:
            self.scenario = scenario
            self._set_project(self.project)

    def set_study_result(self, study_id: str, value: Any) -> None:
        """Keep a study's results with the project. None drops them."""
        kept = {**self.study_results, study_id: value}
        self.study_results = {key: one for key, one in kept.items() if one is not None}
        self.mark_modified()
        self.studies_changed.emit()

    def commit_edits(self) -> bool:
        """Take in what is still being typed. Reports a refused value and returns False."""
        if errors := self.refused_edits():
            self.report(errors[0])
        return not errors

    def refused_edits(self) -> list[InputError]:
        """Take in what is still being typed, and list what could not be."""
        errors: list[InputError] = []
        self.committing.emit(errors.append)
        return errors

    def report(self, error: BaseException) -> None:
        """Show an error: a plain one as it stands, at its field; any other as unexpected."""
        self.failed.emit(error)

    def go_to(self, target: str) -> None:
        """Show a page by name, such as ``results``, or the input at a path."""
        self.navigated.emit(target)

    def run(self, *, then: Callable[[], None] | None = None) -> None:
        """Solve the chosen scenario in the background. `then` follows if it succeeds."""
        from h2desk.results.run import run

        if not self.commit_edits():
            return
        if self._run:
            self._run.cancel()
        self.run_problem = ""
        self._run = self.jobs.start(
            RUNNING, run, self.project, self.scenario,
            on_done=partial(self._solved, then), on_failed=self._run_failed,
        )  # fmt: skip
        self._run.ended.connect(self.state_changed)
        self.state_changed.emit()

    def show_result(self, result: "Result", label: str = "") -> None:
        """Show a result from elsewhere, such as the case of a study that `label` names."""
        if (result.project, result.scenario) == (self.project, self.scenario):
            self._take(result)
            self.mark_modified()
        else:
            self._remember(result)
            self.result = result
            self.stale_text = (
                f"These are the results of {label or 'another case'}, not of the inputs as they "
                "stand. Press Run (F5) to return to those."
            )
        self.result_changed.emit()
        self.go_to("results")

    def set_run_problem(self, text: str) -> None:
        self.run_problem = text
        self.state_changed.emit()

    def _run_failed(self, error: Exception) -> None:
        if isinstance(error, H2deskError):
            self.set_run_problem(str(error))
        self.report(error)

    def _solved(self, then: Callable[[], None] | None, result: "Result") -> None:
        if (result.project, result.scenario) == (self.project, self.scenario):
            self._take(result)
        else:  # edited meanwhile
            self._remember(result)
            self.result = result
            self._follow_inputs()
        self.mark_modified()
        self.result_changed.emit()
        self.ran.emit()
        if then:
            then()

    def _remember(self, result: "Result") -> None:
        from h2desk.results.keys import dispatch_key

        key = dispatch_key(result.project, result.scenario)
        self._schedules.pop(key, None)
        self._schedules[key] = result.life
        self._schedules = dict(list(self._schedules.items())[-_KEPT_SCHEDULES:])

    def _set_project(self, project: Project) -> None:
        self.project = project
        if self.scenario not in project.scenario_titles:
            self.scenario = BASE
        if self.result:
            self._follow_inputs()
            self._send(self.project_changed, self.result_changed)
        else:
            self._send(self.project_changed)

    def _send(self, *signals: SignalInstance) -> None:
        self.change = object()
        for signal in signals:
            signal.emit()
        self.change = None

    def _follow_inputs(self) -> None:
        """Bring the result up to date if that needs no solving. Otherwise mark it stale."""
        from h2desk.results.keys import dispatch_key
        from h2desk.results.run import evaluate

        self._current, self.stale_text = None, _CHANGED
        try:
            schedule = self._schedules.get(dispatch_key(self.project, self.scenario))
            if schedule and schedule.steps <= _MOST_STEPS_AT_ONCE:
                self._take(evaluate(self.project, schedule, self.scenario))
            elif schedule:
                self.stale_text = _UPDATING
                self._update_in_background(schedule)
        except Exception as error:  # the edit itself stands, so the undo history stays whole
            self._take(error)

    def _update_in_background(self, schedule: "Life") -> None:
        from h2desk.results.run import evaluate

        if self._update and self._update.is_active:
            return  # it looks at the inputs again when it ends
        project, scenario = self.project, self.scenario

        def ended(outcome: "Result | Exception") -> None:
            if self.project is project and self.scenario == scenario:
                self._take(outcome)
            else:
                self._follow_inputs()
            self.result_changed.emit()

        self._update = self.jobs.start(
            "Updating the results", evaluate, project, schedule, scenario,
            on_done=ended, on_failed=ended,
        )  # fmt: skip

    def _take(self, outcome: "Result | Exception") -> None:
        """Adopt the result of the inputs as they stand, or the reason why there is none."""
        if isinstance(outcome, H2deskError):
            self.stale_text = f"These results are of earlier inputs. {outcome}"
        elif isinstance(outcome, Exception):
            self.report(outcome)
        else:
            self._remember(outcome)
            self.result = self._current = outcome
            self.stale_text = self.run_problem = ""
