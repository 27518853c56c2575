"""Numbers as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from h2desk.common import Floats, Ints
from h2desk.errors import InputError
from h2desk.series.importing.answers import Findings

MISSING = frozenset(
    ("", "-", "--", "\u2013", "\u2014", ".", "?", "na", "n/a", "n.a.", "n/e", "nan", "null",
     "none", "#n/a", "#nv", "#n/b", "#n/d", "missing", "\\n")
)  # fmt: skip

_DECORATION = re.compile(r"[\s'\u2019€£$%\"=]|EUR|GBP|USD")
_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)(e[-+]?\d+)?", re.I)
# A mark that cannot be grouping thousands, or the other mark doing so beyond doubt.
_PROOF = r"(?m){0}(?!\d{{3}}(?:[.,]|$))|(?:^[-+]?0?|\d{{4}}){0}|{1}\d{{3}}[.,]"
_PROOFS = {
    "point": re.compile(_PROOF.format(r"\.", ",")),
    "comma": re.compile(_PROOF.format(",", r"\.")),
}
_MARKS = {"point": (".", ","), "comma": (",", ".")}


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in MISSING


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(_bare(cell)))


def _bare(cell: str) -> str:
    text = _DECORATION.sub("", cell)
    if not text.isascii():
        text = re.sub("[\u2212\u2013]", "-", unicodedata.normalize("NFKC", text))
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1]
    return "-" + text[:-1] if text.endswith("-") else text


def rough_numbers(cells: Iterable[str]) -> Floats:
    """The cells that are plain numbers with either decimal mark, for judging a column's size."""
    texts = (_bare(cell).replace(",", ".") for cell in cells)
    return np.array([float(t) for t in texts if t.count(".") < 2 and _NUMBER.fullmatch(t)])


def parse_numbers(
    cells: Sequence[str], lines: Ints, others: Iterable[str], separator: str, findings: Findings
) -> Floats:
    """The values of a column, NaN where missing. `others` are numbers from the other columns."""
    joined = "\n".join(cells)
    plain = not re.search(r"[^-0-9.,\n]", joined) and "-\n" not in joined + "\n"
    texts = cells if plain else ["" if is_missing(cell) else _bare(cell) for cell in cells]
    joined = joined if plain else "\n".join(texts)
    decimal = _decimal_mark(joined, others, separator, findings)
    mark, grouping = _MARKS[decimal]
    if plain and grouping not in joined:
        try:
            values = np.array([float(t or "nan") for t in joined.replace(",", ".").split("\n")])
            if len(values) == len(cells) and not np.isinf(values).any():
                return values
        except ValueError:
            pass
    group = re.escape(grouping)
    valid = re.compile(
        rf"[-+]?(\d*|[1-9]\d{{0,2}}({group}\d{{3}})+)([{mark}]\d*)?(e[-+]?\d+)?", re.I
    )
    values = np.full(len(cells), np.nan)
    for row, text in enumerate(texts):
        if is_missing(cells[row]):
            continue
        if _NUMBER.fullmatch(text) and valid.fullmatch(text):
            values[row] = float(text.replace(grouping, "").replace(",", "."))
        if not np.isfinite(values[row]):
            raise InputError(
                f"Row {lines[row]}: '{cells[row][:40]}' is not a number with a decimal {decimal}. "
                "Correct it, or leave the cell empty to mark a gap."
            )
    return values


def _decimal_mark(joined: str, others: Iterable[str], separator: str, findings: Findings) -> str:
    doubtful = re.search(r"[-\d]*[.,]\d*", joined)
    if not doubtful:
        return "point"
    decimal = findings.answers.decimal or _proven(joined)
    decimal = decimal or _proven("\n".join(_bare(cell) for cell in others if is_number(cell)))
    if not decimal:
        decimal = "comma" if "," in joined else "point"
        if separator != "," or decimal == "comma":
            findings.ask("decimal", f"In '{doubtful[0]}', is the {decimal} the decimal mark?")
    findings.detected["decimal"] = decimal
    return decimal


def _proven(joined: str) -> str | None:
    present = [name for name, marks in _MARKS.items() if marks[0] in joined]
    for name in present:
        if re.search(_PROOFS[name], joined):
            return name
    grouped = re.search(r"([.,])\d{3}\1", joined)
    return None if not grouped else "comma" if grouped[1] == "." else "point"
