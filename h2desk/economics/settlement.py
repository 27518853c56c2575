"""The money that a schedule earns and pays in each step, at the contracts' own prices."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from h2desk.common import Floats
from h2desk.contracts.certification import Certificate, certify
from h2desk.contracts.prices import Prices
from h2desk.contracts.support import cap_kg, is_capped, on_certified_only, tier_credit
from h2desk.dispatch.curtailment import best_curtailment_mw
from h2desk.dispatch.problem import Problem
from h2desk.dispatch.schedule import Flows, Schedule
from h2desk.plant.plant import ON
from h2desk.project.support import HYDROGEN_SCHEMES, Support

Group = Literal[
    "hydrogen_sales", "penalties", "ppa", "spot_purchases", "spot_sales", "grid_tariffs", "water",
    "starts_and_wear", "support",
]  # fmt: skip

GROUPS: dict[Group, str] = {
    "hydrogen_sales": "Hydrogen sales",
    "spot_sales": "Power sold on the spot market",
    "support": "Operating support",
    "ppa": "PPA payments",
    "spot_purchases": "Power bought on the spot market",
    "grid_tariffs": "Grid tariffs per MWh",
    "water": "Water",
    "starts_and_wear": "Starts and wear",
    "penalties": "Shortfall penalties",
}


@dataclass(frozen=True, eq=False)
class Line:
    """One stream of money: a volume at a price."""

    group: Group
    title: str
    eur: Floats
    """In each step; income is positive and cost negative."""
    volume: Floats
    """In each step, in `unit`."""
    unit: str
    path: str = ""
    """Of the contract or scheme, if the line has one."""


@dataclass(frozen=True, eq=False)
class Settlement:
    lines: tuple[Line, ...]

    def eur(self, *groups: Group) -> Floats:
        """The sum in each step of these groups, or of all lines."""
        chosen = (line.eur for line in self.lines if not groups or line.group in groups)
        return sum(chosen, np.zeros_like(self.lines[0].eur))

    @property
    def operating_profit_eur(self) -> float:
        return float(self.eur().sum())


def certificate_of(flows: Flows) -> Certificate:
    problem, schedule = flows.problem, flows.schedule
    return certify(
        problem.case,
        schedule.load_mw,
        flows.renewable_mw,
        schedule.production_kg_per_hour,
        problem.full_load_mw,
        schedule.claimed_mwh,
    )


def settle(flows: Flows, prices: Prices, certificate: Certificate) -> Settlement:
    """`prices` are the problem's own, or those of a later repeat of the dispatched years."""
    return Settlement(
        (
            *_offtake_lines(flows, prices),
            *_power_lines(flows, prices),
            *_running_lines(flows, prices),
            *_premium_lines(flows, prices, certificate),
        )
    )


def settle_without_hydrogen(
    problem: Problem, prices: Prices, existing_only: bool = False
) -> Settlement:
    """What the PPAs and own generators, or the existing generators alone, would earn and cost.

    All their power is sold. What the connection cannot carry is lost, even if not curtailable.
    Like the plant's schedule, curtailment is decided on the dispatched years' prices.
    """
    sources = tuple(s for s in problem.sources if s.existing or not existing_only)
    alone, nothing = replace(problem, sources=sources), np.zeros(len(problem.calendar))
    curtailed = best_curtailment_mw(alone, problem.prices, nothing)
    if (limit := problem.project.grid.export_limit_mw) is not None:
        kept = {s.path: s.available_mw - curtailed.get(s.path, 0) for s in sources if s.on_site}
        total = sum(kept.values(), nothing)
        lost = np.maximum(total - limit, 0) / np.maximum(total, 1e-12)
        curtailed = {path: curtailed.get(path, 0) + mw * lost for path, mw in kept.items()}
    idle = Schedule(
        nothing.astype(np.int64),
        nothing,
        nothing,
        nothing,
        nothing,
        nothing,
        nothing,
        {},
        curtailed,
    )
    return Settlement(tuple(_power_lines(Flows(alone, idle), prices)))


def _offtake_lines(flows: Flows, prices: Prices) -> Iterator[Line]:
    calendar = flows.problem.calendar
    for demand in flows.problem.demands:
        path = demand.path
        kg = flows.schedule.delivered_kg_per_hour[path] * calendar.step_hours
        yield Line("hydrogen_sales", demand.title, kg * prices[path], kg, "kg", path)
        if demand.committed and not demand.firm:
            short = np.zeros(len(calendar))
            short[demand.periods.edges[1:] - 1] = flows.shortfall_kg[path]
            eur = -short * demand.penalty_eur_per_kg * prices["contract_index"]
            yield Line("penalties", f"{demand.title}: shortfall", eur, short, "kg", path)


def _power_lines(flows: Flows, prices: Prices) -> Iterator[Line]:
    problem, load = flows.problem, flows.schedule.load_mw

    def line(group: Group, title: str, mw: Floats, price: Floats, path: str = "") -> Line:
        mwh = np.maximum(mw, 0) * problem.calendar.step_hours
        return Line(group, title, mwh * price, mwh, "MWh", path)

    surplus = np.maximum(flows.ppa_mw - load, 0)
    ppas = [source for source in problem.sources if source.is_ppa]
    for ppa in ppas:
        contracted = ppa.available_mw + ppa.consumption_share * load
        yield line("ppa", ppa.title, contracted, -prices[ppa.path], ppa.path)
    for ppa in sorted(ppas, key=lambda source: source.resale_fee_eur_per_mwh):
        resold = np.minimum(surplus, flows.supplied_mw[ppa.path] - ppa.consumption_share * load)
        surplus = surplus - resold
        if ppa.resale_fee_eur_per_mwh:
            fee = ppa.resale_fee_eur_per_mwh * prices["contract_index"]
            yield line("ppa", f"{ppa.title}: resale fee", resold, -fee, ppa.path)
    yield line("spot_purchases", "Spot purchases", flows.net_purchase_mw, -prices["spot"])
    yield line("spot_sales", "Spot sales", -flows.net_purchase_mw, prices["spot"])
    yield line("grid_tariffs", "Import tariff", flows.net_import_mw, -prices["import_tariff"])
    yield line("grid_tariffs", "Export tariff", -flows.net_import_mw, -prices["export_tariff"])
    for path, support in problem.supports("tariff_exemption").items():
        yield line("support", support.title, flows.net_import_mw, prices[path], path)
    for path, support in problem.supports("power_premium").items():
        if (output := flows.supplied_mw.get(f"generators.{support.generator}")) is not None:
            yield line("support", support.title, output, prices[path], path)


def _running_lines(flows: Flows, prices: Prices) -> Iterator[Line]:
    electrolyser, hours = flows.problem.plant.electrolyser, flows.problem.calendar.step_hours
    water = flows.schedule.production_kg_per_hour * hours * electrolyser.water_l_per_kg / 1000
    running = (flows.schedule.state == ON) * hours
    costs: list[tuple[Group, str, np.ndarray, str, float]] = [
        ("water", "Water", water, "m³", electrolyser.water_eur_per_m3),
        (
            "starts_and_wear",
            "Cold starts",
            1.0 * flows.cold_starts,
            "starts",
            electrolyser.cold_start_eur,
        ),
        (
            "starts_and_wear",
            "Hot starts",
            1.0 * flows.hot_starts,
            "starts",
            electrolyser.hot_start_eur,
        ),
        ("starts_and_wear", "Wear", running, "h", electrolyser.wear_eur_per_hour),
    ]
    for group, title, volume, unit, price in costs:
        if price:
            yield Line(group, title, -volume * price * prices["cost_index"], volume, unit)


def _premium_lines(flows: Flows, prices: Prices, certificate: Certificate) -> Iterator[Line]:
    problem = flows.problem
    made = flows.schedule.production_kg_per_hour * problem.calendar.step_hours
    for path, support in problem.supports(*HYDROGEN_SCHEMES).items():
        paid, rate = made, prices[path]
        if support.scheme == "carbon_tiers":
            rate = rate * _credits(support, flows, certificate)
        if on_certified_only(support):
            share = certificate.certified_kg / np.maximum(certificate.hydrogen_kg, 1e-12)
            paid = made * share[certificate.intervals.of_step]
        if is_capped(support):
            paid = _up_to_cap(paid, support, problem)
        yield Line("support", support.title, paid * rate, paid * (rate > 0), "kg", path)


def _credits(support: Support, flows: Flows, certificate: Certificate) -> Floats:
    """In each step, the credit of the tier that its year reaches."""
    years = flows.problem.calendar.years
    emissions = years.sum(certificate.by_step(certificate.emissions_kg))
    made = np.maximum(years.sum(certificate.by_step(certificate.hydrogen_kg)), 1e-12)
    return np.array([tier_credit(support, value) for value in emissions / made])[years.of_step]


def _up_to_cap(kg: Floats, support: Support, problem: Problem) -> Floats:
    """The kg of each year, in order, until its cap is reached."""
    paid = np.empty_like(kg)
    caps = cap_kg(support, problem.calendar, problem.plant.full_load_kg_per_hour)
    for year, cap in enumerate(caps):
        steps = problem.calendar.years.steps(year)
        paid[steps] = np.diff(np.minimum(np.cumsum(kg[steps]), cap), prepend=0.0)
    return paid
