"""A project file with its last results."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from h2desk.errors import H2deskError
from h2desk.project.file import MOST_JSON_BYTES, read_project, write_project
from h2desk.project.model import Project
from h2desk.results.keys import dispatch_key, release_1_key
from h2desk.results.packing import is_from_release_1, packed, unpacked
from h2desk.results.result import Result
from h2desk.results.run import evaluate

_RUN, _STUDIES = "run.json", "studies.json"
_UNREADABLE = (H2deskError, KeyError, ValueError, TypeError, AttributeError, RecursionError)


@dataclass(frozen=True)
class Saved:
    project: Project
    result: Result | None = None
    study_results: dict[str, Any] = field(default_factory=dict)
    """By the id of each study."""
    notes: tuple[str, ...] = ()
    """What could not be restored on opening."""


def save(path: str | Path, saved: Saved) -> None:
    """A result that no longer matches the inputs is left out."""
    attachments: dict[str, bytes] = {}
    if saved.result is not None and _is_current(saved.result, saved.project):
        result = saved.result
        run = {"scenario": result.scenario, "inputs": dispatch_key(saved.project, result.scenario)}
        attachments[_RUN] = json.dumps(run | packed(result.life, attachments), indent=1).encode()
    if saved.study_results:
        attachments[_STUDIES] = json.dumps(saved.study_results).encode()
    write_project(path, saved.project, attachments)


def load(path: str | Path) -> Saved:
    """The saved schedule is audited and appraised anew, so no figure is taken on trust."""
    project, attachments = read_project(path)
    result, studies, notes = None, {}, []
    try:
        if _RUN in attachments:
            run = _document(attachments[_RUN])
            key = release_1_key if is_from_release_1(run) else dispatch_key
            if run["inputs"] != key(project, run["scenario"]):
                raise ValueError("the inputs were changed outside h2desk")
            result = evaluate(project, unpacked(run, attachments), run["scenario"])
    except _UNREADABLE:
        notes.append("The saved results do not match the inputs. Run the project again.")
    try:
        if _STUDIES in attachments:
            studies = {k: dict(v) for k, v in _document(attachments[_STUDIES]).items()}
    except _UNREADABLE:
        notes.append("The saved study results could not be read. Run the studies again.")
    return Saved(project, result, studies, tuple(notes))


def _is_current(result: Result, project: Project) -> bool:
    try:
        return dispatch_key(project, result.scenario) == dispatch_key(
            result.project, result.scenario
        )
    except H2deskError:
        return False


def _document(data: bytes) -> Any:
    if len(data) > 4 * MOST_JSON_BYTES:
        raise ValueError("too large")
    return json.loads(data)
