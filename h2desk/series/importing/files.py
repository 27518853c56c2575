"""Opening a file of any supported format as sheets of text cells."""

import gzip
import io
import json
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

from h2desk.errors import InputError
from h2desk.series.importing import entsoe, limits
from h2desk.series.importing.text import Rows, decode, split_rows, unpack_single_column


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Rows
    separator: str = ""


def read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError("There is no such file. Check its name and folder.")
        limits.check_bytes(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.") from None


def open_sheets(data: bytes, name: str = "", packed: bool = False) -> list[Sheet]:
    """The format is told from the content, since downloads come with any file name."""
    limits.check_bytes(len(data))
    if data.startswith((b"PK\x03\x04", b"\x1f\x8b")):
        try:
            return _unpack(data, name, packed)
        except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError):
            raise InputError(
                "The archive or workbook is damaged or has a password. Save or download it again."
            ) from None
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "This is an old-style (.xls) or password-protected workbook. Save it as xlsx or CSV."
        )
    text = decode(data)
    first = text[:1000].lstrip()[:1]
    if not text.strip():
        raise InputError("There is nothing in it.")
    if first == "<":
        return [Sheet(name, entsoe.price_rows(text), ",")]
    if first in ("{", "[") and text.rstrip()[-1] in "}]":
        return [Sheet(name, _json_rows(text), ",")]
    return [Sheet(name, *unpack_single_column(*split_rows(text)))]


def _unpack(data: bytes, name: str, packed: bool) -> list[Sheet]:
    if data.startswith(b"\x1f\x8b") and not packed:
        inner = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.LARGEST_BYTES + 1)
        limits.check_bytes(len(inner), "Unpacked, the file is")
        return open_sheets(inner, name, packed=True)
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile never yields more than an entry declares, so the declared sizes are a true bound.
    limits.check_bytes(sum(item.file_size for item in archive.infolist()), "Unpacked, the file is")
    names = [
        item.filename
        for item in archive.infolist()
        if not item.is_dir() and not item.filename.startswith("__MACOSX")
    ]
    if any(member.startswith("xl/") for member in names):
        return _workbook(data)
    if "content.xml" in names:
        raise InputError("This is an OpenDocument file. Save it as xlsx or CSV.")
    if packed:
        raise InputError("This is an archive inside an archive. Unpack it first.")
    sheets, problem = [], InputError("The archive is empty.")
    for member in names:
        if len(names) > 1 and member.lower().endswith((".xlsx", ".xlsm")):
            raise InputError("The archive holds a workbook among other files. Unpack it first.")
        try:
            inner = archive.read(member)
            if len(names) == 1 or not inner.startswith(b"PK"):
                sheets += open_sheets(inner, member, packed=True)
        except InputError as error:
            problem = error
        limits.check_table(sum(len(sheet.rows) for sheet in sheets))
    if not sheets:
        raise problem
    return sheets


def _workbook(data: bytes) -> list[Sheet]:
    import openpyxl

    sheets, cells = [], 0
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # Some declare a wrong size.
                rows: Rows = []
                for row in sheet.iter_rows(values_only=True):
                    rows.append([_cell_text(value) for value in row])
                    cells += len(row)
                    limits.check_table(len(rows), cells)
                sheets.append(Sheet(sheet.title, *unpack_single_column(rows, "")))
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever a damaged part makes its parsers raise.
        raise InputError("The workbook is damaged. Open it in Excel and save it again.") from None
    return sheets


def _cell_text(value: Any) -> str:
    if isinstance(value, float):
        text = repr(value)
        # A fourth decimal keeps 1.234 from looking like a thousand.
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(value, datetime):
        if value.year < 1901:  # A time of day, where 24:00 has become the next day.
            return f"{value.hour or 24}:{value.minute:02}"
        value += timedelta(milliseconds=500)  # Filled-down times drift by a few milliseconds.
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, time):
        return value.isoformat("seconds")
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return "" if value is None else str(value)


def _json_rows(text: str) -> Rows:
    """The longest table in a JSON document, under title rows that hold its other facts."""
    limits.check_table(0, text.count(","))
    try:
        parts = list(_walk(json.loads(text), ()))
    except (ValueError, RecursionError):
        raise InputError("The JSON is damaged or cut short. Download it again.") from None
    longest = max((len(value) for _, value in parts if isinstance(value, list)), default=0)
    if not longest:
        raise InputError("The JSON holds no list of values.")
    columns: dict[str, list[Any]] = {}
    for path, value in parts:
        if not isinstance(value, list) or len(value) != longest:
            continue
        if all(isinstance(record, dict) for record in value):
            columns |= {key: [record.get(key) for record in value] for key in list(value[0])[:200]}
        else:
            columns[path[-1] if path else "value"] = value
    facts = [
        f"# {path[-2] if path[-1] == 'units' and path[1:] else path[-1]}: {value}"
        for path, value in parts
        if path and not isinstance(value, list)
    ]
    body = [[_cell_text(value) for value in row] for row in zip(*columns.values(), strict=True)]
    return [*([fact] for fact in facts[:150]), list(columns), *body]


def _walk(value: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _walk(inner, (*path, key))
    else:
        yield path, value
