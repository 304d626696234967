"""Which of the engine's claims the judge can show to be false."""

from collections.abc import Iterator
from functools import cached_property
from math import inf

from costs import capital, capital_worth
from model import Model
from plans import Plan, every_plan, is_allowed, read_plan, write_plan
from study import Json, Study

RELATIVE_TOLERANCE = 2e-6
"""Twice the gap at which the engine calls a plan optimal."""


def exceeds(study: Study, a: float, b: float) -> bool:
    """Whether a cost is above another by more than rounding. Near 0 the scale is the cheapest circuit's."""
    if inf in (a, b):
        return a > b
    prices = [corridor.cost for corridor in study.network.corridors if corridor.cost > 0]
    scale = min(prices, default=1 / study.network.dollars_per_cost_unit) * capital_worth(study, "circuits", 0)
    return a - b > RELATIVE_TOLERANCE * max(abs(a), abs(b), scale)


class Judge:
    def __init__(self, study: Study) -> None:
        self.study = study
        self._costs: dict[tuple[Plan, bool], float] = {}

    def _cost(self, plan: Plan, *, strict: bool) -> float:
        if (plan, strict) not in self._costs:
            allowed = is_allowed(self.study, plan)
            self._costs[plan, strict] = Model(self.study, plan, strict=strict).cost() if allowed else inf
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

    def faults_of_check(self, plan: Plan, result: Json) -> Iterator[str]:
        if result["status"] == "feasible":
            # Open sizes are chosen stage by stage, which need not be cheapest. So price those reported.
            is_open = any(item.kind == "storage" and item.size is None for item in plan)
            sized = read_plan(self.study, result["plan"]) if is_open and self.study.operation.stages else plan
            yield from self._faults_of_passing(sized, result["cost"]["total"])
        elif result["status"] == "violated" and self.at_most(plan) < inf:
            yield f"fails a plan that passes: it costs {self.at_most(plan):.9g}"

    def faults_of_plan(self, result: Json) -> Iterator[str]:
        status, bound, (least, best) = result["status"], result["lower_bound"], self.cheapest
        better = f"{least:.9g} buys {write_plan(self.study, best)}"
        if status in ("optimal", "feasible"):
            cost = result["cost"]["total"]
            yield from self._faults_of_passing(read_plan(self.study, result["plan"]), cost)
            if status == "optimal" and exceeds(self.study, cost, least):
                yield f"optimal with a cheaper plan: it says {cost:.9g}, but {better}"
                return
        if status == "infeasible" and least < inf:
            yield f"infeasible with a plan: {better}"
        elif bound is not None and exceeds(self.study, bound, least):
            yield f"bound above the optimum: it says {bound:.9g}, but {better}"
