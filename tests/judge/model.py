"""One plan's operation in every state, as one linear programme in MW and angles.

The manual lets the engine replace a parabola by chords, and pass a state that is out of balance by a
tolerance. So there are two readings. The lenient one allows all that the engine may allow, at no more than
the true cost. The strict one allows only what the engine must, at no less than the cost on its chords.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from math import inf, radians

from costs import capital, capital_worth, investment, running_worth, segments
from plans import Plan, standing
from programme import ZERO, Programme, Terms
from states import Grid, Hour, Line, grids, reach
from study import Curve, Study, Unit

TOLERANCE_MW = 1e-4
COST_CHORDS = 10

Straight = tuple[float, float]
"""A slope and an intercept."""
Injections = defaultdict[int, Terms]
"""By bus."""


@dataclass
class Store:
    bus: int
    power: int
    energy: int
    reserve_mwh: float
    most_mw: float


class Model:
    def __init__(self, study: Study, plan: Plan, *, strict: bool) -> None:
        self.study, self.plan, self.strict = study, plan, strict
        self.units = [unit for unit in study.network.units if unit.in_service]
        slack = next(bus.id for bus in study.network.buses if bus.kind == "slack")
        self.balancing = max(
            (unit for unit in self.units if unit.bus == slack),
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
            stage_grids = grids(study, plan, stage)
            for scenario in study.scenarios:
                scale = (
                    study.operation.demand_scale * study.stages[stage].demand_scale * scenario.demand[stage]
                )
                for day in study.days:
                    worth = running_worth(study, stage) * scenario.probability * day.days_per_year
                    hours = [
                        Hour(stage, period, period.load * scale, worth * period.hours)
                        for period in day.periods
                    ]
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
            for grid in stage_grids:
                new: Injections = defaultdict(list)
                for store, energy in zip(stores, held, strict=True):
                    new[store.bus] += self._store(
                        store, hour, grid, energy[at], energy[(at + 1) % len(hours)]
                    )
                self._state(hour, grid, new)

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

    def _state(self, hour: Hour, grid: Grid, supply: Injections) -> None:
        """`supply` starts with storage. At each bus, all that is injected then equals the demand."""
        lp, study, running = self.lp, self.study, self._running_worth(hour, grid)
        for item in standing(self.plan, "units", hour.stage):
            offer = study.equipment.units[item.place]
            most = item.count * offer.unit_mw * (hour.period.wind if offer.kind == "wind" else 1)
            supply[offer.bus].append((lp.column(0, most, running * offer.dollars_per_mwh), 1))
        new = [term for terms in supply.values() for term in terms]
        sources = [bus for bus, terms in supply.items() for column, _ in terms if lp.bounds[column][1] > 0]
        sources += [unit.bus for unit in self.units if self._range(unit, hour)[1] > 0]

        outputs = [lp.column(*self._range(unit, hour)) for unit in self.units]
        for unit, output in zip(self.units, outputs, strict=True):
            supply[unit.bus].append((output, 1))
            self._price(output, unit.cost, running, self._limits(unit, hour))

        live, links = reach(grid, sources, study.network.links)
        demand: dict[int, float] = {}
        for own in study.network.buses:
            load = own.pd_mw * hour.demand_scale
            demand[own.id] = load + own.gs_mw if own.id in live else max(load, 0)

        shed: Terms = []
        if (price := study.economics.shedding_dollars_per_mwh) is not None:
            for bus, mw in demand.items():
                shed.append((lp.column(0, max(mw, 0), price * hour.dollar_worth * grid.share_of_year), 1))
                supply[bus].append(shed[-1])
        self._keep_schedule(hour, outputs, new, shed)

        for link in links:
            sent = lp.column(link.pmin_mw, link.pmax_mw)
            supply[link.from_].append((sent, -1))
            supply[link.to].append((sent, 1 - link.loss_share))
            demand[link.to] += link.loss_mw
            self._price(sent, link.cost, running, (link.pmin_mw, link.pmax_mw))

        self._flows(grid, live, supply)
        self._balance(supply, demand)

    def _balance(self, supply: Injections, demand: dict[int, float]) -> None:
        if not self.strict:
            errors = [(bus, self.lp.column(0, sparing=True), sign) for bus in demand for sign in (1, -1)]
            self.lp.row([(error, 1) for _, error, _ in errors], high=TOLERANCE_MW)
            for bus, error, sign in errors:
                supply[bus].append((error, sign))
        for bus, mw in demand.items():
            self.lp.row(supply[bus], mw, mw)

    def _limits(self, unit: Unit, hour: Hour) -> tuple[float, float]:
        scale = self.study.operation.capacity_scale * self.study.stages[hour.stage].capacity_scale
        most = unit.pmax_mw * scale * (hour.period.wind if unit.kind == "wind" else 1)
        return min(unit.pmin_mw, most), most

    def _is_held(self, unit: Unit) -> bool:
        return self.study.operation.dispatch == "fixed" and unit is not self.balancing and unit.kind != "wind"

    def _range(self, unit: Unit, hour: Hour) -> tuple[float, float]:
        """What the dispatch rule leaves of a unit's limits."""
        least, most = self._limits(unit, hour)
        if self.study.operation.dispatch == "free":
            return least, most
        level = min(unit.p_mw * hour.demand_scale, most)
        if self._is_held(unit):
            return min(max(least, 0), level), level
        return min(least, level), most if unit is self.balancing else level

    def _keep_schedule(self, hour: Hour, outputs: list[int], new: Terms, shed: Terms) -> None:
        """Held units fall only by what is shed. Their shortfall is left to new equipment and shedding."""
        held = [
            (unit, output) for unit, output in zip(self.units, outputs, strict=True) if self._is_held(unit)
        ]
        made: Terms = [(output, 1) for _, output in held]
        levels = sum(self._range(unit, hour)[1] for unit, _ in held)
        asked = sum(unit.p_mw * hour.demand_scale for unit, _ in held)
        leeway = 0 if self.strict else TOLERANCE_MW
        if held:
            self.lp.row(made + shed, low=levels - leeway)
        if asked > levels + ZERO:
            self.lp.row(made + shed + new, low=asked - leeway)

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

    def _flows(self, grid: Grid, live: set[int], supply: Injections) -> None:
        lp = self.lp
        angles = {bus: lp.column(0, 0) if bus == name else lp.column() for bus, name in grid.island.items()}
        tie_angles: defaultdict[int, int] = defaultdict(lp.column)
        for line in grid.lines:
            from_, to = line.corridor.from_, line.corridor.to
            if from_ not in live:
                continue
            flow = self._line(line, angles, supply)
            if line.x_pu == 0:
                # Ties in a loop share a flow as equal reactances would.
                lp.row([(tie_angles[from_], 1), (tie_angles[to], -1), (flow, -1)], 0, 0)

    def _line(self, line: Line, angles: dict[int, int], supply: Injections) -> int:
        """flow x tap = angle[from] - angle[to] - shift, with flow in MW and angles in radians x the base."""
        lp, corridor, base = self.lp, line.corridor, self.study.network.base_mva
        rating = corridor.rating_mva or inf
        flow, across = (
            lp.column(-rating, rating),
            [(angles[corridor.from_], 1.0), (angles[corridor.to], -1.0)],
        )
        shift = radians(corridor.shift_deg) * base
        lp.row([*across, (flow, -line.x_pu * corridor.tap)], shift, shift)
        if corridor.angle_min_deg is not None:
            lp.row(across, low=radians(corridor.angle_min_deg) * base)
        if corridor.angle_max_deg is not None:
            lp.row(across, high=radians(corridor.angle_max_deg) * base)
        supply[corridor.from_].append((flow, -line.circuits))
        supply[corridor.to].append((flow, line.circuits))
        if self.study.physics == "dc-losses" and corridor.r_pu > 0:
            loss = self._loss(line, flow, rating)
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
