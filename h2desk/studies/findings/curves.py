"""A sweep as curves with bands, heat maps, and the marginal value of each step."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from h2desk.studies.findings.comparison import MOST_SERIES
from h2desk.studies.findings.evidence import Evidence
from h2desk.studies.findings.parts import Findings, Graph
from h2desk.studies.plan import is_number
from h2desk.studies.statistics import defined
from h2desk.table import Column, Table

Curve = list[float | None]
Bundles = Mapping[str, list[Curve]]
"""For each line's name, its curve in each scenario."""

_MOST_HEAT_MAPS = 12


def curves(evidence: Evidence) -> Findings:
    """The first input runs along the axis. Each combination of the others is a line."""
    first, *others = evidence.plan.study.axes
    paths = [axis.path for axis in others]
    numeric = is_number(evidence.field(first.path)) and all(
        type(value) in (int, float) for value in first.values
    )
    xs: list[Any] = list(first.values)
    xs = sorted(xs) if numeric else xs
    points = {
        key: [row.figure(evidence.figure) for row in rows]
        for key, rows in evidence.grouped([first.path, *paths]).items()
    }
    lines = {
        key: [list(curve) for curve in zip(*(points[x, *key] for x in xs), strict=True)]
        for key in evidence.grouped(paths)
    }
    named = {evidence.brief(paths, key): bundle for key, bundle in lines.items()}
    x, value = evidence.input_column(first.path, xs), evidence.column()
    found = Findings(warnings=_unmoved(evidence))
    if len(named) > MOST_SERIES:
        found.warnings.append(f"The curves show {MOST_SERIES} of {len(named)} combinations.")
        named = dict(list(named.items())[:MOST_SERIES])
    found.graphs.append(banded(value.title, x, value, named, "lines" if numeric else "bars"))
    if others:
        found.graphs += _heat_maps(evidence, xs, lines)
        if len(named) > 6:
            found.graphs.insert(0, found.graphs.pop(1))
    if numeric and len(xs) > 1:
        found.graphs.append(_marginal(x, xs, value, named))
    if 1 < len(evidence.plan.scenarios) <= MOST_SERIES / len(named):
        apart = each_scenario(evidence, named)
        kind: Literal["lines", "bars"] = "lines" if numeric else "bars"
        place = 0 if len(apart) == 2 else len(found.graphs)
        found.graphs.insert(place, banded(f"{value.title} in each scenario", x, value, apart, kind))
    found.tables = [g.table for g in found.graphs if g.kind != "heat" or len(others) == 1]
    found.answers = _extremes(evidence, [first.path, *paths], points)
    if numeric and len(xs) > 3 and not others and evidence.is_complete:
        found.answers += _jump(evidence, first.path, xs, [mean(points[x,]) for x in xs])
    return found


def each_scenario(evidence: Evidence, bundles: Bundles) -> Bundles:
    titles = list(map(evidence.scenario_title, evidence.plan.scenarios))
    return {
        ", ".join(filter(None, [title, name])): [curve]
        for name, bundle in bundles.items()
        for title, curve in zip(titles, bundle, strict=True)
    }


def mean(values: Sequence[float | None]) -> float | None:
    """Of all scenarios or of none: a mean of those that happen to have a value would jump."""
    known = [value for value in values if value is not None]
    return sum(known) / len(known) if len(known) == len(values) else None


def banded(
    title: str, x: Column, value: Column, bundles: Bundles, kind: Literal["lines", "bars"] = "lines"
) -> Graph:
    """One line per bundle: its only curve, or the mean of several with a band around it."""
    columns, several = [x], any(len(bundle) > 1 for bundle in bundles.values())
    for name, bundle in bundles.items():
        points: list[Any] = list(zip(*bundle, strict=True))
        means = [mean(point) for point in points]
        columns.append(
            replace(value, title=name or ("Mean" if several else value.title), values=means)
        )
        for word, pick in (
            (("lowest", min), ("highest", max)) if several and kind == "lines" else ()
        ):
            ends = [None if None in point else pick(point) for point in points]
            heading = f"{name}, {word}" if name else word.capitalize()
            columns.append(replace(value, title=heading, values=ends))
    if several:
        title += f", mean {'and range ' * (kind == 'lines')}of the scenarios"
    return Graph("bands" if several and kind == "lines" else kind, Table(title, columns), value)


def _marginal(x: Column, xs: list[float], value: Column, bundles: Bundles) -> Graph:
    """The change that each step brings. Uneven steps are compared per unit of the input."""
    widths = [b - a for a, b in pairwise(xs)]
    even = math.isclose(min(widths), max(widths))

    def changes(curve: Curve) -> Curve:
        steps = zip(pairwise(curve), widths, strict=True)
        return [
            None if a is None or b is None else (b - a) / (1 if even else w) for (a, b), w in steps
        ]

    per = "step" if even else x.unit or "unit"
    decimals = (value.decimals or 0) + (1 if value.decimals else 0) + (0 if even else 2)
    change = replace(value, title=f"Change per {per}", decimals=decimals)
    steps = {name: [changes(curve) for curve in bundle] for name, bundle in bundles.items()}
    title = f"Marginal value: change in {value.title} per {per}"
    return banded(title, replace(x, values=x.values[1:]), change, steps)


def _heat_maps(
    evidence: Evidence, xs: list[Any], lines: Mapping[tuple[Any, ...], list[Curve]]
) -> list[Graph]:
    """The first input against the second, once for each combination of the rest."""
    first, second, *rest = evidence.plan.study.axes
    paths, graphs = [axis.path for axis in rest], []
    names = [evidence.text(second.path, y) for y in second.values]
    for key in list(evidence.grouped(paths))[:_MOST_HEAT_MAPS]:
        columns = [Column(evidence.field(second.path).title, values=names)]
        for place, x in enumerate(xs):
            cells = (mean([curve[place] for curve in lines[y, *key]]) for y in second.values)
            columns.append(evidence.column(evidence.text(first.path, x), cells))
        averaged = "mean of the scenarios" * (len(evidence.plan.scenarios) > 1)
        parts = [f"Heat map of {evidence.label}", evidence.brief(paths, key), averaged]
        table = Table(", ".join(filter(None, parts)), columns)
        graphs.append(Graph("heat", table, evidence.column(), evidence.field(first.path).title))
    return graphs


def _extremes(
    evidence: Evidence, paths: list[str], points: Mapping[tuple[Any, ...], Curve]
) -> list[str]:
    means = {key: value for key, values in points.items() if (value := mean(values)) is not None}
    name = f"{'mean ' * (len(evidence.plan.scenarios) > 1)}{evidence.label}"
    answers = []
    for word, pick in (("Lowest", min), ("Highest", max)) if len(means) > 1 else ():
        key = pick(means, key=means.__getitem__)
        where = evidence.brief(paths, key)
        answers.append(f"{word} {name}: {evidence.amount(means[key])} ({where}).")
    return answers


def _jump(evidence: Evidence, path: str, xs: list[float], curve: Curve) -> list[str]:
    """Points out a step that is far steeper than those on either side of it."""
    ys = defined(curve)
    if len(ys) < len(xs):
        return []
    slopes = np.abs(np.diff(ys) / np.diff(xs))
    step = 1 + int(slopes[1:-1].argmax())
    if slopes[step] <= 2 * max(slopes[step - 1], slopes[step + 1]) + 1e-9 * abs(ys[step]):
        return []
    start, end = (evidence.text(path, x) for x in xs[step : step + 2])
    return [f"It jumps by {evidence.amount(ys[step + 1] - ys[step])} from {start} to {end}."]


def _unmoved(evidence: Evidence) -> list[str]:
    """Says which inputs leave the figure as it is, so that a flat curve is not a riddle."""
    axes, warnings = evidence.plan.study.axes, []
    if any(row.figure(evidence.figure) is None for row in evidence.rows):
        return []
    for axis in axes:
        seen: dict[tuple[Any, ...], Any] = {}
        for row in evidence.rows:
            rest = (row.case.scenario, *(v for p, v in row.case.varied.items() if p != axis.path))
            value: Any = row.figure(evidence.figure)
            if not math.isclose(seen.setdefault(rest, value), value, abs_tol=1e-12):
                break
        else:
            if len(axis.values) > 1:
                title = evidence.field(axis.path).title
                warnings.append(f"{title} does not change {evidence.label} over these values.")
    return warnings
