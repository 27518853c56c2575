"""A loan drawn at the start and repaid over its tenor. Arrays have one value per lifetime year."""

from dataclasses import dataclass

import numpy as np

from h2desk.common import Floats


@dataclass(frozen=True, eq=False)
class Loan:
    amount_eur: float
    service_eur: Floats
    """Interest and principal together."""
    interest_eur: Floats
    balance_eur: Floats
    """After each year's payment."""

    @property
    def principal_eur(self) -> Floats:
        return self.service_eur - self.interest_eur


def recovery_factor(rate: float, years: int) -> float:
    """r / (1 - (1 + r)^-n): the yearly payment that repays 1 in n years."""
    return float(1 / ((1 + rate) ** -np.arange(1.0, years + 1)).sum())


def repaid_by(service_eur: Floats, rate: float) -> Loan:
    """The loan that these payments repay: each balance is the present value of those to come."""
    balance = np.zeros(len(service_eur) + 1)
    for year in reversed(range(len(service_eur))):
        balance[year] = (balance[year + 1] + service_eur[year]) / (1 + rate)
    return Loan(float(balance[0]), service_eur, rate * balance[:-1], balance[1:])


def annuity(amount_eur: float, rate: float, tenor: int, lifetime: int) -> Loan:
    """The same service every year."""
    running = np.arange(lifetime) < tenor
    return repaid_by(running * amount_eur * recovery_factor(rate, tenor), rate)


def equal_principal(amount_eur: float, rate: float, tenor: int, lifetime: int) -> Loan:
    """The same principal every year, with interest on what is left."""
    left = np.maximum(tenor - np.arange(lifetime), 0)
    return repaid_by(amount_eur / tenor * ((left > 0) + rate * left), rate)


def sculpted(most_eur: float, rate: float, tenor: int, cash_eur: Floats, dscr: float) -> Loan:
    """Service = cash available / DSCR, scaled down if that would repay more than `most_eur`."""
    service = np.maximum(cash_eur, 0) / dscr * (np.arange(len(cash_eur)) < tenor)
    full = repaid_by(service, rate)
    if full.amount_eur <= most_eur:
        return full
    return repaid_by(service * most_eur / full.amount_eur, rate)
