"""Which of the engine's claims the judge can show to be false."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import inf

from costs import capital, capital_worth
from existing import CLEAR_STEP, Accepted, tightened, today, without_limits
from model import Model
from plans import Plan, every_plan, is_allowed, read_plan, write_plan
from states import days, loads_at_risk
from study import Criteria, Json, Study

RELATIVE_TOLERANCE = 2e-6
"""Twice the gap at which the engine calls a plan optimal."""


def exceeds(study: Study, a: float, b: float) -> bool:
    """Whether a cost is above another by more than rounding. Near 0 the scale is the cheapest circuit's."""
    if inf in (a, b):
        return a > b
    prices = [corridor.cost for corridor in study.network.corridors if corridor.cost > 0]
    scale = min(prices, default=1 / study.network.dollars_per_cost_unit) * capital_worth(study, "circuits", 0)
    return a - b > RELATIVE_TOLERANCE * max(abs(a), abs(b), scale)


def asks_too_much(study: Study) -> bool:
    """Whether a fixed dispatch asks a held unit for more than its Pmax, which is never accepted."""
    most = max(hour.following(study.network.buses) for day in days(study, 0) for hour in day)
    held = (unit for unit in study.network.units[1:] if unit.in_service and unit.kind != "wind")
    return study.operation.dispatch == "fixed" and any(unit.p_mw * most > unit.pmax_mw for unit in held)


def starves_a_link(study: Study, accepted: Accepted) -> bool:
    """Whether some bus is said to shed more than its demand, though shedding elsewhere would serve today."""
    priced = without_limits(study)
    priced.economics.shedding_dollars_per_mwh = 1
    hours = [hour for day in days(study, 0) for hour in day]
    most = {bus.id: max(0, *(hour.load(bus) + bus.gs_mw for hour in hours)) for bus in study.network.buses}
    is_over = any(own.kind == "shed" and own.value > most[own.place] + CLEAR_STEP for own in accepted)
    return is_over and Judge(priced).at_most(()) < inf


def may_shed_for_free(study: Study) -> bool:
    """Whether running counts, and today's intact grid is out of balance whatever its limits."""
    intact = replace(without_limits(today(study)), criteria=Criteria())
    return study.economics.operating_cost and Judge(intact).at_most(()) == inf


class Judge:
    def __init__(self, study: Study, accepted: Accepted = ()) -> None:
        self.study, self.accepted = study, accepted
        self._costs: dict[tuple[Plan, bool], float] = {}

    def _cost(self, plan: Plan, *, strict: bool) -> float:
        if (plan, strict) not in self._costs:
            allowed = is_allowed(self.study, plan)
            self._costs[plan, strict] = (
                Model(self.study, plan, self.accepted, strict=strict).cost() if allowed else inf
            )
        return self._costs[plan, strict]

    def at_least(self, plan: Plan) -> float:
        """Infinity means that the plan surely fails."""
        return self._cost(plan, strict=False)

    def at_most(self, plan: Plan) -> float:
        """Less than infinity means that the plan surely passes."""
        return self._cost(plan, strict=True)

    @cached_property
    def cheapest(self) -> tuple[float, Plan]:
        """Of the plans that surely pass. The cost is infinity if none does."""
        best: tuple[float, Plan] = (inf, ())
        for plan in sorted(every_plan(self.study), key=lambda plan: capital(self.study, plan)):
            # Only running can have a negative cost.
            if not self.study.economics.operating_cost and capital(self.study, plan) >= best[0]:
                break
            if self.at_most(plan) < best[0]:
                best = (self.at_most(plan), plan)
        return best

    def _faults_of_passing(self, plan: Plan, cost: float) -> Iterator[str]:
        low, high = self.at_least(plan), self.at_most(plan)
        if low == inf:
            yield "passes a plan that fails"
        elif exceeds(self.study, low, cost) or exceeds(self.study, cost, high):
            yield f"wrong cost: {cost:.9g}, where the plan costs from {low:.9g} to {high:.9g}"

    def faults_of_accepted(self) -> Iterator[str]:
        for easing, study, less in tightened(self.study, self.accepted):
            if Judge(study, less).at_most(()) < inf:
                yield f"accepts more than today's grid needs: {easing}"
        if starves_a_link(today(self.study), self.accepted):
            yield "accepts that a bus sheds more than its demand"
        if self.accepted and Judge(today(self.study)).at_most(()) < inf:
            yield "accepts a violation that today's grid does not have"
        if (
            not asks_too_much(today(self.study))
            and Judge(today(self.study), self.accepted).at_least(()) == inf
        ):
            yield "accepts too little: today's grid still fails"

    def faults_of_check(self, plan: Plan, result: Json) -> Iterator[str]:
        listed = sorted(round(row["load_mw"], 6) for row in result.get("load_at_risk", []))
        if listed != (right := [round(load, 6) for load in loads_at_risk(self.study, plan)]):
            yield f"wrong load at risk: {listed}, where it is {right}"
        if result["status"] == "feasible":
            # Open sizes are chosen stage by stage, which need not be cheapest. So price those reported.
            is_open = any(item.kind == "storage" and item.size is None for item in plan)
            sized = read_plan(self.study, result["plan"]) if is_open and self.study.operation.stages else plan
            yield from self._faults_of_passing(sized, result["cost"]["total"])
        elif result["status"] == "violated" and self.at_most(plan) < inf:
            yield f"fails a plan that passes: it costs {self.at_most(plan):.9g}"

    def _faults_of_radial_supply(self, plan: Plan, circuits: list[Json]) -> Iterator[str]:
        """What is accepted would change with the rule, so such a study is passed over."""
        criteria = replace(self.study.criteria, radial_loss="allow")
        spare = Counter({("circuits", row["corridor"], row["stage"]): row["count"] for row in circuits})
        less = (replace(item, count=item.count - spare[item.kind, item.place, item.stage]) for item in plan)
        rest = tuple(item for item in less if item.count > 0 or item.kind != "circuits")
        if (
            not criteria.accept_existing
            and Judge(replace(self.study, criteria=criteria)).at_least(rest) == inf
        ):
            yield f"calls a needed circuit radial supply: {circuits}"

    def faults_of_plan(self, result: Json) -> Iterator[str]:
        status, bound, (least, best) = result["status"], result["lower_bound"], self.cheapest
        better = f"{least:.9g} buys {write_plan(self.study, best)}"
        if status in ("optimal", "feasible"):
            cost = result["cost"]["total"]
            plan = read_plan(self.study, result["plan"])
            yield from self._faults_of_passing(plan, cost)
            if radial := result.get("radial_supply"):
                yield from self._faults_of_radial_supply(plan, radial["circuits"])
            if status == "optimal" and exceeds(self.study, cost, least):
                yield f"optimal with a cheaper plan: it says {cost:.9g}, but {better}"
                return
        if status == "infeasible" and least < inf:
            yield f"infeasible with a plan: {better}"
        elif bound is not None and exceeds(self.study, bound, least):
            yield f"bound above the optimum: it says {bound:.9g}, but {better}"
