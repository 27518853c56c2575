"""What the analyst can tell the reader, and what the reader tells and asks in return."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from h2desk.errors import InputError
from h2desk.project.series import KINDS, STEPS_MINUTES, SeriesKind
from h2desk.series.gaps import GAP_RULES, GapRule


@dataclass(frozen=True)
class Answers:
    """Each answer overrides what the reader would detect. None leaves it to the reader."""

    sheet: str | None = None
    column: str | None = None
    kind: SeriesKind | None = None
    unit: str | None = None
    timezone: str | None = None
    day_first: bool | None = None
    decimal: str | None = None
    year: int | None = None
    step_minutes: int | None = None
    rated_power_mw: float | None = None
    eur_per_currency: float | None = None
    gaps: GapRule | None = None


@dataclass(frozen=True)
class Question:
    """Something the file leaves open. `key` names the answer that settles it."""

    key: str
    text: str

    def error(self) -> InputError:
        return InputError(f"{self.text} Answer with {self.key}={_FORMS[self.key][0]}.")


@dataclass
class Findings:
    """What one reading detected, assumed and left open."""

    answers: Answers
    detected: dict[str, Any] = field(default_factory=dict)
    """The value in use for each answer that has a bearing on this file."""
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def ask(self, key: str, text: str) -> None:
        """Record a question. The reading goes on with a stand-in, so that it can be previewed."""
        self.questions.append(Question(key, text))


def _one_of(options: Mapping[str, Any]) -> tuple[str, Callable[[str], Any]]:
    return "|".join(options), lambda text: options[text.lower()]


def _positive(text: str) -> float:
    if not (math.isfinite(number := float(text)) and number > 0):
        raise ValueError(text)
    return number


def _year(text: str) -> int:
    if not 1900 <= int(text) <= 2200:
        raise ValueError(text)
    return int(text)


_FORMS: dict[str, tuple[str, Callable[[str], Any]]] = {
    "sheet": ("NAME", str),
    "column": ("NAME", str),
    "kind": _one_of({kind: kind for kind in KINDS}),
    "unit": ("UNIT (such as EUR/MWh, ct/kWh, kW or m/s)", str),
    "timezone": ("ZONE (such as UTC, Europe/Amsterdam or UTC+1)", str),
    "day_first": _one_of({"true": True, "false": False}),
    "decimal": _one_of({"point": "point", "comma": "comma"}),
    "year": ("YEAR", _year),
    "step_minutes": _one_of({str(step): step for step in STEPS_MINUTES}),
    "rated_power_mw": ("NUMBER (above 0)", _positive),
    "eur_per_currency": ("NUMBER (above 0)", _positive),
    "gaps": _one_of({rule: rule for rule in GAP_RULES}),
}


def parse_answers(pairs: Iterable[str]) -> dict[str, Any]:
    """Keyword arguments for `Answers` from texts such as ``unit=EUR/kWh``."""
    answers = {}
    for pair in pairs:
        key, _, text = (part.strip() for part in pair.partition("="))
        if key not in _FORMS or not text:
            raise InputError(f"'{pair}' is not KEY=VALUE with one of: {', '.join(_FORMS)}.")
        form, convert = _FORMS[key]
        try:
            answers[key] = convert(text)
        except (KeyError, ValueError):
            raise InputError(f"'{pair}' is not a valid answer. Use {key}={form}.") from None
    return answers
