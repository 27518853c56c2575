"""A support scheme that pays during operation. Grants and tax credits are in the cash flow."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from h2desk.common import Floats
from h2desk.components.component import Component
from h2desk.components.flows import Flows
from h2desk.components.money import Line, power_line
from h2desk.components.problem import Problem
from h2desk.contracts.prices import Prices
from h2desk.contracts.support import cap_kg, is_capped, on_certified_only, tier_credit
from h2desk.project.support import HYDROGEN_SCHEMES

if TYPE_CHECKING:
    from h2desk.components.frame import PlantFrame


class Scheme(Component):
    """In the model, a premium on generation is part of its generator's block, and an exemption
    part of the grid's.
    """

    section = "supports"
    needs_model = False
    stands_alone = True

    def check(self, problem: Problem) -> None:
        support, generators = self.inputs, [generator.id for generator in self.project.generators]
        if support.scheme == "power_premium" and support.generator not in generators:
            raise self.refusal("generator", "choose one of the own generators under Assets.")
        varies = support.averaging == "hourly" and support.reference != "fixed"
        limited = is_capped(support) or on_certified_only(support)
        if support.scheme == "sliding_premium" and varies and limited:
            raise self.refusal(
                "averaging",
                "a premium that changes every step cannot be capped or limited to certified "
                "hydrogen, since it is then open which kg it is paid on. Use the year's average.",
            )

    def advice(self, problem: Problem) -> Iterator[str]:
        plans_ahead = self.project.dispatch.strategy == "perfect_foresight"
        if self.inputs.scheme == "carbon_tiers" and not plans_ahead:
            yield (
                "This strategy does not plan a whole year, so it can miss a tier of carbon "
                "intensity that perfect foresight would reach."
            )

    def add_rules(self, frame: "PlantFrame") -> None:
        from h2desk.components.support.block import add_premium, add_tiers

        has_ended = self.inputs.term_years <= frame.problem.case.first_year
        if self.inputs.scheme in HYDROGEN_SCHEMES and not has_ended:
            add = add_tiers if self.inputs.scheme == "carbon_tiers" else add_premium
            add(frame, self.path, self.inputs)

    def lines(self, flows: Flows, prices: Prices) -> Iterator[Line]:
        support, path, hours = self.inputs, self.path, flows.problem.calendar.step_hours
        mw = None
        if support.scheme == "tariff_exemption":
            mw = flows.power.import_mw
        elif support.scheme == "power_premium":
            mw = flows.power.supplied_mw.get(f"generators.{support.generator}")
        elif support.scheme in HYDROGEN_SCHEMES and flows.hydrogen.terms:
            yield self._on_hydrogen(flows, prices[path])
        if mw is not None:
            yield power_line("support", support.title, mw, hours, prices[path], path)

    def _on_hydrogen(self, flows: Flows, rate: Floats) -> Line:
        support = self.inputs
        paid = flows.hydrogen.total("made") * flows.problem.calendar.step_hours
        if support.scheme == "carbon_tiers":
            rate = rate * self._credits(flows)
        if on_certified_only(support):
            certificate = flows.certificate
            share = certificate.certified_kg / np.maximum(certificate.hydrogen_kg, 1e-12)
            paid = paid * share[certificate.intervals.of_step]
        if is_capped(support):
            paid = self._up_to_cap(paid, flows.problem)
        return Line("support", support.title, paid * rate, paid * (rate > 0), "kg", self.path)

    def _credits(self, flows: Flows) -> Floats:
        """In each step, the credit of the tier that its year reaches."""
        years, certificate = flows.problem.calendar.years, flows.certificate
        emissions = years.sum(certificate.by_step(certificate.emissions_kg))
        made = np.maximum(years.sum(certificate.by_step(certificate.hydrogen_kg)), 1e-12)
        credits = [tier_credit(self.inputs, value) for value in emissions / made]
        return np.array(credits)[years.of_step]

    def _up_to_cap(self, kg: Floats, problem: Problem) -> Floats:
        """The kg of each year, in order, until its cap is reached."""
        paid = np.empty_like(kg)
        caps = cap_kg(self.inputs, problem.calendar, problem.plant.full_load_kg_per_hour)
        for year, cap in enumerate(caps):
            steps = problem.calendar.years.steps(year)
            paid[steps] = np.diff(np.minimum(np.cumsum(kg[steps]), cap), prepend=0.0)
        return paid
