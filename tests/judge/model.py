"""One plan's operation in every state, as one linear programme in MW and angles.

The manual lets the engine replace a parabola by chords, and pass a state that is out of balance by a
tolerance. So there are two readings. The lenient one allows all that the engine may allow, at no more than
the true cost. The strict one allows only what the engine must, at no less than the cost on its chords.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from math import inf, radians

from costs import capital, capital_worth, investment, segments
from existing import Accepted
from plans import Plan, count_at, standing
from programme import ZERO, Programme, Terms
from redispatch import Output, State, limit_redispatch
from rules import rules_of
from states import Grid, Hour, Line, days, grids, reach
from study import Curve, Link, Study, Unit

TOLERANCE_MW = 1e-4
COST_CHORDS = 10

Straight = tuple[float, float]
"""A slope and an intercept."""


@dataclass
class Store:
    bus: int
    power: int
    energy: int
    reserve_mwh: float
    most_mw: float


class Model:
    def __init__(self, study: Study, plan: Plan, accepted: Accepted, *, strict: bool) -> None:
        self.study, self.plan, self.strict = study, plan, strict
        self.rules = rules_of(study)
        self.units = {at: unit for at, unit in enumerate(study.network.units) if unit.in_service}
        slack = next(bus.id for bus in study.network.buses if bus.kind == "slack")
        self.balancing = max(
            (unit for unit in self.units.values() if unit.bus == slack),
            key=lambda unit: (unit.kind != "wind" and unit.pmax_mw > 0, unit.pmax_mw - unit.p_mw),
        )
        self.lp = Programme()
        self.losses: list[tuple[int, int, list[Straight]]] = []
        """The columns of a line's loss and of its flow, and the curve between them."""
        self.lp.constant = capital(study, plan)
        self.size_prices: Terms = []
        stores: dict[int, Store] = {}
        for stage in range(len(study.stages)):
            sites = {item.place for item in standing(plan, "storage", stage)}
            stores = {bus: self._grown(bus, stage, stores.get(bus)) for bus in sites}
            stage_grids = grids(study, plan, stage, accepted)
            for hours in days(study, stage):
                self._day(hours, stage_grids, list(stores.values()))
        if (budget := study.criteria.budget) is not None:
            shares = [(column, price / budget) for column, price in self.size_prices]
            self.lp.row(shares, high=1 - investment(study, plan) / budget + (0 if strict else ZERO))

    def cost(self) -> float:
        """The plan's least total cost, or infinity if this reading cannot run it."""
        values = self.lp.solve()
        if values is None or (self.strict and self._invents_losses(values)):
            return inf
        return self.lp.cost(values)

    def _invents_losses(self, values: list[float]) -> bool:
        return any(
            values[loss] > max(slope * abs(values[flow]) + intercept for slope, intercept in curve) + ZERO
            for loss, flow, curve in self.losses
        )

    def _parabola(self, a: float, low: float, high: float) -> list[Straight]:
        """Lines whose maximum lies below a x^2, or if strict above the engine's chords of it.

        With pieces of width w, tangents lie at most a w^2 / 4 below the curve, and chords as far above it.
        """
        width = (high - low) / COST_CHORDS
        lift = a * width**2 / 2 if self.strict else 0
        points = (low + index * width for index in range(COST_CHORDS + 1))
        return [(2 * a * x, lift - a * x**2) for x in points]

    def _grown(self, bus: int, stage: int, before: Store | None) -> Store:
        """A site in a stage. Its size is as given, or in full, or if trimmed may grow in any stage."""
        lp, offer = self.lp, self.study.equipment.storage
        assert offer
        items = [item for item in standing(self.plan, "storage", stage) if item.place == bus]
        count = sum(item.count for item in items)
        is_open = offer.trimmed and all(item.size is None for item in items)
        sizes = [item.size or (item.count * offer.unit_mw, item.count * offer.unit_mwh) for item in items]
        most_mw, most_mwh = sum(mw for mw, _ in sizes), sum(mwh for _, mwh in sizes)

        def size(most: float, price: float, earlier: int | None) -> int:
            column = lp.column(0 if is_open else most, most)
            if offer.trimmed:
                added = lp.column(0, cost=price * capital_worth(self.study, "storage", stage))
                lp.row([(column, -1), (added, 1), *([] if earlier is None else [(earlier, 1)])], 0, 0)
                self.size_prices.append((added, price))
            return column

        power = size(most_mw, offer.cost_per_mw, before.power if before else None)
        energy = size(most_mwh, offer.cost_per_mwh, before.energy if before else None)
        return Store(bus, power, energy, count * offer.reserve_mwh, most_mw)

    def _day(self, hours: list[Hour], stage_grids: list[Grid], stores: list[Store]) -> None:
        held = [[self.lp.column(store.reserve_mwh) for _ in hours] for store in stores]
        for at, hour in enumerate(hours):
            intact, *others = states = [State(grid) for grid in stage_grids]
            for state in states:
                for store, energy in zip(stores, held, strict=True):
                    if not state.grid.lacks(("store", store.bus), store.bus):
                        levels = energy[at], energy[(at + 1) % len(hours)]
                        state.stores[store.bus] = self._store(store, hour, state.grid, *levels)
                self._state(hour, state)
            if self.rules.redispatch is not None:
                for state in others:
                    limit_redispatch(self.lp, self.study, self.rules.redispatch, intact, state)

    def _running_worth(self, hour: Hour, grid: Grid) -> float:
        return hour.dollar_worth if grid.is_intact and self.study.economics.operating_cost else 0

    def _store(self, store: Store, hour: Hour, grid: Grid, held: int, held_next: int) -> Terms:
        lp, offer, h = self.lp, self.study.equipment.storage, hour.period.hours
        assert offer
        charge = lp.column(0, store.most_mw, sparing=True)
        discharge = lp.column(
            0, store.most_mw, self._running_worth(hour, grid) * offer.dollars_per_mwh, sparing=True
        )
        lp.row([(charge, 1), (store.power, -1)], high=0)
        lp.row([(discharge, 1), (store.power, -1)], high=0)
        gain, drain = (charge, h * offer.charge_efficiency), (discharge, -h / offer.discharge_efficiency)
        if grid.is_intact:
            lp.exclusive.append((charge, discharge))
            lp.row([(held, 1), gain, drain, (held_next, -1)], 0, 0)
            lp.row([(held, 1), (store.energy, -1)], high=0)
        else:
            lp.row([(held, 1), drain], low=store.reserve_mwh)
            lp.row([(held, 1), gain, (store.energy, -1)], high=0)
        return [(discharge, 1), (charge, -1)]

    def _state(self, hour: Hour, state: State) -> None:
        """Adds all but storage, which the state already has."""
        lp, study, grid = self.lp, self.study, state.grid
        self._units(hour, state)
        self._new_units(hour, state)
        for bus, terms in state.stores.items():
            state.supply[bus] += terms
        for own in state.outputs.values():
            state.supply[own.bus].append((own.column, 1))
        sources = [bus for bus, own in state.supply.items() for column, _ in own if lp.bounds[column][1] > 0]
        live, links = reach(grid, sources, study.network.links)

        for row in study.network.buses:
            load = hour.load(row)
            mw = 0 if row.id in grid.lost.buses else load + row.gs_mw if row.id in live else max(load, 0)
            drawn = sum(max(own.pmin_mw, 0) for own in links.values() if own.from_ == row.id)
            drawn += sum(own.loss_mw for own in links.values() if own.to == row.id)
            self._demand(hour, state, row.id, mw, drawn)
        if self._is_fixed(grid):
            self._keep_schedule(hour, state)
        for index, link in links.items():
            state.links[index] = self._link(link, hour, grid)
            state.supply[link.from_] += state.links[index][0]
            state.supply[link.to] += state.links[index][1]
        self._flows(state, live)
        self._balance(state)

    def _demand(self, hour: Hour, state: State, bus: int, mw: float, drawn_by_links: float) -> None:
        """With what may make up for it: excused load, accepted or priced shedding, an accepted surplus."""
        lp, grid, price = self.lp, state.grid, self.study.economics.shedding_dollars_per_mwh
        state.demand[bus] = mw
        if surplus := grid.eased.get(("surplus", bus)):
            state.supply[bus].append((lp.column(0, surplus), -1))
        if bus in grid.excused:
            state.supply[bus].append((lp.column(min(mw, 0), max(mw, 0)), 1))
            return
        free = min(max(mw, 0) + drawn_by_links, grid.eased.get(("shed", bus), 0))
        state.shed[bus] = [(lp.column(0, free), 1)] if free else []
        if price is not None:
            worth = price * hour.dollar_worth * grid.lost.share_of_year
            state.shed[bus].append((lp.column(0, max(mw - free, 0), worth), 1))
            state.priced_shed.append(state.shed[bus][-1])
        state.supply[bus] += state.shed[bus]

    def _units(self, hour: Hour, state: State) -> None:
        grid = state.grid
        for index, unit in self.units.items():
            if grid.lacks(("unit", index), unit.bus):
                continue
            limits = self._limits(unit, hour)
            low, high = self._range(unit, hour) if self._is_fixed(grid) else limits
            if self.study.operation.dispatch == "fixed":
                low = min(low, self._level(unit, hour))
            if unit.bus in grid.excused:
                low, high = min(low, 0), max(high, 0)
            output = self.lp.column(low, high)
            size = max(self._pmax(unit, hour), -unit.pmin_mw)
            is_balancing = unit is self.balancing and self.study.operation.dispatch == "fixed"
            state.outputs["unit", index] = Output(unit.bus, output, size, is_balancing=is_balancing)
            self._price(output, unit.cost, self._running_worth(hour, grid), limits)

    def _new_units(self, hour: Hour, state: State) -> None:
        grid = state.grid
        for index, offer in enumerate(self.study.equipment.units):
            count = count_at(self.plan, "units", index, hour.stage) - grid.lacks(("new unit", index))
            if count > 0 and offer.bus not in grid.lost.buses:
                most = count * offer.unit_mw * (hour.period.wind if offer.kind == "wind" else 1)
                output = self.lp.column(0, most, self._running_worth(hour, grid) * offer.dollars_per_mwh)
                state.outputs["new unit", index] = Output(offer.bus, output, offer.unit_mw, count)

    def _link(self, link: Link, hour: Hour, grid: Grid) -> tuple[Terms, Terms]:
        """What it injects at its two ends. At an excused bus it may stop, or if lenient run in part."""
        lp = self.lp
        if grid.excused & {link.from_, link.to} and (link.pmin_mw > 0 or link.loss_mw > 0):
            sent, runs = (
                lp.column(min(link.pmin_mw, 0), link.pmax_mw),
                lp.switch() if self.strict else lp.column(0, 1),
            )
            if self.strict:
                lp.row([(sent, 1), (runs, -link.pmin_mw)], low=0)
                lp.row([(sent, 1), (runs, -link.pmax_mw)], high=0)
        else:
            sent, runs = lp.column(link.pmin_mw, link.pmax_mw), lp.fixed(1)
        self._price(sent, link.cost, self._running_worth(hour, grid), (link.pmin_mw, link.pmax_mw))
        return [(sent, -1)], [(sent, 1 - link.loss_share), (runs, -link.loss_mw)]

    def _balance(self, state: State) -> None:
        if not self.strict:
            errors = [
                (bus, self.lp.column(0, sparing=True), sign) for bus in state.demand for sign in (1, -1)
            ]
            self.lp.row([(error, 1) for _, error, _ in errors], high=TOLERANCE_MW)
            for bus, error, sign in errors:
                state.supply[bus].append((error, sign))
        for bus, mw in state.demand.items():
            self.lp.row(state.supply[bus], mw, mw)

    def _pmax(self, unit: Unit, hour: Hour) -> float:
        """The stage's, before wind or a profile lowers it."""
        return (
            unit.pmax_mw * self.study.operation.capacity_scale * self.study.stages[hour.stage].capacity_scale
        )

    def _limits(self, unit: Unit, hour: Hour) -> tuple[float, float]:
        most = self._pmax(unit, hour) * hour.share(unit) * (hour.period.wind if unit.kind == "wind" else 1)
        return min(unit.pmin_mw, most), most

    def _is_fixed(self, grid: Grid) -> bool:
        """After a contingency, a limit on redispatch replaces a fixed dispatch."""
        return self.study.operation.dispatch == "fixed" and (grid.is_intact or self.rules.redispatch is None)

    def _is_held(self, unit: Unit) -> bool:
        return unit is not self.balancing and unit.kind != "wind"

    def _asked(self, unit: Unit, hour: Hour) -> float:
        return unit.p_mw * hour.following(self.study.network.buses)

    def _level(self, unit: Unit, hour: Hour) -> float:
        return min(self._asked(unit, hour), self._limits(unit, hour)[1])

    def _range(self, unit: Unit, hour: Hour) -> tuple[float, float]:
        """What a fixed dispatch leaves of a unit's limits."""
        (least, most), level = self._limits(unit, hour), self._level(unit, hour)
        if self._is_held(unit):
            return min(max(least, 0), level), level
        return min(least, level), most if unit is self.balancing else level

    def _keep_schedule(self, hour: Hour, state: State) -> None:
        """Held units fall only by what is shed at a price. That and new equipment cover their shortfall."""
        held = {index: unit for index, unit in self.units.items() if self._is_held(unit)}
        made: Terms = [(state.outputs["unit", index].column, 1) for index in held]
        made += state.priced_shed
        new: Terms = [(own.column, 1) for (kind, _), own in state.outputs.items() if kind == "new unit"]
        new += [term for terms in state.stores.values() for term in terms]
        levels = sum(self._level(unit, hour) for unit in held.values())
        asked = sum(self._asked(unit, hour) for unit in held.values())
        leeway = 0 if self.strict else TOLERANCE_MW
        if held:
            self.lp.row(made, low=levels - leeway)
        if asked > levels + ZERO:
            self.lp.row(made + new, low=asked - leeway)

    def _price(self, output: int, curve: Curve | None, worth: float, limits: tuple[float, float]) -> None:
        if curve is None or worth == 0:
            return
        low, high = min(limits[0], self.lp.bounds[output][0]), limits[1]
        if curve.piecewise:
            pieces = segments(curve.piecewise, low, high)
        else:
            a, b, c = [0, 0, 0, *(curve.polynomial or [])][-3:]
            bend = self._parabola(a, low, high) if a else [(0, 0)]
            pieces = [(b + slope, c + intercept) for slope, intercept in bend]
        dollars = self.lp.column(cost=worth)
        for slope, intercept in pieces:
            self.lp.row([(dollars, 1), (output, -slope)], low=intercept)

    def _flows(self, state: State, live: set[int]) -> None:
        lp, grid = self.lp, state.grid
        angles = {bus: lp.column(0, 0) if bus == name else lp.column() for bus, name in grid.island.items()}
        tie_angles: defaultdict[int, int] = defaultdict(lp.column)
        for line in grid.lines:
            from_, to = line.corridor.from_, line.corridor.to
            if from_ not in live:
                continue
            flow = self._line(line, angles, state)
            if line.x_pu == 0:
                # Ties in a loop share a flow as equal reactances would.
                lp.row([(tie_angles[from_], 1), (tie_angles[to], -1), (flow, -1)], 0, 0)

    def _line(self, line: Line, angles: dict[int, int], state: State) -> int:
        """flow x tap = angle[from] - angle[to] - shift, with flow in MW and angles in radians x the base."""
        lp, corridor, base = self.lp, line.corridor, self.study.network.base_mva
        rating, supply = line.rating_mva, state.supply
        flow, across = (
            lp.column(-rating, rating),
            [(angles[corridor.from_], 1.0), (angles[corridor.to], -1.0)],
        )
        shift = radians(corridor.shift_deg) * base
        lp.row([*across, (flow, -line.x_pu * corridor.tap)], shift, shift)
        if line.angle_range_deg != (-inf, inf):
            lp.row(across, *(radians(limit) * base for limit in line.angle_range_deg))
        supply[corridor.from_].append((flow, -line.circuits))
        supply[corridor.to].append((flow, line.circuits))
        if self.study.physics == "dc-losses" and corridor.r_pu > 0:
            loss = self._loss(line, flow, rating)
            state.losses.append((corridor.from_, loss, line.circuits))
            supply[corridor.from_].append((loss, -line.circuits / 2))
            supply[corridor.to].append((loss, -line.circuits / 2))
        return flow

    def _loss(self, line: Line, flow: int, rating: float) -> int:
        """One circuit's loss g a^2: its chords between the manual's corners if strict, else its tangents."""
        lp, corridor, base = self.lp, line.corridor, self.study.network.base_mva
        g = corridor.r_pu / ((corridor.r_pu**2 + line.x_pu**2) * corridor.tap)
        radians_per_mw = abs(line.x_pu) * corridor.tap / base
        a, n = g * radians_per_mw**2 * base, self.study.operation.loss_segments
        corners = [0, *(0.001 * 10 ** (k / n) / radians_per_mw for k in range(4 * n + 1))]
        pieces = [(p, q if self.strict else p) for p, q in pairwise(corners) if p < rating]
        curve = [(a * (p + q), -a * p * q) for p, q in pieces]
        loss, size = lp.column(0, sparing=True), lp.column(0)
        lp.row([(size, 1), (flow, 1)], low=0)
        lp.row([(size, 1), (flow, -1)], low=0)
        lp.row([(size, 1), (loss, 0.5)], high=rating)
        for slope, intercept in curve:
            lp.row([(loss, 1), (size, -slope)], low=intercept)
        self.losses.append((loss, flow, curve))
        return loss
