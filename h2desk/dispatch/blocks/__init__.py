"""The model: one Pyomo block per asset or contract. Each adds its own part of the profit."""

from h2desk.dispatch.blocks.certification import add_certification
from h2desk.dispatch.blocks.electrolyser import add_electrolyser
from h2desk.dispatch.blocks.hydrogen import add_hydrogen
from h2desk.dispatch.blocks.power import add_power
from h2desk.dispatch.blocks.storage import add_compressor, add_storage
from h2desk.dispatch.blocks.support import add_premium, add_tiers
from h2desk.dispatch.frame import Frame


def build(frame: Frame) -> None:
    problem = frame.problem
    electrolyser = add_electrolyser(frame)
    storage = add_storage(frame)
    add_compressor(frame, storage, electrolyser)
    add_hydrogen(frame, electrolyser, storage)
    power = add_power(frame, electrolyser, storage)
    certification = None
    if problem.reckons_with_matching:
        certification = add_certification(frame, electrolyser, power)
    for path, support in problem.supports("fixed_premium", "sliding_premium").items():
        add_premium(frame, path, support, electrolyser, certification)
    for path, support in problem.supports("carbon_tiers").items():
        add_tiers(frame, path, support, electrolyser, certification)
