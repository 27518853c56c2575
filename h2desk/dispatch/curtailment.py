"""The best curtailment when the plant's load is already given."""

import numpy as np

from h2desk.common import Floats
from h2desk.contracts.prices import Prices
from h2desk.dispatch.problem import Problem


def best_curtailment_mw(
    problem: Problem, prices: Prices, load_mw: Floats, standby_mw: Floats | float = 0.0
) -> dict[str, Floats]:
    """Spill power that exceeds the export limit or loses money, the least supported first."""
    flexible = [source for source in problem.sources if source.curtailable]
    if not flexible:
        return {}
    grid = problem.project.grid
    supply = {s: s.available_mw + s.consumption_share * load_mw for s in problem.sources}
    export = sum(mw for source, mw in supply.items() if source.on_site) - load_mw
    resold = sum(mw for source, mw in supply.items() if source.is_ppa) > load_mw
    most_export = np.inf if grid.export_limit_mw is None else grid.export_limit_mw
    most_import = np.full(len(load_mw), np.inf)
    if grid.imports != "free" or grid.no_net_import:
        most_import = np.zeros(len(load_mw)) + sum(m for s, m in supply.items() if not s.on_site)
        most_import += standby_mw * (grid.imports != "none")
    if grid.import_limit_mw is not None:
        most_import = np.minimum(most_import, grid.import_limit_mw)

    available = np.array([source.available_mw for source in flexible])
    bonus = np.array(
        [
            problem.premium_eur_per_mwh(source, prices) - source.resale_fee_eur_per_mwh * resold
            for source in flexible
        ]
    )
    curtailed = np.zeros_like(available)
    steps = np.arange(len(load_mw))
    for turn in np.argsort(bonus, axis=0, kind="stable"):
        value = prices["spot"] + bonus[turn, steps]
        wanted_export = np.where(value < prices["export_tariff"], 0.0, most_export)
        paid_to_import = value + problem.net_import_tariff(prices) < 0
        wanted_export = np.where(paid_to_import, -most_import, wanted_export)
        curtailed[turn, steps] = np.clip(export - wanted_export, 0, available[turn, steps])
        export = export - curtailed[turn, steps]
    return {source.path: row for source, row in zip(flexible, curtailed, strict=True)}
