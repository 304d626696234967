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
    follow: float
    """Demand as a share of the stage's."""
    dollar_worth: float
    """What one dollar an hour adds to the total cost."""


@dataclass
class Line:
    corridor: Corridor
    circuits: int
    x_pu: float


@dataclass
class Grid:
    """What is live in one state. Lines and links that no source reaches are left out."""

    lines: list[Line]
    links: list[Link]
    live_buses: set[int]
    references: set[int]
    """One bus of each island."""
    shares_of_year: list[float]
    """How long it lasts, by each reading of the manual."""
    is_intact: bool


def share_out(corridor: Corridor) -> float:
    """The share of the year that one circuit is out."""
    rate = 0.4 if corridor.outages_per_year is None else corridor.outages_per_year
    hours = 10 if corridor.outage_hours is None else corridor.outage_hours
    return rate * hours / HOURS_A_YEAR


def outages(study: Study, counts: list[int]) -> Iterator[tuple[list[int], list[float]]]:
    """The circuits that each outage leaves, and the shares of the year that it may be taken to last."""
    corridors = study.network.corridors
    built = [index for index, count in enumerate(counts) if count > 0]
    if study.criteria.security == "circuit":
        for lost in built:
            left = [count - (index == lost) for index, count in enumerate(counts)]
            yield left, [counts[lost] * share_out(corridors[lost])]
    if study.criteria.security == "corridor":
        ends = [{corridor.from_, corridor.to} for corridor in corridors]
        for pair in sorted({tuple(sorted(ends[index])) for index in built}):
            together = [index for index in range(len(corridors)) if ends[index] == set(pair)]
            left = [0 if index in together else count for index, count in enumerate(counts)]
            # The manual does not say whose figures count where unlike corridors are lost together.
            yield left, [share_out(corridors[index]) for index in together]


def islands(study: Study, lines: list[Line]) -> dict[int, int]:
    """For each bus, one bus that names its island."""
    island = {bus.id: bus.id for bus in study.network.buses}
    for line in lines:
        kept, merged = island[line.corridor.from_], island[line.corridor.to]
        island = {bus: kept if name == merged else name for bus, name in island.items()}
    return island


def grids(study: Study, plan: Plan, stage: int) -> list[Grid]:
    """The intact grid, and then the grid after each outage."""
    network = study.network
    cancelled = {item.place: item.reactance_share for item in standing(plan, "compensation", stage)}
    sources = [unit.bus for unit in network.units if unit.in_service]
    sources += [study.equipment.units[item.place].bus for item in standing(plan, "units", stage)]
    sources += [item.place for item in standing(plan, "storage", stage)]

    def grid(counts: list[int], shares_of_year: list[float], is_intact: bool) -> Grid:
        lines = [
            Line(corridor, counts[index], corridor.x_pu * (1 - cancelled.get(index, 0)))
            for index, corridor in enumerate(network.corridors)
            if counts[index] > 0
        ]
        island = islands(study, lines)
        live = {island[bus] for bus in sources}

        def runs(link: Link) -> bool:
            return island[link.from_] in live or (link.pmin_mw < 0 and island[link.to] in live)

        for _ in network.links:
            live |= {island[end] for link in network.links if runs(link) for end in (link.from_, link.to)}
        return Grid(
            lines=[line for line in lines if island[line.corridor.from_] in live],
            links=list(filter(runs, network.links)),
            live_buses={bus for bus, name in island.items() if name in live},
            references=set(island.values()),
            shares_of_year=shares_of_year,
            is_intact=is_intact,
        )

    counts = circuits(study, plan, stage)
    return [grid(counts, [1], True), *(grid(left, shares, False) for left, shares in outages(study, counts))]
