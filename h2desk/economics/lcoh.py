"""The levelised cost of hydrogen, by component and in each convention. It is before tax."""

from dataclasses import dataclass

import numpy as np

from h2desk.common import Floats
from h2desk.economics.costs import FixedCosts
from h2desk.economics.debt import recovery_factor
from h2desk.economics.operation import Operation
from h2desk.economics.returns import discount_factors
from h2desk.project.fields import field_specs
from h2desk.project.finance import Finance
from h2desk.project.model import Project

CONVENTIONS: dict[str, str] = dict(field_specs(Finance)["lcoh_convention"].declared.choices or {})

LEAST_KG = 1e-3
"""Less hydrogen than this over the lifetime is no output."""


@dataclass(frozen=True, eq=False)
class Stream:
    """A cost, positive when it is paid: at time 0, and in each lifetime year."""

    capital_eur: float = 0.0
    yearly_eur: Floats | float = 0.0


def levelise(stream: Stream, kg: Floats, project: Project, convention: str) -> float:
    """In EUR/kg, with capital I, yearly costs C, output H and discount factors v:

    - discounted: (I + Σ v C) / Σ v H
    - annuity: (I x recovery factor + mean C) / mean H
    - undiscounted output: (I + Σ v C) / Σ H
    """
    if convention == "annuity":
        factor = recovery_factor(project.finance.discount_percent / 100, len(kg))
        return float((stream.capital_eur * factor + np.mean(stream.yearly_eur)) / kg.mean())
    factors = discount_factors(project)
    output = kg @ factors if convention == "discounted" else kg.sum()
    return float((stream.capital_eur + (stream.yearly_eur * factors).sum()) / output)


def investment_support(capex_eur: float, costs: FixedCosts, project: Project) -> float:
    """The present value of the grants and tax credits on this CAPEX."""
    first_year = float(discount_factors(project)[0])
    return capex_eur * (costs.grant_share + costs.tax_credit_share * first_year)


def cost_without_hydrogen(
    operation: Operation, costs: FixedCosts, project: Project, supported: bool
) -> Stream:
    """The net cost of the PPAs and own generators if all their power were sold."""
    capex = costs.capex.new_generators_eur
    opex = (costs.opex.new_generators_eur + costs.opex.existing_generators_eur) * costs.index
    if not supported:
        return Stream(capex, opex - operation.alone_eur + operation.alone_support_eur)
    return Stream(capex - investment_support(capex, costs, project), opex - operation.alone_eur)
