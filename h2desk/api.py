"""The scripting API. `h2desk` exports these names; all other modules are internal."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from h2desk import saved
from h2desk.errors import InputError
from h2desk.project.file import read_project
from h2desk.project.model import BASE, Project
from h2desk.project.paths import with_settings
from h2desk.results import run as running
from h2desk.results.result import Result
from h2desk.studies.sweep import sweep

__all__ = ["export", "load", "run", "save", "sweep"]


def load(path: str | Path, values: Mapping[str, Any] | None = None) -> Project:
    """The project in a file, with `values` changed by input path."""
    return with_settings(read_project(path)[0], values or {})


def run(project: Project, values: Mapping[str, Any] | None = None, scenario: str = BASE) -> Result:
    """Dispatch and appraise. The result has `figures()`, `notes` and `to_frame()`."""
    return running.run(with_settings(project, values or {}), scenario)


def save(what: Project | Result, path: str | Path) -> None:
    """Write a project file: of a project alone, or of a result with its project."""
    whole = saved.Saved(what.project, what) if isinstance(what, Result) else saved.Saved(what)
    saved.save(path, whole)


def export(result: Result, path: str | Path) -> None:
    """Write the workbook (.xlsx) or the dispatch (.csv)."""
    from h2desk.reports.csv import write_csv
    from h2desk.reports.workbook import write_workbook

    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise InputError(
            f"{path}: end the name in .xlsx for the workbook or .csv for the dispatch."
        )
    if suffix == ".csv":
        write_csv(path, result)
    else:
        write_workbook(path, result)
