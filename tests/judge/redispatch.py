"""How far the units may move from the intact dispatch after a contingency."""

from collections import defaultdict
from dataclasses import dataclass, field

from contingencies import Device
from plans import circuits
from programme import Programme, Terms
from states import Grid, islands
from study import Study


@dataclass
class Output:
    """A unit, or the new units of one offer."""

    bus: int
    column: int
    size_mw: float
    """Of one unit: the stage's Pmax, or the most that it can consume."""
    units: int = 1
    is_balancing: bool = False


@dataclass
class State:
    """The columns of one state."""

    grid: Grid
    supply: defaultdict[int, Terms] = field(default_factory=lambda: defaultdict(list))
    """By bus: all that is injected, which must equal `demand`."""
    demand: dict[int, float] = field(default_factory=dict)
    outputs: dict[Device, Output] = field(default_factory=dict)
    stores: dict[int, Terms] = field(default_factory=dict)
    """By bus."""
    links: dict[int, tuple[Terms, Terms]] = field(default_factory=dict)
    """By index, if it runs: what it injects at its two ends."""
    shed: dict[int, Terms] = field(default_factory=dict)
    """By bus, other than excused load."""
    priced_shed: Terms = field(default_factory=list)
    losses: list[tuple[int, int, int]] = field(default_factory=list)
    """A bus of each line that has losses, the column of one circuit's, and its circuits."""


def scaled(terms: Terms, factor: float) -> Terms:
    return [(column, weight * factor) for column, weight in terms]


def allowances(lp: Programme, study: Study, intact: State, after: State) -> tuple[Terms, Terms]:
    """By how much the units may together rise, and fall."""
    grid, today = after.grid, islands(study, circuits(study, (), 0))
    gone = grid.cut_off | grid.lost.buses
    injections: list[Terms] = [[(lp.fixed(-intact.demand[bus]), 1)] for bus in gone]
    for device, own in intact.outputs.items():
        if own.bus in gone or device in grid.lost.devices:
            injections.append([(own.column, 1 if own.bus in gone else 1 / own.units)])
    injections += [own for bus, own in intact.stores.items() if bus in gone or grid.lacks(("store", bus))]
    for index, injected in intact.links.items():
        link = study.network.links[index]
        left = [own for bus, own in zip((link.from_, link.to), injected, strict=True) if bus not in gone]
        if len(left) < 2 or grid.lacks(("link", index)):
            is_embedded = len(left) == 2 and today[link.from_] == today[link.to]
            injections += [left[0] + left[1]] if is_embedded else left
    signs = [lp.by_sign(injection) for injection in injections]
    shed = [term for bus, terms in after.shed.items() if bus not in gone for term in terms]
    return [(output, 1) for output, _ in signs], [(load, 1.0) for _, load in signs] + shed


def loss_changes(lp: Programme, study: Study, intact: State, after: State) -> dict[Device, Terms]:
    """By the unit that takes it up: the losses of what remains of an island, less the whole's before."""
    slack = next(bus.id for bus in study.network.buses if bus.kind == "slack")

    def losses(state: State, bus: int) -> Terms:
        island = state.grid.island
        return [(loss, count) for at, loss, count in state.losses if island[at] == island[bus]]

    movers = [
        (device, own)
        for device, own in after.outputs.items()
        if own.bus not in after.grid.cut_off and lp.bounds[own.column][0] < lp.bounds[own.column][1]
    ]
    movers.sort(key=lambda pair: (not pair[1].is_balancing, pair[1].bus != slack, -pair[1].size_mw))
    takers = {after.grid.island[own.bus]: (device, own.bus) for device, own in reversed(movers)}
    return {device: losses(after, bus) + scaled(losses(intact, bus), -1) for device, bus in takers.values()}


def limit_redispatch(lp: Programme, study: Study, percent: float, intact: State, after: State) -> None:
    """p = p0 + d + u - v, with d within the limit and the sums of u and of v within their allowances."""
    changes = loss_changes(lp, study, intact, after)
    rises: Terms = []
    falls: Terms = []
    for device, own in after.outputs.items():
        if own.bus in after.grid.cut_off:
            continue
        before, step = intact.outputs[device], percent / 100 * own.size_mw * own.units
        up, down = lp.column(0), lp.column(0)
        rises.append((up, 1))
        falls.append((down, 1))
        moved = [(own.column, 1), (before.column, -own.units / before.units), (up, -1), (down, 1)]
        lp.row(moved + scaled(changes.get(device, []), -1), -step, step)
    for used, allowed in zip((rises, falls), allowances(lp, study, intact, after), strict=True):
        lp.row(used + scaled(allowed, -1), high=0)
