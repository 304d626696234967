"""The conditions that a plan must serve: hours of demand, and the grids that outages leave."""

from collections.abc import Iterator
from dataclasses import dataclass

from plans import Plan, circuits, standing
from study import Corridor, Link, Period, Study

HOURS_A_YEAR = 8760


@dataclass
class Hour:
    stage: int
    period: Period
    demand_scale: float
    """Multiplies every load, and a fixed dispatch."""
    dollar_worth: float
    """What one dollar an hour adds to the total cost."""


@dataclass
class Line:
    corridor: Corridor
    circuits: int
    x_pu: float


@dataclass
class Grid:
    lines: list[Line]
    island: dict[int, int]
    """For each bus, one bus that names its island."""
    share_of_year: float
    is_intact: bool


def share_out(corridor: Corridor) -> float:
    """The share of the year that one circuit is out."""
    rate = 0.4 if corridor.outages_per_year is None else corridor.outages_per_year
    hours = 10 if corridor.outage_hours is None else corridor.outage_hours
    return rate * hours / HOURS_A_YEAR


def outages(study: Study, counts: list[int]) -> Iterator[tuple[list[int], float]]:
    """The circuits that each outage leaves, and the share of the year that it lasts."""
    corridors = study.network.corridors
    built = [index for index, count in enumerate(counts) if count > 0]
    if study.criteria.security == "circuit":
        for lost in built:
            left = [count - (index == lost) for index, count in enumerate(counts)]
            yield left, counts[lost] * share_out(corridors[lost])
    if study.criteria.security == "corridor":
        ends = [{corridor.from_, corridor.to} for corridor in corridors]
        for pair in sorted({tuple(sorted(ends[index])) for index in built}):
            together = [index for index in built if ends[index] == set(pair)]
            left = [0 if index in together else count for index, count in enumerate(counts)]
            yield left, share_out(corridors[together[0]])


def islands(study: Study, lines: list[Line]) -> dict[int, int]:
    island = {bus.id: bus.id for bus in study.network.buses}
    for line in lines:
        kept, merged = island[line.corridor.from_], island[line.corridor.to]
        island = {bus: kept if name == merged else name for bus, name in island.items()}
    return island


def grids(study: Study, plan: Plan, stage: int) -> list[Grid]:
    """The intact grid, and then the grid after each outage."""
    cancelled = {item.place: item.reactance_share for item in standing(plan, "compensation", stage)}

    def grid(counts: list[int], share_of_year: float, *, is_intact: bool = False) -> Grid:
        lines = [
            Line(corridor, counts[index], corridor.x_pu * (1 - cancelled.get(index, 0)))
            for index, corridor in enumerate(study.network.corridors)
            if counts[index] > 0
        ]
        return Grid(lines, islands(study, lines), share_of_year, is_intact)

    counts = circuits(study, plan, stage)
    return [grid(counts, 1, is_intact=True), *(grid(left, share) for left, share in outages(study, counts))]


def reach(grid: Grid, sources: list[int], links: list[Link]) -> tuple[set[int], list[Link]]:
    """The buses that these buses can feed, and the links that run."""
    island = grid.island
    live = {island[bus] for bus in sources}

    def runs(link: Link) -> bool:
        return island[link.from_] in live or (link.pmin_mw < 0 and island[link.to] in live)

    for _ in links:
        live |= {island[end] for link in links if runs(link) for end in (link.from_, link.to)}
    return {bus for bus in island if island[bus] in live}, list(filter(runs, links))
