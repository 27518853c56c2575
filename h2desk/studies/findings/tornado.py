"""Which inputs move a figure most, one at a time."""

import re
from typing import NamedTuple

from h2desk.studies.findings.evidence import CaseResult, Evidence
from h2desk.studies.findings.parts import Findings, Graph
from h2desk.studies.plan import AS_IT_STANDS
from h2desk.table import Column, Table


class _Bar(NamedTuple):
    title: str
    low_text: str
    high_text: str
    at_low: float | None
    at_high: float | None
    span: float


def tornado(evidence: Evidence) -> Findings:
    found, several = Findings(), len(evidence.plan.scenarios) > 1
    for scenario, (centre, *ends) in evidence.by_scenario().items():
        where = f", {evidence.scenario_title(scenario)}" * several
        base = centre.figure(evidence.figure)
        if base is None:
            continue
        bars = [_bar(evidence, base, *pair) for pair in zip(ends[::2], ends[1::2], strict=True)]
        bars.sort(key=lambda bar: -bar.span)
        changes = [
            (
                re.sub(r"( item)? '(.*)',", r" \2,", bar.title),
                *(None if end is None else end - base for end in (bar.at_low, bar.at_high)),
            )
            for bar in bars
        ]
        title = f"Sensitivity of {evidence.label}{where}"
        columns = [Column("Input"), *map(evidence.column, ("Input low", "Input high"))]
        table = Table.of_rows(f"Change in {evidence.label}{where}", columns, changes)
        texts, marks = [(bar.low_text, bar.high_text) for bar in bars], {AS_IT_STANDS: base}
        found.graphs.append(Graph("tornado", table, evidence.column(), marks=marks, ends=texts))
        columns = [
            *map(Column, ("Input", "Low", "High")),
            *map(evidence.column, ("At low", "At high", "Span")),
        ]
        note = f"{AS_IT_STANDS}: {evidence.amount(base)}. One input changes at a time."
        found.tables.append(Table.of_rows(title, columns, bars, note))
        if evidence.is_complete and not several:
            found.answers.append(f"{evidence.label} as it stands: {evidence.amount(base)}.")
            if bars[0].span:
                span = evidence.amount(bars[0].span)
                found.answers.append(f"{bars[0].title} moves it most, over a span of {span}.")
        flat = [bar.title for bar in bars if not bar.span and None not in (bar.at_low, bar.at_high)]
        if flat:
            found.warnings.append(f"No effect on {evidence.label}{where}: {'; '.join(flat)}.")
    return found


def _bar(evidence: Evidence, base: float, low: CaseResult, high: CaseResult) -> _Bar:
    (path,) = low.case.varied
    ends = low.figure(evidence.figure), high.figure(evidence.figure)
    reach = [base, *(end for end in ends if end is not None)]
    texts = [evidence.text(path, row.case.varied[path]) for row in (low, high)]
    return _Bar(evidence.field(path).title, texts[0], texts[1], *ends, max(reach) - min(reach))
