"""Numbers as the user types them: in their locale, never rounded and never guessed."""

import re
from decimal import Decimal

from PySide6.QtCore import QLocale

from h2desk.errors import InputError

_SPACING = re.compile(r"[\s'\u2019]")


def write_number(value: float, grouped: bool = True) -> str:
    """Every digit of a value, so that reading the text gives the value back."""
    locale = QLocale()
    text = format(Decimal(repr(value)).normalize(), ",f" if grouped else "f")
    return text.translate({ord(","): locale.groupSeparator(), ord("."): locale.decimalPoint()})


def read_number(text: str, whole: bool = False) -> float:
    """The number that `text` spells. A thousands separator counts only where one can stand."""
    locale = QLocale()
    point, group = locale.decimalPoint(), locale.groupSeparator()
    marks = {point: ".", group: "_", "\u2212": "-"}
    if group not in ".," or point not in ".,":
        marks = {".": ".", **marks}  # where a point cannot group digits, it is a decimal mark
    plain = _SPACING.sub("_", text.strip()).translate(str.maketrans(marks))
    integer = r"(\d+|[1-9]\d{0,2}(_\d\d)*(_\d{3})+)"
    pattern = rf"[+-]?({integer}(\.\d*)?|\.\d+)([eE][+-]?\d\d?)?"
    if len(plain) > 200 or not re.fullmatch(pattern, plain):
        example = write_number(1250 if whole else 1250.5, grouped=False)
        raise InputError(f"'{text.strip()[:40]}' is not a number here. Write it like {example}.")
    value = float(plain)
    if whole and not value.is_integer():
        raise InputError(f"{text.strip()[:40]} is not a whole number. Leave out the decimals.")
    return int(value) if whole else value


def doubt(text: str) -> str:
    """How a text such as 1,500 was read, if it means something else in other countries."""
    group = QLocale().groupSeparator()
    if group in ".," and re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}[{group}]\d{{3}}", text.strip()):
        return (
            f"Read as {write_number(read_number(text), grouped=False)}. "
            f"For decimals use '{QLocale().decimalPoint()}'."
        )
    return ""
