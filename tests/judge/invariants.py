"""Changes to a study and a plan that must not change the answer. They need no judge."""

import re
from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace
from random import Random

from costs import has_own_factors
from plans import Plan, every_plan, write_plan
from rules import rules_of
from states import depends_on_order
from study import Json, Study

Change = Callable[[Study, Plan, Random], tuple[Plan, float] | None]
"""Changes the study in place. Gives the same plan and the factor on its cost; None if it does not apply."""

BUS_NUMBER = re.compile(r"(?<![#x\d])\d+")
"""In an element of a named contingency."""


def scale_costs(study: Study, factor: float) -> None:
    study.network.dollars_per_cost_unit /= factor
    for corridor in study.network.corridors:
        corridor.cost *= factor
    for offer in study.equipment.units:
        offer.cost_per_mw *= factor
    if storage := study.equipment.storage:
        storage.cost_per_unit *= factor
        storage.cost_per_mw *= factor
        storage.cost_per_mwh *= factor
    if study.criteria.budget is not None:
        study.criteria.budget *= factor


def scale_base(study: Study, factor: float) -> None:
    study.network.base_mva *= factor
    for corridor in study.network.corridors:
        corridor.x_pu *= factor
        corridor.r_pu *= factor


def order_matters(study: Study) -> bool:
    return any(depends_on_order(study, plan) for plan in every_plan(study))


def renumber_buses(study: Study, plan: Plan, random: Random) -> tuple[Plan, float]:
    network = study.network
    new = dict(
        zip((bus.id for bus in network.buses), random.sample(range(1, 99), len(network.buses)), strict=True)
    )
    if not order_matters(study):
        random.shuffle(network.buses)
    for bus in network.buses:
        bus.id = new[bus.id]
    for corridor in network.corridors:
        corridor.from_, corridor.to = new[corridor.from_], new[corridor.to]
    for link in network.links:
        link.from_, link.to = new[link.from_], new[link.to]
    for unit in network.units:
        unit.bus = new[unit.bus]
    for offer in study.equipment.units:
        offer.bus = new[offer.bus]
    if storage := study.equipment.storage:
        storage.buses = [new[bus] for bus in storage.buses]
    for named in study.criteria.contingency_list or []:
        named.elements = [BUS_NUMBER.sub(lambda bus: str(new[int(bus[0])]), own) for own in named.elements]
    return tuple(replace(item, place=new[item.place]) if item.kind == "storage" else item for item in plan), 1


def reverse_branches(study: Study, plan: Plan, random: Random) -> tuple[Plan, float] | None:
    """In DC a tap only multiplies the reactance, whichever end has it."""
    if order_matters(study):
        return None
    corridors = study.network.corridors
    for corridor in random.sample(corridors, random.randint(1, len(corridors))):
        low, high = corridor.angle_min_deg, corridor.angle_max_deg
        corridor.from_, corridor.to, corridor.shift_deg = corridor.to, corridor.from_, -corridor.shift_deg
        corridor.angle_min_deg, corridor.angle_max_deg = high and -high, low and -low
    return plan, 1


def change_base(study: Study, plan: Plan, random: Random) -> tuple[Plan, float]:
    scale_base(study, random.choice([0.1, 2.5, 10]))
    return plan, 1


def change_cost_unit(study: Study, plan: Plan, random: Random) -> tuple[Plan, float]:
    factor = random.choice([1e-3, 7, 1e3])
    scale_costs(study, factor)
    return plan, factor


def cut_stage(study: Study, plan: Plan, random: Random) -> tuple[Plan, float] | None:
    stages = study.operation.stages
    # With factors of its own, an annualised study counts each stage as one year.
    if not stages or (has_own_factors(study) and study.economics.annualise):
        return None
    cut = random.randrange(len(stages))
    first = stages[cut]
    years = first.years * random.choice([0.2, 0.5])
    factor = first.cost_factor if has_own_factors(study) else 1
    stages.insert(
        cut + 1, replace(first, year=first.year + years, years=first.years - years, cost_factor=factor)
    )
    first.years = years
    for scenario in study.operation.uncertainty.given if study.operation.uncertainty else []:
        scenario.demand.insert(cut, scenario.demand[cut])
    return tuple(replace(item, stage=item.stage + (item.stage > cut)) for item in plan), 1


KEEP_THE_OPTIMUM: list[Change] = [renumber_buses, reverse_branches, change_base, change_cost_unit]
CHANGES: list[Change] = [*KEEP_THE_OPTIMUM, cut_stage]
"""A cut stage keeps each plan's cost, but offers one more time to build."""

ANGLE_SHRINK = 0.05
AMPLE_MVAR = 1000


def lossless_twin(study: Study, plan: Plan, physics: str, limits: float) -> Json:
    """A study file whose AC and DC flows are all but equal, with the limits of its branches multiplied.

    Angles are small, reactive power is ample, and nothing draws power in proportion to the voltage.
    Storage is left out, as it has no reactive power to hold up an island. Nothing is accepted, as that
    would follow the limits. Links go where radial load may be lost, as AC physics switches its island off.
    """
    twin = deepcopy(study)
    twin.physics, twin.equipment.storage, twin.economics.operating_cost = physics, None, False
    twin.criteria.accept_existing, absent = None, ["storage:"]
    if rules_of(twin).allows_radial_loss:
        twin.network.links = []
        absent.append("link:")
    for named in twin.criteria.contingency_list or []:
        named.elements = [element for element in named.elements if not element.startswith(tuple(absent))]
    if listed := twin.criteria.contingency_list:
        twin.criteria.contingency_list = [named for named in listed if named.elements]
    for bus in twin.network.buses:
        bus.gs_mw = 0
    for corridor in twin.network.corridors:
        corridor.x_pu, corridor.r_pu, corridor.tap = corridor.x_pu * corridor.tap * ANGLE_SHRINK, 0, 1
        corridor.shift_deg *= ANGLE_SHRINK
        corridor.rating_mva = corridor.rating_mva and corridor.rating_mva * limits
        corridor.rating_b_mva = corridor.rating_b_mva and corridor.rating_b_mva * limits
        corridor.rating_c_mva = corridor.rating_c_mva and corridor.rating_c_mva * limits
        corridor.angle_min_deg = corridor.angle_min_deg and corridor.angle_min_deg * ANGLE_SHRINK * limits
        corridor.angle_max_deg = corridor.angle_max_deg and corridor.angle_max_deg * ANGLE_SHRINK * limits
    file = twin.file()
    file["plan"] = write_plan(twin, tuple(item for item in plan if item.kind != "storage"))
    # Far wider than the drops, but a shifter's flow goes with the square of the voltage.
    file["criteria"]["voltage_pu"] = [0.98, 1.02]
    if twin.criteria.rules:
        file["criteria"]["emergency_voltage"] = file["criteria"]["voltage_pu"]
    for unit in file["network"]["units"]:
        unit |= {"qmin_mvar": -AMPLE_MVAR, "qmax_mvar": AMPLE_MVAR}
    for link in file["network"]["links"]:
        link |= {"qmin_mvar": [-AMPLE_MVAR] * 2, "qmax_mvar": [AMPLE_MVAR] * 2}
    for offer in file["equipment"]["units"]:
        offer["unit_mvar"] = AMPLE_MVAR
    return file
