"""How the series that a project uses cover its years, and which timeline would suit them."""

from dataclasses import dataclass

from h2desk.errors import InputError
from h2desk.project.model import Project
from h2desk.project.paths import in_scenario, series_inputs
from h2desk.series.align import align, complete_years
from h2desk.series.calendar import Calendar
from h2desk.series.case import named_series

_TIMELINE_YEARS = range(1990, 2101)


@dataclass(frozen=True)
class Coverage:
    remarks: list[str]
    better_years: range | None = None
    """Years that the project's real data cover, if its timeline has others."""


def span_text(years: range | list[int]) -> str:
    first, last = min(years), max(years)
    return str(first) if first == last else f"{first} to {last}"


def coverage(project: Project, scenario: str) -> Coverage:
    try:
        project = in_scenario(project, scenario)
        calendar = Calendar.of(project.timeline)
    except InputError as error:
        return Coverage([str(error)])
    remarks: list[str] = []
    stand_ins: dict[str, list[str]] = {}
    real: dict[str, bool] = {}
    fields = {field.value: field for field in series_inputs(project)}
    for name, field in fields.items():
        try:
            series = named_series(project, field)
            sources = align(name, series, calendar, project.timeline.data_year).source_years
        except InputError as error:
            remarks.append(str(error))
            continue
        moved = [f"{source} for {year}" for year, source in sources.items() if source != year]
        if moved:
            text = ", ".join(moved[:3]) + (f" and {len(moved) - 3} more" if moved[3:] else "")
            stand_ins.setdefault(text, []).append(name)
        if not series.synthetic:
            real[name] = bool(moved)
    for text, names in stand_ins.items():
        remarks.append(f"Other years stand in for {_listed(names)}: {text}.")
    price = project.market.price_series
    profiles = [n for n in fields if n in project.series and project.series[n].kind == "profile"]
    if price in real and (invented := [name for name in profiles if name not in real]):
        remarks.append(
            f"The prices are real, but the weather in {_listed(invented)} is synthetic, so "
            "capture prices mean little. Replace it with the same years' weather."
        )
    leading = price if price in real else next(iter(real), None)
    if leading is None or not real[leading] or project.timeline.data_year is not None:
        return Coverage(remarks)
    years = complete_years(project.series[leading], calendar.timezone)
    years = [year for year in years if year in _TIMELINE_YEARS][-project.timeline.years :]
    return Coverage(remarks, range(years[0], years[-1] + 1) if years else None)


def _listed(names: list[str]) -> str:
    return ", ".join(f"'{name}'" for name in names)
