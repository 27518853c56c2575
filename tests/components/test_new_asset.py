"""The recipe for an asset: a room and one line in the registry reach every part of a run."""

import numpy as np
import pytest
from pyomo.core import Constraint, Expression, Var

from h2desk.components import registry
from h2desk.components.balances import Supply
from h2desk.components.component import Component
from h2desk.components.money import power_line
from h2desk.components.views import Node, Total, Trace
from h2desk.errors import InputError, SolveError
from h2desk.project.paths import with_values
from h2desk.results.life import Life
from h2desk.results.run import evaluate, run
from h2desk.results.tables import dispatch_table, period_table
from h2desk.results.traces import flow_totals
from h2desk.saved import Saved, load, save
from h2desk.ui.overview.blocks import blocks
from support.projects import small_project


class Engine(Component):
    """Up to 4 MW at 80 EUR/MWh, rising by at most 1 MW a step."""

    @classmethod
    def of(cls, project):
        return [cls(project, "engine", None)]

    decisions = ("mw",)

    def most_supply(self, problem):
        yield Supply("engine", 4.0)

    def add_block(self, frame):
        b, before = frame.block("engine"), frame.problem.opening.get("engine", 0.0)
        b.mw = Var(frame.steps, bounds=(0, 4))
        b.ramp = Constraint(
            frame.steps,
            rule=lambda _, t: b.mw[t] <= frame.before(b.mw, t) + frame.first[t] * before + 1,
        )
        b.fuel = Expression(frame.steps, rule=lambda _, t: -80 * b.mw[t])
        frame.profits.append(b.fuel)
        frame.terms.append(lambda t: Supply("engine", b.mw[t]))

    def terms(self, problem, schedule):
        yield Supply("engine", schedule["engine.mw"])

    def carries(self, flows):
        return flows.schedule["engine.mw"][-1]

    def audit(self, flows, auditor):
        auditor.require("the engine's power", flows.schedule["engine.mw"] - 4, auditor.mw)

    def lines(self, flows, prices):
        yield power_line("starts_and_wear", "Fuel", flows.schedule["engine.mw"], 1, -80)

    def traces(self, flows):
        yield Trace("engine", "Engine", "MW", flows.schedule["engine.mw"], 31, "power", "grid")

    def totals(self, flows):
        yield Total("From the engine", "MWh", flows.schedule["engine.mw"], 51)

    def node(self, say):
        return Node("engine", "Engine", "source", "ppa", [], [("Gives", "engine", "MWh")], "engine")

    def rates(self, flows):
        return {"engine": flows.schedule["engine.mw"]}


PROJECT = small_project(
    [100] * 48,
    grid={"import_limit_mw": 5},
    offtakes=[{"id": "buyer", "profile": "merchant", "pricing": "fixed", "price_eur_per_kg": 6}],
)
ENGINE_MWH = 1 + 2 + 3 + 45 * 4


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setattr(registry, "KINDS", [Engine, *registry.KINDS])


@pytest.mark.parametrize("strategy", ["perfect_foresight", "rolling"])
def test_it_is_dispatched_in_the_balance_and_settled(strategy):
    result = run(with_values(PROJECT, {"dispatch.strategy": strategy}))
    assert result.flows.load_mw[:5] == pytest.approx([6, 7, 8, 9, 9])
    profit = 48 * 5 * (120 - 100) + ENGINE_MWH * (120 - 80)
    assert result.settlement.operating_profit_eur == pytest.approx(profit)
    assert result.schedule.objective_eur == pytest.approx(profit)
    assert registry.carried(result.flows)["engine"] == pytest.approx(4)


def test_it_is_saved_and_shown(tmp_path):
    save(tmp_path / "a.h2p", Saved(PROJECT, run(PROJECT)))
    result = load(tmp_path / "a.h2p").result
    assert dispatch_table(result).column("Engine").values.sum() == pytest.approx(ENGINE_MWH)
    assert period_table(result).column("From the engine").values[-1] == pytest.approx(ENGINE_MWH)
    assert blocks(PROJECT, flow_totals(result)).sources[0].results == ["Gives 186 MWh"]


def test_it_is_audited():
    with pytest.raises(SolveError, match="engine's power"):
        evaluate(PROJECT, Life(run(PROJECT).schedule.with_arrays({"engine.mw": np.full(48, 5.0)})))


def test_bidding_refuses_it_rather_than_leave_it_idle():
    values = {"dispatch.strategy": "threshold", "offtakes.buyer.profile": "baseload"}
    with pytest.raises(InputError, match="cannot operate 'engine'"):
        run(with_values(PROJECT, values))
