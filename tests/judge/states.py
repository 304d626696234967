"""The conditions that a plan must serve: hours of demand, and the grids that contingencies leave."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from math import inf

from contingencies import Contingency, Device, contingencies
from costs import running_worth
from existing import INTACT, Accepted
from plans import Plan, circuits, standing
from rules import rules_of
from study import Bus, Corridor, Link, Period, Study, Unit

Islands = dict[int, int]
"""For each bus, one bus that names its island."""
Eased = dict[tuple[str, int], float]
"""By kind and place: what an accepted violation reached."""


@dataclass
class Hour:
    stage: int
    period: Period
    demand_scale: float
    dollar_worth: float
    """What one dollar an hour adds to the total cost."""
    shares: dict[str, float]
    """By profile."""

    def share(self, own: Bus | Unit) -> float:
        return 1 if own.profile is None else self.shares[own.profile]

    def load(self, bus: Bus) -> float:
        return bus.pd_mw * self.demand_scale * self.share(bus)

    def following(self, buses: list[Bus]) -> float:
        """What multiplies a fixed dispatch."""
        total = sum(bus.pd_mw for bus in buses)
        return sum(map(self.load, buses)) / total if total and self.shares else self.demand_scale


@dataclass
class Line:
    corridor: Corridor
    circuits: int
    x_pu: float
    rating_mva: float
    angle_range_deg: tuple[float, float]


@dataclass
class Grid:
    lines: list[Line]
    island: Islands
    lost: Contingency
    eased: Eased
    is_intact: bool
    cut_off: set[int]
    """From the planned grid, or excused."""
    excused: set[int]

    def lacks(self, device: Device, *buses: int) -> bool:
        return device in self.lost.devices or bool(self.lost.buses & {*buses})


def days(study: Study, stage: int) -> Iterator[list[Hour]]:
    """Each day in each scenario."""
    profiles = study.network.profiles or {}
    for scenario, day in product(study.scenarios, study.days):
        scale = study.operation.demand_scale * study.stages[stage].demand_scale * scenario.demand[stage]
        worth = running_worth(study, stage) * scenario.probability * day.days_per_year
        yield [
            Hour(
                stage,
                own,
                own.load * scale,
                worth * own.hours,
                {name: profiles[name][at] for name in profiles},
            )
            for at, own in enumerate(day.periods)
        ]


def islands(study: Study, counts: list[int]) -> Islands:
    island = {bus.id: bus.id for bus in study.network.buses}
    for corridor, count in zip(study.network.corridors, counts, strict=True):
        if count > 0:
            kept, merged = island[corridor.from_], island[corridor.to]
            island = {bus: kept if name == merged else name for bus, name in island.items()}
    return island


def largest_parts(before: Islands, after: Islands, lost: set[int]) -> list[list[int]]:
    """For each island, the names of its largest parts after a contingency, by their earliest buses."""
    parts = (
        Counter(after[bus] for bus in before if before[bus] == name and bus not in lost)
        for name in set(before.values())
    )
    return [[name for name in sizes if sizes[name] == max(sizes.values())] for sizes in parts if sizes]


def cut_off(study: Study, counts: list[int], lost: Contingency) -> set[int]:
    """The buses that a contingency parts from the rest of their island, in a grid with these circuits."""
    left = lost.leaves(study, counts)
    after = islands(study, left)
    losers = [
        own for own, *ends in zip(study.network.corridors, counts, left, strict=True) if ends[0] > ends[1]
    ]
    favoured = after[losers[0].from_] if losers else None
    remaining = {
        favoured if favoured in tied else tied[0]
        for tied in largest_parts(islands(study, counts), after, lost.buses)
    }
    return {bus for bus in after if after[bus] not in remaining} - lost.buses


def depends_on_order(study: Study, plan: Plan) -> bool:
    """Whether a tie between parts is broken by the direction of a corridor or the order of the buses."""
    rules = rules_of(study)
    if rules.redispatch is None and not rules.allows_radial_loss:
        return False
    return any(
        len(tied) > 1
        for stage in range(len(study.stages))
        for lost in contingencies(study, plan, stage)
        for counts in (circuits(study, (), 0), circuits(study, plan, stage))
        for tied in largest_parts(
            islands(study, counts), islands(study, lost.leaves(study, counts)), lost.buses
        )
    )


def grids(study: Study, plan: Plan, stage: int, accepted: Accepted) -> list[Grid]:
    """The intact grid, and then the grid after each contingency."""
    cancelled = {item.place: item.reactance_share for item in standing(plan, "compensation", stage)}
    rules, today, planned = rules_of(study), circuits(study, (), 0), circuits(study, plan, stage)
    of_today = {own.name for own in contingencies(study, (), 0)} if accepted else set()

    def line(index: int, count: int, rating: float, eased: Eased) -> Line:
        own = study.network.corridors[index]
        low = min(own.angle_min_deg or -inf, eased.get(("low-angle", index), inf))
        high = max(own.angle_max_deg or inf, eased.get(("high-angle", index), -inf))
        x_pu = own.x_pu * (1 - cancelled.get(index, 0))
        return Line(own, count, x_pu, max(rating, eased.get(("rating", index), 0)), (low, high))

    def grid(lost: Contingency) -> Grid:
        left, is_intact = lost.leaves(study, planned), lost.name == INTACT
        name = lost.name if lost.name in of_today else INTACT
        eased = {(own.kind, own.place): own.value for own in accepted if own.contingency == name}
        lines = [
            line(index, left[index], (own.rating_mva or inf) if is_intact else rules.rating_after(own), eased)
            for index, own in enumerate(study.network.corridors)
            if left[index] > 0
        ]
        excused = cut_off(study, today, lost) if rules.allows_radial_loss else set()
        parted = set() if rules.redispatch is None else cut_off(study, planned, lost)
        return Grid(lines, islands(study, left), lost, eased, is_intact, parted | excused, excused)

    return [grid(lost) for lost in (Contingency(INTACT, share_of_year=1), *contingencies(study, plan, stage))]


def loads_at_risk(study: Study, plan: Plan) -> list[float]:
    """In rising order: the load that each contingency may lose at the last stage's peak, if there is any."""
    last, buses = len(study.stages) - 1, study.network.buses
    hours = [hour for day in days(study, last) for hour in day]
    peak = max(hours, key=lambda hour: sum(map(hour.load, buses)))
    loads = (
        sum(max(peak.load(bus), 0) for bus in buses if bus.id in grid.excused | grid.lost.buses)
        for grid in grids(study, plan, last, ())
    )
    return sorted(load for load in loads if load > 0)


def reach(grid: Grid, sources: list[int], links: list[Link]) -> tuple[set[int], dict[int, Link]]:
    """The buses that these buses can feed, and the links that run, by index."""
    island = grid.island
    live = {island[bus] for bus in sources}
    left = {at: link for at, link in enumerate(links) if not grid.lacks(("link", at), link.from_, link.to)}

    def running() -> dict[int, Link]:
        return {
            at: link
            for at, link in left.items()
            if island[link.from_] in live or (link.pmin_mw < 0 and island[link.to] in live)
        }

    for _ in left:
        live |= {island[end] for link in running().values() for end in (link.from_, link.to)}
    return {bus for bus in island if island[bus] in live}, running()
