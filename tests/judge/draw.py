"""Seeded studies and plans. The options here apply after those of the other two files, and rescale them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import prod
from random import Random

import security_options  # noqa: F401
from contingencies import contingencies, lacks_redispatch
from invariants import scale_base, scale_costs
from options import OPTIONS, option, small_grid
from plans import Plan, choices, every_plan
from study import Study

MOST_WORK = 500
"""A cap on plans times states, which keeps enumeration quick."""


@option(0.12)
def profiles(study: Study, random: Random) -> None:
    """They take the place of days, and rule out offers of wind. A share may make a load an injection."""
    network, hours = study.network, range(random.choice([2, 3]))
    network.profiles = {
        name: [random.choice(shares) for _ in hours]
        for name, shares in [
            ("town", [0.5, 0.8, 1.2]),
            ("works", [-0.25, 0, 0.5, 1]),
            ("river", [0, 0.4, 1, 1.25]),
        ]
    }
    if random.random() < 0.4:
        network.profile_weights = [random.choice([2, 6, 4000]) for _ in hours]
    for bus in network.buses:
        bus.profile = random.choice([None, "town", "town", "works"])
    if study.operation.dispatch == "free":
        random.choice(network.units[1:]).profile = "river"
    study.operation.days = []
    for offer in study.equipment.units:
        offer.kind = "thermal"
    for named in study.criteria.contingency_list or []:
        named.elements = [element.replace("wind:", "thermal:") for element in named.elements]


@option(0.15)
def odd_cost_unit(study: Study, random: Random) -> None:
    scale_costs(study, random.choice([1e-7, 1e-3, 1e5, 1e8]))


@option(0.1)
def odd_base(study: Study, random: Random) -> None:
    scale_base(study, random.choice([0.01, 0.1, 10]))


def work(study: Study) -> int:
    everything = sum((ways[-1] for ways in choices(study)), ())
    grids = 1 + len(contingencies(study, everything, len(study.stages) - 1))
    hours = len(study.stages) * len(study.scenarios) * sum(len(day.periods) for day in study.days)
    return prod(map(len, choices(study))) * grids * hours


def offer_less(study: Study, random: Random) -> bool:
    """Takes one choice away, unless it is the last of its kind. Failing that, a third stage."""
    corridors, equipment, store = study.network.corridors, study.equipment, study.equipment.storage
    candidates = [corridor for corridor in corridors if corridor.max_new > 0]
    # A corridor's cost is also an offer of compensation.
    priced = [corridor for corridor in corridors if corridor.cost > 0 and corridor.max_new == 0]
    several = [offer for offer in (store, *equipment.units) if offer and offer.max_units > 1]
    cuts: list[Callable[[], object]] = [partial(setattr, offer, "max_units", 1) for offer in several]
    cuts += [partial(setattr, corridor, "cost", 0) for corridor in priced[:-1]]
    cuts += [rows.pop for rows in (equipment.compensation, store.buses if store else []) if len(rows) > 1]
    if sum(corridor.max_new for corridor in candidates) > 1:
        cuts += [partial(setattr, corridor, "max_new", corridor.max_new - 1) for corridor in candidates]
    if not cuts and len(study.stages) == 3:
        study.operation.stages.pop()
        for scenario in study.scenarios:
            del scenario.demand[2:]
        return True
    if cuts:
        random.choice(cuts)()
    return bool(cuts)


def draw_study(seed: int) -> tuple[Study, list[str]]:
    """A study and the names of its options. Successive seeds are sure to have each option in turn."""
    study, names = small_grid(Random(seed)), []
    for index, (change, chance) in enumerate(OPTIONS):
        # Each option has its own stream, so that a new one disturbs the others little.
        random = Random(f"{seed} {change.__name__}")
        if random.random() < chance or index == seed % len(OPTIONS):
            change(study, random)
            names.append(change.__name__)
    random = Random(seed)
    # A few are left to be refused.
    if lacks_redispatch(study) and random.random() < 0.85:
        study.criteria.redispatch = random.choice([0, 0, 10, 100])
    while work(study) > MOST_WORK and offer_less(study, random):
        pass
    return study, names


def draw_plan(study: Study, random: Random) -> Plan:
    """Any plan. Half of them give the sizes of trimmed stores."""
    plan, offer = random.choice(every_plan(study)), study.equipment.storage
    if offer is None or not offer.trimmed or random.random() < 0.5:
        return plan
    mw, mwh = offer.unit_mw * random.choice([0.1, 0.5, 1]), offer.unit_mwh * random.choice([0.25, 0.5, 1])
    return tuple(
        replace(item, size=(item.count * mw, item.count * mwh)) if item.kind == "storage" else item
        for item in plan
    )
