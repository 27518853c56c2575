"""The economics of a plant over the lifetime: LCOH, cash flow and returns."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from h2desk.common import Floats
from h2desk.components.flows import Flows
from h2desk.components.money import GROUPS
from h2desk.contracts.reforming import reforming_eur_per_kg
from h2desk.economics import lcoh
from h2desk.economics.cashflow import CashFlow
from h2desk.economics.caveats import caveats
from h2desk.economics.costs import FixedCosts
from h2desk.economics.operation import Operation
from h2desk.economics.returns import Answer, irr, payback_years, zero_of
from h2desk.project.agreements import Colour
from h2desk.project.model import Project

LINES: dict[str, str] = {
    **{str(group): title for group, title in GROUPS.items()},
    "opex": "Fixed OPEX",
    "rent": "Storage rent",
    "network": "Fixed network tariffs",
    "replacements": "Stack replacements",
}
"""The title of each line of the operating cash flow."""

_SUPPORT = ("investment_support", "support")
_FIRST_COSTS = (
    "opex", "replacements", "rent", "network", "ppa", "spot_purchases", "grid_tariffs", "water",
    "starts_and_wear", "penalties", "spot_sales", "support",
)  # fmt: skip
_COSTS = tuple(key for key in dict.fromkeys([*_FIRST_COSTS, *LINES]) if key != "hydrogen_sales")

LCOH_PARTS = {
    "capex": "CAPEX",
    **{key: LINES[key] for key in _COSTS},
    "investment_support": "Grants and tax credits",
}
"""The title of each part of the LCOH."""

_NO_OUTPUT = "no hydrogen is made"
_NO_DEBT = Answer(None, "there is no debt", "no debt")


@dataclass(frozen=True, eq=False)
class Appraisal:
    flows: Flows
    """Of the timeline."""
    operation: Operation
    costs: FixedCosts

    @property
    def project(self) -> Project:
        return self.flows.problem.project

    @property
    def years(self) -> list[int]:
        """The calendar years of operation."""
        first = self.project.timeline.start_year
        return list(range(first, first + self.project.lifetime_years))

    @cached_property
    def lines_eur(self) -> dict[str, Floats]:
        """Each of `LINES` in each lifetime year; income is positive and cost negative."""
        operation, costs, project = self.operation, self.costs, self.project
        stack_eur = project.ageing.replacement_eur_per_mw * project.electrolyser.capacity_mw
        return {
            **{str(group): eur for group, eur in operation.eur.items()},
            "support": operation.eur["support"] + costs.waived_eur,
            "opex": -costs.opex_eur,
            "rent": -costs.rent_eur,
            "network": -costs.network_eur,
            "replacements": -operation.replacements * stack_eur * costs.index,
        }

    @cached_property
    def cash_flow(self) -> CashFlow:
        operating = np.sum(list(self.lines_eur.values()), axis=0)
        existing_opex = self.costs.opex.existing_generators_eur * self.costs.index
        existing = self.operation.existing_eur - existing_opex
        return CashFlow(self.project, self.costs, operating, existing)

    @property
    def has_output(self) -> bool:
        return bool(self.operation.hydrogen_kg.sum() > lcoh.LEAST_KG)

    @property
    def has_existing(self) -> bool:
        return any(generator.existing for generator in self.project.generators)

    def _levelised(self, stream: lcoh.Stream, convention: str | None) -> float:
        convention = convention or self.project.finance.lcoh_convention
        return lcoh.levelise(stream, self.operation.hydrogen_kg, self.project, convention)

    def breakdown(self, convention: str | None = None) -> dict[str, float]:
        """EUR/kg by the key of each of `LCOH_PARTS` that is not zero; empty with no output.

        They add up to the plain LCOH, by default in the project's convention.
        """
        if not self.has_output:
            return {}
        capex = self.costs.capex_eur
        support = lcoh.investment_support(capex, self.costs, self.project)
        streams = {
            "capex": lcoh.Stream(capex),
            **{key: lcoh.Stream(0.0, -self.lines_eur[key]) for key in _COSTS},
            "investment_support": lcoh.Stream(-support),
        }
        parts = {key: self._levelised(stream, convention) for key, stream in streams.items()}
        return {key: part for key, part in parts.items() if abs(part) > 1e-10}

    def lcoh_eur_per_kg(
        self, convention: str | None = None, adjusted: bool = False, supported: bool = True
    ) -> float | None:
        """Costs net of power sales, over hydrogen made. Without support, the dispatch is kept."""
        if not self.has_output:
            return None
        parts = self.breakdown(convention)
        total = sum((part for key, part in parts.items() if supported or key not in _SUPPORT), 0.0)
        if adjusted:
            anyway = lcoh.cost_without_hydrogen(self.operation, self.costs, self.project, supported)
            total -= self._levelised(anyway, convention)
        return total

    def reforming_eur_per_kg(self, colour: Colour, convention: str | None = None) -> float | None:
        """The cost of the same hydrogen from steam reforming, levelised in the same way."""
        if not self.has_output:
            return None
        operation = self.operation
        price = reforming_eur_per_kg(colour, operation.gas_eur_per_mwh, operation.co2_eur_per_t)
        return self._levelised(lcoh.Stream(0.0, price * operation.hydrogen_kg), convention)

    def _break_even(self) -> Answer:
        """The flat nominal price on every kg sold at which the added NPV is zero."""
        sold, cash = self.operation.sold_kg, self.cash_flow
        if sold.sum() <= lcoh.LEAST_KG:
            return Answer(None, "no hydrogen is sold")
        unsold = cash.operating_eur - self.lines_eur["hydrogen_sales"]
        price = zero_of(
            lambda price: replace(cash, operating_eur=unsold + price * sold).added_npv_eur,
            tolerance=1e-12 * sold.sum(),
        )
        return Answer(price, "" if price is not None else "no price makes the NPV zero")

    @cached_property
    def answers(self) -> dict[str, Answer]:
        """The lifetime's metrics by key, with the reason for any that is not defined."""
        cash = self.cash_flow
        equity = cash.dated(cash.equity_flows_eur)
        covers = cash.dscr[~np.isnan(cash.dscr)]
        reason = "" if self.has_output else _NO_OUTPUT
        return {
            "lcoh_eur_per_kg": Answer(self.lcoh_eur_per_kg(), reason),
            "lcoh_adjusted_eur_per_kg": Answer(self.lcoh_eur_per_kg(adjusted=True), reason),
            "lcoh_without_support_eur_per_kg": Answer(
                self.lcoh_eur_per_kg(supported=False), reason
            ),
            "break_even_eur_per_kg": self._break_even(),
            "capex_eur": Answer(self.costs.capex_eur),
            "debt_eur": Answer(cash.loan.amount_eur),
            "equity_eur": Answer(cash.equity_eur),
            "npv_eur": Answer(cash.npv_eur),
            "added_npv_eur": Answer(cash.added_npv_eur),
            "irr": irr(equity),
            "project_irr": irr(cash.dated(cash.project_flows_eur)),
            "min_dscr": Answer(float(covers.min())) if covers.size else _NO_DEBT,
            "payback_years": payback_years(equity),
        }

    def values(self) -> dict[str, float | None]:
        return {key: answer.value for key, answer in self.answers.items()}

    @cached_property
    def notes(self) -> list[str]:
        """What could mislead in these figures."""
        return caveats(self.flows, self.operation, self.cash_flow)


def appraise(flows: Flows, operation: Operation) -> Appraisal:
    """The project must have passed `costs.check_finance`."""
    return Appraisal(flows, operation, FixedCosts.of(flows.problem.project))
