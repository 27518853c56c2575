"""Combinations of inputs that are refused, or deserve a word, before anything is solved."""

import numpy as np

from h2desk.contracts.support import is_capped, on_certified_only
from h2desk.dispatch.problem import Problem
from h2desk.errors import InputError
from h2desk.project.paths import input_at


def check(problem: Problem) -> None:
    """Raises `InputError` for the first thing that cannot be dispatched."""
    if not problem.demands:
        raise InputError(
            "The project has no offtake, so the hydrogen has nowhere to go. Add one under "
            "Contracts; a merchant one sells whatever pays.",
            "offtakes",
        )
    for rule in (_check_plant, _check_supply, _check_support, _check_bidding):
        rule(problem)


def _refuse(problem: Problem, path: str, why: str) -> InputError:
    return InputError(f"{input_at(problem.project, path).title} ({path}): {why}", path)


def _check_plant(problem: Problem) -> None:
    electrolyser, ageing = problem.plant.electrolyser, problem.plant.ageing
    lowest = electrolyser.table[0][0]
    if electrolyser.curve == "table" and electrolyser.minimum_load_percent < lowest:
        raise _refuse(
            problem,
            "electrolyser.minimum_load_percent",
            f"the vendor's table starts at {lowest:g}%. Raise the minimum load, or add a row.",
        )
    needs = {"voltage": ("voltage",), "output": ("voltage", "output")}.get(ageing.replacement)
    if needs and ageing.model not in needs:
        raise _refuse(
            problem,
            "ageing.replacement",
            f"this rule needs the ageing model {' or '.join(needs)}. Choose it, or another rule.",
        )
    floor_first = ageing.model == "output" and ageing.output_limit_percent < ageing.floor_percent
    if ageing.replacement == "output" and floor_first:
        raise _refuse(
            problem,
            "ageing.output_limit_percent",
            "it is under the lowest output, so it would never be reached. Raise it.",
        )


def _check_supply(problem: Problem) -> None:
    following = [source for source in problem.sources if source.consumption_share]
    if sum(source.consumption_share for source in following) > 1 + 1e-9:
        raise _refuse(
            problem,
            f"{following[-1].path}.consumption_share_percent",
            "the as-consumed PPAs add up to more than 100%. Lower a share.",
        )
    prices = problem.prices
    exemptions = problem.supports("tariff_exemption")
    if sum(support.exemption_percent for support in exemptions.values()) > 100:
        raise _refuse(
            problem,
            f"{list(exemptions)[-1]}.exemption_percent",
            "the exemptions add up to more than 100%. Lower one.",
        )
    circular = np.flatnonzero(problem.net_import_tariff(prices) + prices["export_tariff"] < -1e-9)
    if circular.size:
        raise InputError(
            "The import and export tariffs add up to less than zero on "
            f"{problem.calendar.local_time(circular[0]):%d %b %Y at %H:%M}, which would pay for "
            "sending power in a circle. Correct the tariff series.",
            "grid.import_tariff_series",
        )


def _check_support(problem: Problem) -> None:
    generators = [generator.id for generator in problem.project.generators]
    for path, support in problem.supports("power_premium").items():
        if support.generator not in generators:
            raise _refuse(
                problem, f"{path}.generator", "choose one of the own generators under Assets."
            )
    for path, support in problem.supports("sliding_premium").items():
        varies = support.averaging == "hourly" and support.reference != "fixed"
        if varies and (is_capped(support) or on_certified_only(support)):
            raise _refuse(
                problem,
                f"{path}.averaging",
                "a premium that changes every step cannot be capped or limited to certified "
                "hydrogen, since it is then open which kg it is paid on. Use the year's average.",
            )


def _check_bidding(problem: Problem) -> None:
    project = problem.project
    if project.dispatch.strategy != "threshold":
        return
    other = "Change it, or choose another strategy under Dispatch settings."
    for demand in problem.demands:
        if not demand.stepwise:
            why = "threshold bidding needs a volume for every step: baseload or shaped."
            raise _refuse(problem, f"{demand.path}.profile", f"{why} {other}")
    for path, used in (
        ("grid.no_net_import", project.grid.no_net_import and project.grid.imports != "none"),
        ("certification.required_percent", project.certification.required_percent),
    ):
        if used:
            why = "threshold bidding does not plan ahead, so it cannot keep a yearly rule."
            raise _refuse(problem, path, f"{why} {other}")


def advice(problem: Problem) -> list[str]:
    """Notes on inputs that can be dispatched but may not mean what the analyst thinks."""
    project, electrolyser = problem.project, problem.plant.electrolyser
    notes = [
        f"Offtake '{demand.title}' may take more than it must, but has no price, so it gets "
        "extra hydrogen only when making it pays by itself."
        for demand in problem.demands
        if demand.open_ended and demand.terms.pricing == "none"
    ]
    if electrolyser.wear_eur_per_hour and project.ageing.replacement != "never":
        notes.append("Both a wear cost and stack replacements are charged. They may overlap.")
    rules = project.certification
    if rules.high_renewable_zone and rules.zone_renewable_percent < 90:
        notes.append(
            f"Grid power counts as renewable although the zone's share is only "
            f"{rules.zone_renewable_percent:g}%. Today's rule asks for more than 90%."
        )
    if project.dispatch.strategy != "perfect_foresight" and problem.supports("carbon_tiers"):
        notes.append(
            "This strategy does not plan a whole year, so it can miss a tier of carbon intensity "
            "that perfect foresight would reach."
        )
    if problem.undercounts_certified_kg:
        notes.append(
            "Dispatch counts certified hydrogen on the safe side where efficiency varies, so a "
            "slightly better schedule may exist. The figures shown use the full rule."
        )
    return notes
