"""Exports as jobs, so that only the child process loads the libraries they need."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from h2desk.common import Progress

if TYPE_CHECKING:
    from h2desk.results.result import Result


def export(path: Path, result: "Result", studies: dict[str, Any], progress: Progress) -> None:
    """Write the dispatch as CSV, or the whole workbook, as the suffix of `path` says."""
    if path.suffix.lower() == ".csv":
        from h2desk.reports.csv import write_csv

        write_csv(path, result)
    else:
        from h2desk.reports.workbook import write_workbook

        write_workbook(path, result, studies, progress)
