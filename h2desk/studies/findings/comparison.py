"""Scenarios side by side."""

from h2desk.results.metrics import METRICS
from h2desk.studies.findings.evidence import CaseResult, Evidence
from h2desk.studies.findings.parts import BOX, Findings, Graph
from h2desk.studies.statistics import SPREAD, defined, percentiles, spread
from h2desk.table import Column, Table

MOST_SERIES = 24
MOST_ANSWERS = 3


def comparison(evidence: Evidence) -> Findings:
    variants = variants_of(evidence)
    samples = {
        name: defined(row.figure(evidence.figure) for row in rows)
        for name, rows in variants.items()
    }
    bars = by_scenario(evidence, evidence.figure)
    quartiles = [
        (name or "All scenarios", *percentiles(values, (0, 25, 50, 75, 100)), spread(values)[0])
        for name, values in samples.items()
    ]
    columns = [Column("Variant"), *map(evidence.column, BOX)]
    title = f"{evidence.label} across the scenarios"
    boxes = Graph("boxes", Table.of_rows(title, columns, quartiles), evidence.column())
    found = Findings(graphs=[bars], tables=[_statistics(evidence, samples)])
    if len(evidence.plan.scenarios) > 1:
        found.graphs.insert(0 if len(variants) > 1 else 1, boxes)
    for name, values in samples.items():
        if values and len(samples) <= MOST_ANSWERS:
            found.answers.append(f"{name or evidence.label}: {summary(evidence, values)}.")
    return found


def variants_of(evidence: Evidence) -> dict[str, list[CaseResult]]:
    """For each combination of the varied inputs its name, and its row in each scenario."""
    paths = [axis.path for axis in evidence.plan.study.axes]
    return {evidence.brief(paths, key): rows for key, rows in evidence.grouped(paths).items()}


def scenario_bars(evidence: Evidence, value: Column, series: list[Column]) -> Graph:
    names = Column("Scenario", values=list(map(evidence.scenario_title, evidence.plan.scenarios)))
    return Graph("bars", Table(f"{value.title} by scenario", [names, *series]), value)


def by_scenario(evidence: Evidence, figure: str) -> Graph:
    series = [
        evidence.column(name, (row.figure(figure) for row in rows), figure)
        for name, rows in list(variants_of(evidence).items())[:MOST_SERIES]
    ]
    return scenario_bars(evidence, evidence.column(figure=figure), series)


def summary(evidence: Evidence, values: list[float]) -> str:
    if len(values) == 1:
        return evidence.amount(values[0])
    mean, low, high = map(evidence.amount, (sum(values) / len(values), min(values), max(values)))
    return f"{mean} on average over {len(values)} scenarios, from {low} to {high}"


def _statistics(evidence: Evidence, samples: dict[str, list[float]]) -> Table:
    note = "Each scenario counts once. Those where the figure is not defined are left out."
    counted = Column("Scenarios", decimals=0)
    if evidence.plan.study.axes:
        columns = [Column("Variant"), counted, *map(evidence.column, SPREAD)]
        lines = [(name, len(values), *spread(values)) for name, values in samples.items()]
        return Table.of_rows(f"Statistics of {evidence.label}", columns, lines, note)
    rows = []
    for key in dict.fromkeys([evidence.figure, *METRICS]):
        values, unit = in_shown_unit(evidence.rows, key)
        if values:
            rows.append((METRICS[key].label, unit, len(values), *spread(values)))
    columns = [Column("Figure"), Column("Unit"), counted, *(Column(t, "", 2) for t in SPREAD)]
    return Table.of_rows("Statistics", columns, rows, note)


def in_shown_unit(rows: list[CaseResult], figure: str) -> tuple[list[float], str]:
    """A figure's defined values in a unit that suits two decimals, for a table of mixed units."""
    values, unit = defined(row.figure(figure) for row in rows), METRICS[figure].unit
    if unit == "%":
        return [100 * value for value in values], unit
    if unit == "EUR" and max(map(abs, values), default=0) >= 1e6:
        return [value / 1e6 for value in values], "million EUR"
    return values, unit
