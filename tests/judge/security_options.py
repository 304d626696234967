"""The options of security. Each that is a rule after a contingency also sees to it that there is one."""

from random import Random

from contingencies import between
from options import (
    any_bus,
    any_corridor,
    linear,
    links,
    new_corridor,
    offer_circuits,
    option,
    storage,
)
from rules import rules_of
from study import Bus, Corridor, NamedContingency, Study, Unit


def need_contingencies(study: Study, random: Random) -> None:
    rules = rules_of(study)
    if rules.security == "none" and not rules.kinds and not study.criteria.contingency_list:
        study.criteria.security = random.choice(["circuit", "circuit", "corridor"])


def lose_each(study: Study, kind: str) -> None:
    study.criteria.contingencies = [*(study.criteria.contingencies or []), kind]


def add_reserve(study: Study, random: Random) -> None:
    """A dear unit away from the slack, without which hardly a plan survives the loss of the slack's."""
    demand = sum(max(bus.pd_mw, 0) for bus in study.network.buses)
    if all(unit.pmax_mw < demand for unit in study.network.units[1:]):
        bus = random.choice(study.network.buses[1:]).id
        study.network.units.append(Unit(bus, demand * random.choice([0.75, 1, 1.5]), cost=linear(45)))


def add_corridor(study: Study, random: Random, ends: list[int]) -> Corridor:
    corridor = new_corridor(random, ends)
    corridor.r_pu = 0.1 * corridor.x_pu if study.physics == "dc-losses" else 0
    study.network.corridors.append(corridor)
    return corridor


def add_bus(study: Study, pd_mw: float) -> int:
    study.network.buses.append(Bus(len(study.network.buses) + 1, pd_mw=pd_mw))
    return study.network.buses[-1].id


@option(0.16)
def radial_feeder(study: Study, random: Random) -> None:
    """One or two buses on a single circuit of today's. A plan may double it, or feed them another way."""
    parent = any_bus(study, random)
    for _ in range(random.choice([1, 1, 2])):
        bus = add_bus(study, random.choice([10, 10, 20, -10]))
        spur = add_corridor(study, random, [parent, bus])
        offer_circuits(spur, random)
        spur.existing, spur.max_new, parent = 1, 1, bus
    study.network.units[0].pmax_mw += 20
    if random.random() < 0.3:
        other = add_corridor(study, random, [random.choice([1, 2]), parent])
        other.existing, other.max_new, other.cost = 0, 1, 17
    if random.random() < 0.4:
        study.network.units.append(Unit(parent, 30, random.choice([0, 15]), p_mw=15, cost=linear(5)))
    if study.network.links and random.random() < 0.6:
        link = study.network.links[0]
        link.from_, link.to = random.choice([(link.from_, parent), (parent, link.to)])
    need_contingencies(study, random)


@option(0.06)
def breaker(study: Study, random: Random) -> None:
    """In place of a line, or beside one."""
    corridor = any_corridor(study, random)
    if random.random() < 0.3:
        corridor = add_corridor(study, random, [corridor.from_, corridor.to])
    corridor.x_pu = corridor.r_pu = corridor.shift_deg = 0
    corridor.tap, corridor.angle_min_deg, corridor.angle_max_deg = 1, None, None
    corridor.breaker, corridor.existing = True, 1
    need_contingencies(study, random)


@option(0.08)
def three_winding_transformer(study: Study, random: Random) -> None:
    ends, star = [bus.id for bus in random.sample(study.network.buses, 3)], add_bus(study, 0)
    legs = [add_corridor(study, random, [end, star]) for end in ends]
    for leg in legs:
        leg.transformer, leg.existing = 7, random.choice([1, 1, 1, 2])
    if random.random() < 0.3:
        legs[0].max_new, legs[0].cost = 1, 10
    need_contingencies(study, random)


@option(0.1)
def unit_outages(study: Study, random: Random) -> None:
    add_reserve(study, random)
    lose_each(study, "units")


@option(0.03)
def store_outages(study: Study, random: Random) -> None:
    if not study.equipment.storage:
        storage(study, random)
    lose_each(study, "stores")


@option(0.06)
def link_outages(study: Study, random: Random) -> None:
    if not study.network.links:
        links(study, random)
    lose_each(study, "links")


@option(0.06)
def bus_outages(study: Study, random: Random) -> None:
    add_reserve(study, random)
    lose_each(study, "buses")


def elements(study: Study, random: Random) -> list[list[str]]:
    """By kind, the ways to name what the study has."""
    network, corridor = study.network, random.choice(study.network.corridors)
    ends = random.sample([corridor.from_, corridor.to], 2)
    pair, nth = "{}-{}".format(*ends), random.randint(1, len(between(study, set(ends))))
    of_pair = [pair, pair, f"{pair}x2", f"{pair}#{nth}", f"{pair}#{nth}x2", f"{pair}:all"]
    at_buses = [unit.bus for unit in network.units]
    of_links = [{link.from_, link.to} for link in network.links]
    kinds = [
        of_pair,
        of_pair,
        of_pair,
        [f"unit:{bus}#{random.randint(1, at_buses.count(bus))}" for bus in at_buses[1:]]
        + [f"unit:{at_buses[1]}"],
        [f"bus:{bus.id}" for bus in network.buses[1:]],
        [f"link:{min(ends)}-{max(ends)}#{random.randint(1, of_links.count(ends))}" for ends in of_links],
        [f"transformer:{leg.from_}-{leg.to}" for leg in network.corridors if leg.transformer],
        [f"storage:{bus}" for bus in study.equipment.storage.buses] if study.equipment.storage else [],
        [f"{offer.kind}:{offer.bus}" for offer in study.equipment.units],
    ]
    return [ways for ways in kinds if ways]


@option(0.14)
def named_contingencies(study: Study, random: Random) -> None:
    def element() -> str:
        return random.choice(random.choice(elements(study, random)))

    study.criteria.contingency_list = [
        NamedContingency(name, [element() for _ in range(random.choice([1, 2, 2, 3]))])
        for name in ["Tower", "Storm", "Flood"][: random.choice([1, 2, 3])]
    ]


@option(0.1)
def emergency_percent(study: Study, random: Random) -> None:
    study.criteria.emergency_rating = random.choice([105, 125, 150, 200])
    need_contingencies(study, random)


def add_ratings(study: Study, random: Random) -> None:
    """Some are missing, and now and then one is below the normal rating."""
    for corridor in study.network.corridors:
        shares = (random.choice([None, 0.75, 1.25, 1.25, 1.5, 1.5, 2, 2]) for _ in "BC")
        corridor.rating_b_mva, corridor.rating_c_mva = (
            share and share * (corridor.rating_mva or 60) for share in shares
        )


@option(0.08)
def emergency_own(study: Study, random: Random) -> None:
    add_ratings(study, random)
    study.criteria.emergency_rating = random.choice("BC")
    need_contingencies(study, random)


@option(0.14)
def preventive_dispatch(study: Study, random: Random) -> None:
    study.criteria.redispatch = 0
    need_contingencies(study, random)


@option(0.1)
def limited_redispatch(study: Study, random: Random) -> None:
    study.criteria.redispatch = random.choice([5, 10, 25, 50, 100])
    need_contingencies(study, random)


@option(0.16)
def radial_loss(study: Study, random: Random) -> None:
    study.criteria.radial_loss = "allow"
    need_contingencies(study, random)


@option(0.1)
def accept_existing(study: Study, random: Random) -> None:
    """Without growth, today's grid then always passes."""
    study.criteria.accept_existing = True
    if not study.operation.stages:
        study.operation.demand_scale, study.operation.capacity_scale = random.choice([1, 1.2, 1.4]), 1.5


@option(0.07)
def utility_rules(study: Study, random: Random) -> None:
    """The other options override parts of the preset, and so may a key that says the default."""
    add_reserve(study, random)
    add_ratings(study, random)
    study.criteria.rules = "utility"
    if random.random() < 0.2:
        study.criteria.radial_loss = "forbid"
    if random.random() < 0.2:
        study.criteria.contingencies = []
