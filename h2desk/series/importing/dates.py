"""From the dates as written to days since 1970, settling whether day or month comes first."""

from datetime import date

import numpy as np

from h2desk.common import Ints
from h2desk.errors import InputError
from h2desk.series.importing.answers import Findings
from h2desk.series.importing.stamps import DateParts

_EPOCH = date(1970, 1, 1).toordinal()
_INVALID = -(10**9)


def day_numbers(dates: list[DateParts], index: Ints, lines: Ints, findings: Findings) -> Ints:
    """The day of each row, given its place `index` in `dates`."""
    used, index = np.unique(index, return_inverse=True)
    dates = [dates[place] for place in used]
    days = _settle_order(dates, findings)
    if (days == _INVALID).any():
        row = int(np.argmax(days[index] == _INVALID))
        order = {True: " with the day first", False: " with the month first", None: ""}
        raise InputError(
            f"Row {lines[row]}: '{dates[index[row]].text}' is not a date between 1900 and 2200"
            f"{order[findings.detected.get('day_first')]}. Correct it."
        )
    if len(used) > 1 and all(d.day == 1 and d.year < 32 and not d.open for d in dates):
        findings.notes.append(f"'{dates[0].text}' was read with a year of two digits.")
    if not _ordered(days):
        mended = np.array(
            [_day(d.year, d.day, d.month) if max(d.day, d.month) <= 12 else 0 for d in dates]
        )
        mended = np.where(mended == 0, days, mended)
        if len(days) > 12 and _ordered(mended):
            findings.notes.append(
                "Day and month were swapped in the dates up to the 12th, as a spreadsheet does "
                "with foreign dates. They were swapped back, which puts all rows in order."
            )
            days = mended
    return days[index]


def _ordered(days: Ints) -> bool:
    return bool((np.diff(days) >= 0).all() or (np.diff(days) <= 0).all())


def _day(year: int, month: int, day: int) -> int:
    year += 0 if year >= 100 else 2000 if year < 80 else 1900
    try:
        return date(year, month, day).toordinal() - _EPOCH if 1900 <= year <= 2200 else _INVALID
    except ValueError:
        return _INVALID


def _settle_order(dates: list[DateParts], findings: Findings) -> Ints:
    day_first = np.array([_day(d.year, d.month, d.day) for d in dates])
    is_open = np.array([d.open for d in dates])
    if not is_open.any():
        return day_first
    month_first = np.where(is_open, [_day(d.year, d.day, d.month) for d in dates], day_first)
    options = {True: day_first, False: month_first}
    faults = {key: int((days == _INVALID).sum()) for key, days in options.items()}
    # The likelier reading has fewer impossible dates, and then the shorter span.
    likely = min(options, key=lambda key: (faults[key], np.ptp(options[key])))
    answer, example = findings.answers.day_first, dates[-1].text
    if answer is None and all(d.open and d.year < 100 for d in dates):
        year_first = np.array([_day(d.day, d.month, d.year) for d in dates])
        if year_first.min() > _INVALID and np.ptp(year_first) < np.ptp(options[likely]):
            findings.notes.append(f"Dates such as '{example}' were read with the year first.")
            return year_first
    if answer is None and faults[True] == faults[False] and (day_first != month_first).any():
        example = dates[int(np.argmax(day_first != month_first))].text
        if "." in example and likely:
            findings.notes.append(f"Dates such as '{example}' were read with the day first.")
        else:
            findings.ask("day_first", f"In '{example}', does the day or the month come first?")
    findings.detected["day_first"] = likely if answer is None else answer
    return options[findings.detected["day_first"]]
