"""Sources of power, the grid connection and the spot market."""

from typing import Any

import numpy as np
from pyomo.core import Constraint, Expression, Var

from h2desk.contracts.supply import Source
from h2desk.dispatch.frame import Frame


def add_power(frame: Frame, electrolyser: Any, storage: Any) -> Any:
    """Adds `load_mw` and `renewable_mw`.

    load = stack + idle + compressor
    purchase = load - Σ all sources, at the spot price
    import = load - Σ on-site sources, within the connection's limits
    """
    steps = frame.steps
    b = frame.block("power")
    b.load_mw = Expression(
        steps,
        rule=lambda _, t: (
            electrolyser.stack_mw[t] + electrolyser.idle_mw[t] + storage.compressor_mw[t]
        ),
    )
    sources = {source: _add_source(frame, source, b) for source in frame.problem.sources}

    def supply(t: int, flag: str | None = None) -> Any:
        return sum(s.mw[t] for source, s in sources.items() if not flag or getattr(source, flag))

    b.renewable_mw = Expression(steps, rule=lambda _, t: supply(t, "renewable"))
    b.purchase_mw = Expression(steps, rule=lambda _, t: b.load_mw[t] - supply(t))
    b.net_import_mw = Expression(steps, rule=lambda _, t: b.load_mw[t] - supply(t, "on_site"))
    b.ppa_surplus_mw = Expression(steps, rule=lambda _, t: supply(t, "is_ppa") - b.load_mw[t])
    spot = frame.price("spot")
    b.spot = Expression(steps, rule=lambda _, t: -spot[t] * b.purchase_mw[t] * frame.hours)
    frame.profits.append(b.spot)
    _add_tariffs(frame, b)
    _add_limits(frame, b, electrolyser)
    if any(source.resale_fee_eur_per_mwh for source in sources):
        resold = [_add_resale(frame, source, s) for source, s in sources.items() if source.is_ppa]
        b.resale = Constraint(
            steps, rule=lambda _, t: sum(mw[t] for mw in resold) >= b.ppa_surplus_mw[t]
        )
    return b


def _add_source(frame: Frame, source: Source, power: Any) -> Any:
    """mw = contracted - curtailed, and profit = (premium x mw - PPA price x contracted) Δt."""
    b, steps, size = frame.block(source.path), frame.steps, frame.size(source.path)
    available = frame.per_step(source.available_mw)
    if source.curtailable:
        b.curtailed_mw = Var(steps, bounds=lambda _, t: (0, available[t]))
        b.curtailment = Constraint(
            steps, rule=lambda _, t: b.curtailed_mw[t] <= available[t] * size
        )
    else:
        b.curtailed_mw = Expression(steps, initialize=0.0)
    b.metered_mw = Expression(steps, rule=lambda _, t: available[t] * size - b.curtailed_mw[t])
    b.mw = Expression(
        steps, rule=lambda _, t: b.metered_mw[t] + source.consumption_share * power.load_mw[t]
    )
    if source.is_ppa:
        price = frame.price(source.path)
        b.profit = Expression(
            steps, rule=lambda _, t: -price[t] * (b.mw[t] + b.curtailed_mw[t]) * frame.hours
        )
    else:
        premium = frame.per_step(lambda w: frame.problem.premium_eur_per_mwh(source, w.prices))
        b.profit = Expression(steps, rule=lambda _, t: premium[t] * b.mw[t] * frame.hours)
    frame.profits.append(b.profit)
    return b


def _add_resale(frame: Frame, source: Source, b: Any) -> Any:
    """The PPAs' surplus over the load is resold, each part at its own PPA's fee."""
    steps, index = frame.steps, frame.price("contract_index")
    b.resold_mw = Var(steps, bounds=(0, float(source.available_mw.max())))
    b.resold = Constraint(steps, rule=lambda _, t: b.resold_mw[t] <= b.metered_mw[t])
    fee = source.resale_fee_eur_per_mwh * frame.hours
    b.fee = Expression(steps, rule=lambda _, t: -fee * index[t] * b.resold_mw[t])
    frame.profits.append(b.fee)
    return b.resold_mw


def _add_tariffs(frame: Frame, b: Any) -> None:
    """import ≥ max(net import, 0) and export = import - net import, so both never flow at once."""
    problem, steps = frame.problem, frame.steps
    if not (problem.prices["import_tariff"].any() or problem.prices["export_tariff"].any()):
        return
    inward = frame.per_step(lambda w: problem.net_import_tariff(w.prices))
    outward = frame.price("export_tariff")
    b.import_mw = Var(steps, bounds=(0, problem.plant.most_mw))
    b.imported = Constraint(steps, rule=lambda _, t: b.import_mw[t] >= b.net_import_mw[t])
    b.tariffs = Expression(
        steps,
        rule=lambda _, t: (
            -frame.hours
            * (inward[t] * b.import_mw[t] + outward[t] * (b.import_mw[t] - b.net_import_mw[t]))
        ),
    )
    frame.profits.append(b.tariffs)


def _add_limits(frame: Frame, b: Any, electrolyser: Any) -> None:
    problem, steps = frame.problem, frame.steps
    grid, years = problem.project.grid, problem.calendar.years
    if (most_in := grid.import_limit_mw) is not None:
        b.import_limit = Constraint(steps, rule=lambda _, t: b.net_import_mw[t] <= most_in)
    if (most_out := grid.export_limit_mw) is not None:
        b.export_limit = Constraint(steps, rule=lambda _, t: b.net_import_mw[t] >= -most_out)
    if grid.imports != "free":
        allowed = float(grid.imports == "standby_only")
        b.import_rule = Constraint(
            steps, rule=lambda _, t: b.purchase_mw[t] <= allowed * electrolyser.waiting_mw[t]
        )
    if grid.no_net_import:
        b.purchase_mwh = Expression(steps, rule=lambda _, t: b.purchase_mw[t] * frame.hours)
        b.no_net_import = Constraint(
            frame.index(years), rule=lambda _, y: frame.total(b.purchase_mwh, years, y) <= 0
        )
        frame.mark_paced(b.no_net_import)

    headroom_mw = problem.headroom_mw
    if (headroom_mw < problem.plant.most_mw).any() and not frame.sizes:
        # Implied by the rows above, but it keeps the relaxation from running on for part of a
        # step at a load that the supply cannot carry.
        headroom = frame.per_step(np.minimum(headroom_mw, problem.plant.most_mw))
        b.headroom = Constraint(
            steps, rule=lambda _, t: electrolyser.stack_mw[t] <= headroom[t] * electrolyser.on[t]
        )
        if "electrolyser.highest" in frame.lazy:
            frame.mark_lazy(b.headroom)
