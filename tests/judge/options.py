"""A small grid, and the options that change it into a study.

Figures are round and few, so that limits are often met exactly and plans tie.
"""

from collections.abc import Callable
from dataclasses import replace
from random import Random

from costs import discount
from study import (
    Annuities,
    Bus,
    CompensationType,
    Corridor,
    Curve,
    Day,
    Link,
    Network,
    Period,
    Scenario,
    Stage,
    StorageOffer,
    Study,
    Uncertainty,
    Unit,
    UnitOffer,
)

Option = Callable[[Study, Random], None]

OPTIONS: list[tuple[Option, float]] = []
"""Each with its chance, in the order in which they apply."""


def option(chance: float) -> Callable[[Option], Option]:
    def register(change: Option) -> Option:
        OPTIONS.append((change, chance))
        return change

    return register


def any_bus(study: Study, random: Random) -> int:
    return random.choice(study.network.buses).id


def two_buses(study: Study, random: Random) -> list[int]:
    return [bus.id for bus in random.sample(study.network.buses, 2)]


def any_corridor(study: Study, random: Random) -> Corridor:
    """Any but a tie."""
    return random.choice([corridor for corridor in study.network.corridors if corridor.x_pu != 0])


def new_corridor(random: Random, ends: list[int]) -> Corridor:
    from_, to = random.sample(ends, 2)
    x_pu, rating = random.choice([0.1, 0.2, 0.2, 0.4]), random.choice([40, 60, 60, 80, 100, 150])
    return Corridor(from_, to, x_pu, rating, existing=random.choice([1, 1, 1, 2]))


def offer_circuits(corridor: Corridor, random: Random) -> None:
    corridor.existing = random.choice([0, 0, 1])
    corridor.max_new = random.choice([1, 2, 2])
    corridor.cost = random.choice([10, 17, 20, 31])


def linear(dollars_per_mwh: float) -> Curve:
    return Curve(polynomial=[dollars_per_mwh, 0])


def small_grid(random: Random) -> Study:
    """A ring with chords. Bus 1 is the slack, and its unit is the largest."""
    ids = list(range(1, random.choice([3, 3, 4, 4, 5]) + 1))
    buses = [
        Bus(1, "slack", random.choice([0, 0, 20])),
        *(Bus(id, pd_mw=random.choice([0, 20, 40, 60])) for id in ids[1:]),
    ]
    buses[-1].pd_mw = random.choice([40, 60, 80])
    ring = [[id, id % len(ids) + 1] for id in ids]
    chords = [[a, b] for a in ids for b in ids if 1 < b - a < len(ids) - 1]
    corridors = [
        new_corridor(random, ends)
        for ends in ring + random.sample(chords, random.randint(0, min(len(chords), 2)))
    ]
    for corridor in random.sample(corridors, 3):
        offer_circuits(corridor, random)
    demand = sum(bus.pd_mw for bus in buses)
    units = [
        Unit(1, max(random.choice([1, 1.5, 2]) * demand, 70), cost=linear(random.choice([10, 20, 30]))),
        Unit(random.choice(ids[1:]), random.choice([20, 40, 60]), cost=linear(random.choice([10, 25, 40]))),
    ]
    return Study(Network(buses, corridors, units, dollars_per_cost_unit=1e5))


@option(0.2)
def island(study: Study, random: Random) -> None:
    """A bus that hangs on one corridor, which may not stand yet."""
    bus = Bus(len(study.network.buses) + 1, pd_mw=random.choice([0, 10, 30]))
    spur = new_corridor(random, [any_bus(study, random), bus.id])
    offer_circuits(spur, random)
    study.network.buses.append(bus)
    study.network.corridors.append(spur)
    if random.random() < 0.4:
        study.network.units.append(Unit(bus.id, random.choice([20, 40]), cost=linear(15)))


@option(0.15)
def parallel_corridors(study: Study, random: Random) -> None:
    beside = any_corridor(study, random)
    corridor = new_corridor(random, [beside.from_, beside.to])
    if random.random() < 0.7:
        offer_circuits(corridor, random)
    study.network.corridors.append(corridor)


@option(0.15)
def tie(study: Study, random: Random) -> None:
    any_corridor(study, random).x_pu = 0


@option(0.06)
def loop_of_ties(study: Study, random: Random) -> None:
    a, b, c = (bus.id for bus in random.sample(study.network.buses, 3))
    loop = random.choice([[[a, b], [a, b]], [[a, b], [b, c], [c, a]]])
    ties = [replace(new_corridor(random, ends), x_pu=0, rating_mva=random.choice([15, 30])) for ends in loop]
    offer_circuits(ties[0], random)
    study.network.corridors += ties


@option(0.12)
def negative_reactance(study: Study, random: Random) -> None:
    any_corridor(study, random).x_pu = -0.037


@option(0.15)
def phase_shifter(study: Study, random: Random) -> None:
    any_corridor(study, random).shift_deg = random.choice([-12, -5, 3, 8])


@option(0.15)
def tap(study: Study, random: Random) -> None:
    any_corridor(study, random).tap = random.choice([0.9, 1.05, 1.1])


@option(0.1)
def angle_limits(study: Study, random: Random) -> None:
    corridor = any_corridor(study, random)
    corridor.angle_min_deg, corridor.angle_max_deg = -random.choice([3, 5, 10]), random.choice([3, 5, 10])


@option(0.15)
def loose_rating(study: Study, random: Random) -> None:
    any_corridor(study, random).rating_mva = random.choice([None, 9900])


@option(0.15)
def negative_load(study: Study, random: Random) -> None:
    study.network.buses[
        random.choice([1, -1] if len(study.network.buses) > 3 else [1])
    ].pd_mw = -random.choice([10, 30])


@option(0.1)
def shunt(study: Study, random: Random) -> None:
    bus = random.choice(study.network.buses)
    bus.gs_mw = 5 if bus.pd_mw > 0 else -5 if bus.pd_mw < 0 else random.choice([5, -5])


@option(0.18)
def links(study: Study, random: Random) -> None:
    for _ in range(random.choice([1, 1, 2])):
        from_, to = two_buses(study, random)
        link = Link(from_, to, random.choice([20, 40]), random.choice([0, 0, 10, 15, -20]))
        link.p_mw = max(link.pmin_mw, 10)
        if link.pmin_mw >= 0:
            link.loss_mw, link.loss_share = random.choice([0, 1]), random.choice([0, 0.05])
            link.cost = random.choice([None, linear(2)])
        study.network.links.append(link)


@option(0.15)
def minimum_output(study: Study, random: Random) -> None:
    unit = random.choice(study.network.units)
    unit.pmin_mw = unit.pmax_mw * random.choice([0.1, 0.25, 0.5])


@option(0.15)
def wind(study: Study, random: Random) -> None:
    study.network.units.append(
        Unit(any_bus(study, random), random.choice([30, 60]), kind="wind", cost=linear(1))
    )
    if random.random() < 0.7:
        periods(study, random)


@option(0.08)
def out_of_service(study: Study, random: Random) -> None:
    study.network.corridors.append(replace(new_corridor(random, two_buses(study, random)), in_service=False))
    study.network.units.append(Unit(any_bus(study, random), 50, cost=linear(1), in_service=False))


@option(0.15)
def losses(study: Study, random: Random) -> None:
    study.physics = "dc-losses"
    study.operation.loss_segments = random.choice([4, 10])
    for corridor in study.network.corridors:
        corridor.r_pu = abs(corridor.x_pu) * random.choice([0, 0.1, 0.25])


@option(0.2)
def fixed_dispatch(study: Study, random: Random) -> None:
    """The schedule may miss the demand, and may ask a unit for more than it has."""
    study.operation.dispatch = "fixed"
    balancing, *others = study.network.units
    for unit in others:
        unit.p_mw = unit.pmax_mw * random.choice([0, 0.25, 0.5, 0.5, 1, 1.25])
    rest = sum(bus.pd_mw for bus in study.network.buses) - sum(
        unit.p_mw for unit in others if unit.in_service
    )
    balancing.p_mw = max(rest + random.choice([0, 0, 0, -10, 10]), 0)


@option(0.25)
def circuit_security(study: Study, random: Random) -> None:
    study.criteria.security = "circuit"


@option(0.15)
def corridor_security(study: Study, random: Random) -> None:
    study.criteria.security = "corridor"


@option(0.2)
def offered_units(study: Study, random: Random) -> None:
    kind = random.choice(["thermal", "thermal", "wind"])
    offer = UnitOffer(any_bus(study, random), random.choice([20, 40]), random.choice([0.2, 0.5]), kind)
    offer.max_units, offer.dollars_per_mwh = random.choice([1, 2]), random.choice([0, 15, 50])
    study.equipment.units.append(offer)


@option(0.12)
def compensation(study: Study, random: Random) -> None:
    """The slack's circuits are weak, but for one to the largest load, which could relieve them."""
    types = [CompensationType(0.5, 0.1), CompensationType(0.25, 0.05)]
    study.equipment.compensation = types[: random.choice([1, 1, 2])]
    for corridor in study.network.corridors:
        if 1 in (corridor.from_, corridor.to):
            corridor.rating_mva, corridor.existing = random.choice([30, 40]), max(corridor.existing, 1)
    largest = max(study.network.buses[1:], key=lambda bus: bus.pd_mw)
    study.network.corridors.append(Corridor(1, largest.id, random.choice([0.2, 0.4]), 150, cost=20))


@option(0.15)
def periods(study: Study, random: Random) -> None:
    def period(hours: float, loads: list[float]) -> Period:
        return Period(hours, random.choice(loads), random.choice([0, 0.3, 1]))

    day = [period(20, [0.4, 0.6]), period(4, [1, 1.25])]
    if random.random() < 0.3:
        day = [period(10, [0.4, 0.6]), period(2, [1, 1.25]), period(12, [0.6, 0.8])]
    study.operation.days = [Day(365, day)]
    if random.random() < 0.25:
        study.operation.days = [Day(300, day), Day(65, [period(24, [0.5, 0.9])])]


@option(0.18)
def storage(study: Study, random: Random) -> None:
    periods(study, random)
    study.equipment.storage = StorageOffer(
        buses=two_buses(study, random)[: random.choice([1, 2])],
        unit_mw=random.choice([15, 30]),
        unit_mwh=random.choice([60, 180]),
        max_sites=random.choice([None, 1]),
        max_units=random.choice([1, 1, 2]),
        reserve_mwh=random.choice([0, 0, 10]),
        trimmed=random.random() < 0.5,
        cost_per_unit=random.choice([0.5, 2]),
        cost_per_mw=0.1,
        cost_per_mwh=0.01,
        charge_efficiency=random.choice([1, 0.9]),
        discharge_efficiency=random.choice([1, 0.8]),
        dollars_per_mwh=random.choice([0, 3]),
    )


@option(0.1)
def growth(study: Study, random: Random) -> None:
    study.operation.demand_scale = random.choice([0.8, 1.2])
    study.operation.capacity_scale = random.choice([0.9, 1, 1.25])


@option(0.15)
def stages(study: Study, random: Random) -> None:
    """Demand may fall, a stage may end within a year, and there may be a gap before the next."""
    year, study.operation.stages = float(random.choice([0, 2030])), []
    for loads in [[0.5, 0.8, 1], [0.7, 1.2, 1.4], [1, 1.5]][: random.choice([2, 2, 2, 3])]:
        years = random.choice([1, 2, 2.5, 5, 10])
        study.operation.stages.append(Stage(year, years, 1, random.choice(loads), random.choice([1, 1, 1.2])))
        year += years + random.choice([0, 0, 0, 2])


@option(0.06)
def cost_factors(study: Study, random: Random) -> None:
    stages(study, random)
    for stage in study.stages[1:]:
        stage.cost_factor = random.choice([0.5, 0.8, 1.2])


@option(0.1)
def discount_rate(study: Study, random: Random) -> None:
    """A stage's factor may be the rate's own, and now and then contradicts it."""
    stages(study, random)
    study.operation.discount_rate = random.choice([0, 0.05, 0.1])
    study.stages[1].cost_factor = random.choice([1] * 10 + [discount(study, 1)] * 4 + [0.3])


@option(0.15)
def annuities(study: Study, random: Random) -> None:
    lives = (random.choice([4, 15, 40]) for _ in range(4))
    study.economics.annualise = Annuities(random.choice([0.05, 0.1]), *lives)


@option(0.12)
def scenarios(study: Study, random: Random) -> None:
    given = [
        Scenario(chance, [random.choice([0.7, 1, 1.2]) for _ in study.stages]) for chance in (0.75, 0.25)
    ]
    study.operation.uncertainty = Uncertainty(given)


@option(0.12)
def budget(study: Study, random: Random) -> None:
    study.criteria.budget = random.choice([5, 20, 31, 50])


@option(0.15)
def linear_cost(study: Study, random: Random) -> None:
    study.economics.operating_cost = True
    study.network.units[1].cost = Curve(polynomial=[random.choice([5, 25, 40]), random.choice([0, 100])])


@option(0.08)
def quadratic_cost(study: Study, random: Random) -> None:
    study.economics.operating_cost = True
    random.choice(study.network.units).cost = Curve(polynomial=[random.choice([0.02, 0.1]), 15, 50])


@option(0.08)
def piecewise_cost(study: Study, random: Random) -> None:
    """The points may span less than the unit's range. Now and then the curve is not convex."""
    study.economics.operating_cost = True
    first, second = random.choice([(5, 30), (15, 45), (10, 22)] * 3 + [(40, 5)])
    points = [(5.0, 100.0), (15, 100 + 10 * first), (45, 100 + 10 * first + 30 * second)]
    random.choice(study.network.units).cost = Curve(piecewise=points)


@option(0.08)
def negative_cost(study: Study, random: Random) -> None:
    """A unit that is paid to run, or a load that pays for what it draws."""
    study.economics.operating_cost = True
    if random.random() < 0.5:
        random.choice(study.network.units).cost = linear(-20)
    else:
        study.network.units.append(Unit(any_bus(study, random), 0, pmin_mw=-60, cost=linear(80)))


@option(0.25)
def shedding_price(study: Study, random: Random) -> None:
    study.economics.shedding_dollars_per_mwh = random.choice([15, 100, 1000, 10000])
    corridor = any_corridor(study, random)
    corridor.outages_per_year, corridor.outage_hours = random.choice([(None, None), (2, 50)])


@option(0.12)
def odd_costs(study: Study, random: Random) -> None:
    """A circuit that is free, all but free, or very dear, beside prices that all but tie."""
    candidates = [corridor for corridor in study.network.corridors if corridor.max_new > 0]
    for corridor in candidates:
        corridor.cost = 20 + random.choice([0, 0.01, 0.37])
    random.choice(candidates).cost = random.choice([0, 0.003, 5000])
