"""From operating cash to the cash flow to equity: depreciation, tax and debt."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from h2desk.common import Floats
from h2desk.economics import debt
from h2desk.economics.costs import FixedCosts
from h2desk.economics.returns import CENT, discount_factors, npv_eur
from h2desk.project.finance import Finance
from h2desk.project.model import Project

SCULPTING_PASSES = 8
"""Sculpted debt depends on tax, and tax on its interest. Each pass uses the interest of the last;
a fixed number lets a spreadsheet do the same with no circular reference."""


def tax_eur(profit_eur: Floats, finance: Finance) -> Floats:
    """rate x max(0, profit - losses brought forward) in each year."""
    taxable = np.maximum(profit_eur, 0)
    if finance.carry_losses:  # only what lifts the running total to a new high is taxed
        high = np.maximum.accumulate(np.maximum(np.cumsum(profit_eur), 0))
        taxable = np.diff(high, prepend=0.0)
    return taxable * finance.tax_percent / 100


def depreciation_eur(project: Project, base_eur: float) -> Floats:
    """Straight line, over no more than the lifetime."""
    lifetime = project.lifetime_years
    years = min(project.finance.depreciation_years or lifetime, lifetime)
    return (np.arange(lifetime) < years) * base_eur / years


def fixed_cost_present_value_eur(project: Project) -> float:
    """CAPEX, OPEX, rent and network tariffs, after support and tax relief and with no debt.

    It takes relief to be used in the year it arises, so it is linear in each cost.
    """
    costs, factors = FixedCosts.of(project), discount_factors(project)
    tax = project.finance.tax_percent / 100
    running = costs.opex_eur + costs.rent_eur + costs.network_eur - costs.waived_eur
    yearly = (1 - tax) * running - tax * depreciation_eur(project, costs.investment_eur)
    return float(costs.investment_eur - costs.tax_credit_eur * factors[0] + yearly @ factors)


@dataclass(frozen=True, eq=False)
class CashFlow:
    """Arrays have one nominal value per lifetime year, unless they say otherwise.

    The cash that existing generators would yield anyway is taken out before debt and returns, so
    that those measure the new investment alone.
    """

    project: Project
    costs: FixedCosts
    operating_eur: Floats
    """Income less running costs and stack replacements, before tax."""
    existing_operating_eur: Floats
    """The same for the existing generators on their own."""

    @cached_property
    def depreciation_eur(self) -> Floats:
        return depreciation_eur(self.project, self.costs.investment_eur)

    @cached_property
    def existing_eur(self) -> Floats:
        """What the existing generators would yield on their own, after tax."""
        operating = self.existing_operating_eur
        return operating - tax_eur(operating, self.project.finance)

    def _tax_eur(self, interest_eur: Floats | float) -> Floats:
        profit = self.operating_eur - self.depreciation_eur - interest_eur
        return tax_eur(profit, self.project.finance)

    def _available_eur(self, interest_eur: Floats | float) -> Floats:
        return self.operating_eur - self._tax_eur(interest_eur) - self.existing_eur

    @cached_property
    def loan(self) -> debt.Loan:
        finance, lifetime = self.project.finance, self.project.lifetime_years
        amount = self.costs.investment_eur * finance.gearing_percent / 100
        terms = amount, finance.interest_percent / 100, min(finance.tenor_years, lifetime)
        if finance.repayment == "annuity":
            return debt.annuity(*terms, lifetime)
        if finance.repayment == "equal_principal":
            return debt.equal_principal(*terms, lifetime)
        interest = np.zeros(lifetime)
        for _ in range(SCULPTING_PASSES):
            loan = debt.sculpted(*terms, self._available_eur(interest), finance.target_dscr)
            interest = loan.interest_eur
        return loan

    @property
    def equity_eur(self) -> float:
        return self.costs.investment_eur - self.loan.amount_eur

    @cached_property
    def tax_eur(self) -> Floats:
        return self._tax_eur(self.loan.interest_eur)

    @cached_property
    def cfads_eur(self) -> Floats:
        """Cash flow available for debt service."""
        return self._available_eur(self.loan.interest_eur)

    @cached_property
    def dscr(self) -> Floats:
        """CFADS / debt service; NaN in years with none."""
        service = self.loan.service_eur
        return self.cfads_eur / np.where(service > CENT, service, np.nan)

    @cached_property
    def tax_credit_eur(self) -> Floats:
        """Paid in cash in the first year. Lenders do not count on it."""
        return (np.arange(len(self.operating_eur)) == 0) * self.costs.tax_credit_eur

    @cached_property
    def equity_flows_eur(self) -> Floats:
        """From year 0."""
        yearly = self.cfads_eur - self.loan.service_eur + self.tax_credit_eur
        return np.append(-self.equity_eur, yearly)

    @cached_property
    def project_flows_eur(self) -> Floats:
        """From year 0: after tax, as if there were no debt."""
        yearly = self._available_eur(0.0) + self.tax_credit_eur
        return np.append(-self.costs.investment_eur, yearly)

    def dated(self, flows_eur: Floats) -> Floats:
        """Flows from year 0, by the time at which they fall: 0, 1, 2... years after the start."""
        if self.project.finance.cash_timing == "end_of_year":
            return flows_eur
        return np.append(flows_eur[:2].sum(), flows_eur[2:])

    @property
    def added_npv_eur(self) -> float:
        rate = self.project.finance.discount_percent / 100
        return npv_eur(rate, self.dated(self.equity_flows_eur))

    @property
    def npv_eur(self) -> float:
        return self.added_npv_eur + float(self.existing_eur @ discount_factors(self.project))
