"""An appraisal laid out for reading: the cash-flow statement and the LCOH in each convention."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from h2desk.common import Floats
from h2desk.economics.appraisal import LINES, Appraisal
from h2desk.economics.lcoh import CONVENTIONS
from h2desk.economics.returns import CENT
from h2desk.project.agreements import Colour
from h2desk.table import Column, Table

STATEMENT_NOTE = (
    "Nominal EUR: each year's own money, inflation included. Income is positive and cost negative."
)

VARIANTS = {
    "LCOH": (False, True),
    "Without support": (False, False),
    "Adjusted for opportunity cost": (True, True),
    "Adjusted, without support": (True, False),
}
"""For each way to count the LCOH, whether it is adjusted and whether it is after support."""

_ROUTES: tuple[Colour, ...] = ("grey", "blue")
"""Not green: the project's gas price is that of fossil gas."""


@dataclass(frozen=True, eq=False)
class StatementLine:
    key: str
    title: str
    values: Floats
    """From year 0, the investment. NaN is no value."""
    is_total: bool = False
    decimals: int = 0


def year_titles(appraisal: Appraisal) -> list[str]:
    return ["Start", *map(str, appraisal.years)]


def statement(appraisal: Appraisal) -> dict[str, StatementLine]:
    """The rows by key, in order. Lines that are zero throughout are left out, totals never."""
    rows = _rows(appraisal)
    return {row.key: row for row in rows if row.is_total or (np.abs(row.values) > CENT).any()}


def _rows(appraisal: Appraisal) -> Iterator[StatementLine]:
    cash, costs, loan = appraisal.cash_flow, appraisal.costs, appraisal.cash_flow.loan

    added = " (added)" * appraisal.has_existing

    def yearly(key: str, title: str, values: Floats, is_total: bool = False) -> StatementLine:
        return StatementLine(key, title, np.append(np.nan, values), is_total)

    def at_start(key: str, title: str, eur: float) -> StatementLine:
        return StatementLine(key, title, np.append(eur, np.full(len(appraisal.years), np.nan)))

    for key, title in LINES.items():
        yield yearly(key, title, appraisal.lines_eur[key])
    yield yearly("operating", "Operating cash flow", cash.operating_eur, True)
    yield yearly("tax", "Tax", -cash.tax_eur)
    yield yearly("existing", "Less existing generators alone", -cash.existing_eur)
    yield yearly("cfads", f"Cash available for debt service{added}", cash.cfads_eur, True)
    yield at_start("capex", "CAPEX", -costs.capex_eur)
    yield at_start("grant", "Grants", costs.grant_eur)
    yield yearly("credit", "Tax credits", cash.tax_credit_eur)
    yield at_start("drawn", "Debt drawn", loan.amount_eur)
    yield yearly("interest", "Interest", -loan.interest_eur)
    yield yearly("principal", "Principal repaid", -loan.principal_eur)
    yield StatementLine("equity", f"Cash flow to equity{added}", cash.equity_flows_eur, True)
    yield StatementLine(
        "cumulative", f"Cumulative, to equity{added}", np.cumsum(cash.equity_flows_eur)
    )
    yield StatementLine(
        "project", f"Project cash flow, with no debt{added}", cash.project_flows_eur
    )
    if appraisal.project.finance.tax_percent:
        yield yearly("depreciation", "Depreciation", cash.depreciation_eur)
    yield yearly("service", "Debt service", loan.service_eur)
    yield StatementLine("balance", "Debt outstanding", np.append(loan.amount_eur, loan.balance_eur))
    if loan.amount_eur > CENT:
        yield StatementLine("dscr", "DSCR (times)", np.append(np.nan, cash.dscr), True, decimals=2)
    yield yearly("hydrogen", "Hydrogen produced (kg)", appraisal.operation.hydrogen_kg)


def conventions_table(appraisal: Appraisal) -> Table:
    """Without rows if no hydrogen is made."""
    rows = [
        [title, *(appraisal.lcoh_eur_per_kg(each, *variant) for each in CONVENTIONS)]
        for title, variant in VARIANTS.items()
    ] + [
        [
            f"Steam reforming, {route}",
            *(appraisal.reforming_eur_per_kg(route, c) for c in CONVENTIONS),
        ]
        for route in _ROUTES
    ]
    columns = [Column("Cost"), *(Column(title, "EUR/kg", 2) for title in CONVENTIONS.values())]
    headline = CONVENTIONS[appraisal.project.finance.lcoh_convention].lower()
    note = (
        f"Nominal, before tax and debt. The headline convention is {headline}. Undiscounted output "
        "discounts the costs only, so it is no price at which the plant pays. Without support, "
        "the dispatch is kept as it is. Steam reforming is levelised in the same way."
    )
    return Table.of_rows("LCOH in each convention", columns, rows * appraisal.has_output, note)
