"""A project file with its last results."""

import json
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np

from h2desk.components.schedule import Schedule
from h2desk.errors import H2deskError
from h2desk.project.file import MOST_JSON_BYTES, read_project, write_project
from h2desk.project.model import Project
from h2desk.results.keys import dispatch_key
from h2desk.results.result import Result
from h2desk.results.run import evaluate

_RUN, _STUDIES = "run.json", "studies.json"
_UNREADABLE = (H2deskError, KeyError, ValueError, TypeError, AttributeError, RecursionError)
_FORMAT_1_ARRAYS = {
    "state": "electrolyser.state",
    "stack_mw": "electrolyser.stack_mw",
    "idle_mw": "electrolyser.idle_mw",
    "production_kg_per_hour": "electrolyser.kg_per_hour",
    "degradation": "electrolyser.degradation",
    "compressor_mw": "compressor.mw",
    "level_kg": "storage.level_kg",
    "claimed_mwh": "certification.matched_mwh",
}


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
        run = {
            "scenario": saved.result.scenario,
            "inputs": dispatch_key(saved.project, saved.result.scenario),
        }
        attachments[_RUN] = json.dumps(
            {**run, "schedule": _packed(saved.result.schedule, attachments)}, indent=1
        ).encode()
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
            if run["inputs"] != dispatch_key(project, run["scenario"]):
                raise ValueError("the inputs were changed outside h2desk")
            result = evaluate(project, _unpacked(run["schedule"], attachments), run["scenario"])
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


def _packed(schedule: Schedule, attachments: dict[str, bytes]) -> dict[str, Any]:
    """The schedule as JSON. Each array becomes an attachment, and its name stands in its place."""

    def pack(name: str, value: Any) -> Any:
        if isinstance(value, dict):
            return {key: pack(f"{name}.{key}", part) for key, part in value.items()}
        if isinstance(value, np.ndarray):
            attachments[f"{name}.f64"] = value.astype("<f8").tobytes()
            return f"{name}.f64"
        return value

    return {f.name: pack(f.name, getattr(schedule, f.name)) for f in fields(schedule)}


def _unpacked(packed: dict[str, Any], attachments: dict[str, bytes]) -> Schedule:
    def unpack(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: unpack(part) for key, part in value.items()}
        if isinstance(value, str):
            return np.frombuffer(attachments[value], "<f8")
        return value if value is None or isinstance(value, bool) else float(value)

    if "arrays" not in packed:
        packed = _from_format_1(packed)
    texts = {"method": str(packed["method"]), "notes": tuple(map(str, packed["notes"]))}
    values = {name: unpack(value) for name, value in packed.items() if name not in texts}
    schedule = Schedule(**{**values, **texts})
    return schedule.with_arrays({"electrolyser.state": schedule.state.astype(np.int64)})


def _from_format_1(packed: dict[str, Any]) -> dict[str, Any]:
    """Format 1 had a field for each array."""
    rest = dict(packed)
    arrays = {new: rest.pop(old) for old, new in _FORMAT_1_ARRAYS.items()}
    for old, new in (("delivered_kg_per_hour", "kg_per_hour"), ("curtailed_mw", "curtailed_mw")):
        arrays |= {f"{path}.{new}": member for path, member in rest.pop(old).items()}
    return {
        **rest,
        "arrays": {name: member for name, member in arrays.items() if member},
        "from_release_1": True,
    }
