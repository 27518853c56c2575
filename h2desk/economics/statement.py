"""An appraisal laid out for reading: the cash-flow statement and the LCOH in each convention."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from h2desk.common import Floats
from h2desk.economics.appraisal import APPRAISAL_FIGURES, LINES, Appraisal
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
class Row:
    key: str
    title: str
    values: Floats
    """From year 0, the investment. NaN is no value."""
    is_total: bool = False
    decimals: int = 0


def year_titles(appraisal: Appraisal) -> list[str]:
    return ["Start", *map(str, appraisal.years)]


def statement(appraisal: Appraisal) -> dict[str, Row]:
    """The rows by key, in order. Lines that are zero throughout are left out, totals never."""
    rows = _rows(appraisal)
    return {row.key: row for row in rows if row.is_total or (np.abs(row.values) > CENT).any()}


def _rows(appraisal: Appraisal) -> Iterator[Row]:
    cash, costs, loan = appraisal.cash_flow, appraisal.costs, appraisal.cash_flow.loan

    added = " (added)" * appraisal.has_existing

    def yearly(key: str, title: str, values: Floats, is_total: bool = False) -> Row:
        return Row(key, title, np.append(np.nan, values), is_total)

    def at_start(key: str, title: str, eur: float) -> Row:
        return Row(key, title, np.append(eur, np.full(len(appraisal.years), np.nan)))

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
    yield Row("equity", f"Cash flow to equity{added}", cash.equity_flows_eur, True)
    yield Row("cumulative", f"Cumulative, to equity{added}", np.cumsum(cash.equity_flows_eur))
    yield Row("project", f"Project cash flow, with no debt{added}", cash.project_flows_eur)
    if appraisal.project.finance.tax_percent:
        yield yearly("depreciation", "Depreciation", cash.depreciation_eur)
    yield yearly("service", "Debt service", loan.service_eur)
    yield Row("balance", "Debt outstanding", np.append(loan.amount_eur, loan.balance_eur))
    if loan.amount_eur > CENT:
        yield Row("dscr", "DSCR (times)", np.append(np.nan, cash.dscr), True, decimals=2)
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


def headline_keys(appraisal: Appraisal) -> list[str]:
    """The keys of `APPRAISAL_FIGURES`, less those that would only repeat another."""
    project = appraisal.project
    needs = {
        "lcoh_adjusted_eur_per_kg": project.ppas or project.generators,
        "lcoh_without_support_eur_per_kg": project.supports,
        "added_npv_eur": appraisal.has_existing,
    }
    return [key for key in APPRAISAL_FIGURES if needs.get(key, True)]


def meaning(appraisal: Appraisal, key: str) -> str:
    """What one of `APPRAISAL_FIGURES` counts, or why it is not defined."""
    if reason := appraisal.answers[key].reason:
        return f"{reason[0].upper()}{reason[1:]}."
    finance = appraisal.project.finance
    with_existing = ("lcoh_eur_per_kg", "lcoh_without_support_eur_per_kg", "npv_eur")
    warning = " Includes what the existing generators earn anyway."
    return {
        "lcoh_eur_per_kg": "Costs net of power sales and support, before tax "
        f"({CONVENTIONS[finance.lcoh_convention].lower()}).",
        "lcoh_adjusted_eur_per_kg": "Less the net cost of the PPAs and own generators with no "
        "hydrogen made.",
        "lcoh_without_support_eur_per_kg": "The same dispatch with no grant, credit, premium or "
        "exemption.",
        "break_even_eur_per_kg": "The flat nominal price at which equity earns the discount rate "
        "after tax.",
        "capex_eur": "Before grants.",
        "debt_eur": "Drawn at the start.",
        "equity_eur": "CAPEX less grants and debt.",
        "npv_eur": f"Of the equity cash flow after tax, at {finance.discount_percent:g}% nominal.",
        "added_npv_eur": "Less what the existing generators would earn alone.",
        "irr": "Nominal, after tax and debt.",
        "project_irr": "Nominal, after tax and grants, with no debt.",
        "min_dscr": "Cash available over debt service, in the worst year.",
        "payback_years": "Until the undiscounted cash flow to equity is positive for good.",
    }[key] + warning * (appraisal.has_existing and key in with_existing)
