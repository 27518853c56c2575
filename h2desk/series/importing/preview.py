"""A reading with what else the file offers, for a dialog that asks again after each answer."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from h2desk.errors import InputError
from h2desk.series.importing.answers import Answers
from h2desk.series.importing.reader import Reading, Source


@dataclass(frozen=True)
class Preview:
    sheets: list[str]
    columns: list[str]
    reading: Reading | None = None
    problem: str = ""


@lru_cache(maxsize=1)
def _source(origin: Path | str, visit: str) -> Source:
    return Source.from_file(origin) if isinstance(origin, Path) else Source.from_text(origin)


def preview(origin: Path | str, visit: str, answers: Answers) -> Preview:
    """Read a file or pasted text. Calls with the same `visit` parse it only once."""
    sheets, columns = [], []
    try:
        source = _source(origin, visit)
        sheets, columns = source.sheets, source.columns(answers.sheet)
        return Preview(sheets, columns, source.read(answers))
    except InputError as error:
        return Preview(sheets, columns, problem=str(error))
