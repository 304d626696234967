"""Puts one study to the engine in every way, and notes what it answers and what is false."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, replace
from math import inf
from random import Random

from claims import Judge, exceeds, may_shed_for_free
from costs import reason_to_refuse
from draw import draw_plan
from engine import Engine
from existing import read_accepted
from invariants import CHANGES, KEEP_THE_OPTIMUM, lossless_twin
from plans import Plan, write_plan
from study import Json, Study

METHODS = ("auto", "exact", "benders")
PROVEN = ("optimal", "infeasible")
RANDOM_PLANS = 2
PLAIN_MARGIN = 1.1
"""A DC verdict is plain if it holds with the limits of the branches this much tighter and looser."""


@dataclass
class FalseClaim:
    question: str
    fault: str
    command: str
    file: Json


def plan_file(study: Study, method: str) -> Json:
    return {**study.file(), "search": {"method": method, "trials": 1, "time_limit_s": 60}}


def check_file(study: Study, plan: Plan) -> Json:
    return {**study.file(), "plan": write_plan(study, plan)}


class Hearing:
    def __init__(self, engine: Engine, study: Study, seed: int) -> None:
        self.engine, self.study, self.seed = engine, study, seed
        self.judge = Judge(study)
        self.answers: list[tuple[str, str]] = []
        """Each question with its outcome."""
        self.reasons: set[str] = set()
        """What the engine said when it refused a sound study, or proved nothing."""
        self.false_claims: list[FalseClaim] = []
        self.results: dict[str, Json] = {}
        """By method."""

    def hold(self) -> None:
        if reason := reason_to_refuse(self.study):
            self.expect_refusal(reason)
            return
        if self.study.criteria.accept_existing and not self.hear_accepted():
            return
        for method in METHODS:
            self.plan(method)
        random = Random(self.seed)
        plans = [draw_plan(self.study, random) for _ in range(RANDOM_PLANS)] + [self.judge.cheapest[1]]
        checks = {plan: self.check(plan) for plan in dict.fromkeys(plans)}
        plan = random.choice(plans)
        self.change(plan, checks[plan], random)
        self.compare_with_ac(plan)

    def _note(self, question: str, outcome: str, command: str, file: Json, faults: Iterable[str]) -> None:
        self.answers.append((question, outcome))
        self.false_claims += [FalseClaim(question, fault, command, file) for fault in faults]

    def _ask(self, question: str, command: str, file: Json) -> Json | None:
        """The result, unless the engine gives none."""
        result = self.engine.ask(command, file)
        if result["status"] == "crashed":
            self._note(question, "crashed", command, file, [f"crash: {result['summary']}"])
        elif result["status"] == "refused":
            self._note(question, "refused", command, file, [])
            self.reasons.add(result["summary"])
        else:
            if command == "plan" and result["status"] not in PROVEN:
                self.reasons.add(" ".join(result["notes"]) or "Not proven, with no note.")
            return result
        return None

    def expect_refusal(self, reason: str) -> None:
        for command, file in (("plan", plan_file(self.study, "auto")), ("check", check_file(self.study, ()))):
            status = self.engine.ask(command, file)["status"]
            self._note(
                "unsound study", status, command, file, [f"not refused: {reason}"] * (status != "refused")
            )

    def hear_accepted(self) -> bool:
        """Judges what a check accepts of today's grid, and from then on accepts the same."""
        file = check_file(self.study, ())
        if may_shed_for_free(self.study) and self.engine.ask("check", file)["status"] == "refused":
            self._note("unsound study", "refused", "check", file, [])
            return False
        if result := self._ask("accepted", "check", file):
            self.judge = Judge(self.study, read_accepted(self.study, result))
            outcome = "something" if self.judge.accepted else "nothing"
            self._note("accepted", outcome, "check", file, self.judge.faults_of_accepted())
        return bool(result)

    def plan(self, method: str) -> None:
        file = plan_file(self.study, method)
        if result := self._ask(method, "plan", file):
            self.results[method] = result
            self._note(method, result["status"], "plan", file, self.judge.faults_of_plan(result))

    def check(self, plan: Plan) -> Json | None:
        file = check_file(self.study, plan)
        if result := self._ask("check", "check", file):
            is_open = self.judge.at_most(plan) == inf and self.judge.at_least(plan) < inf
            outcome = "judge undecided" if is_open else result["status"]
            self._note("check", outcome, "check", file, self.judge.faults_of_check(plan, result))
        return result

    def change(self, plan: Plan, checked: Json | None, random: Random) -> None:
        """Asks again after the first change that applies, in a random order."""
        for change in random.sample(CHANGES, len(CHANGES)):
            study = deepcopy(self.study)
            if changed := change(study, plan, random):
                break
        assert changed
        same_plan, factor = changed
        questions = [("check", check_file(study, same_plan), checked)]
        planned = self.results.get("exact")
        if change in KEEP_THE_OPTIMUM and planned and planned["status"] in PROVEN:
            questions.append(("plan", plan_file(study, "exact"), planned))
        for command, file, before in questions:
            if not (before and (after := self._ask(change.__name__, command, file))):
                continue
            if command == "plan" and after["status"] not in PROVEN:
                self._note(change.__name__, "not proven", command, file, [])
                continue
            if self.study.criteria.accept_existing and not self.accepts_the_same(study, after):
                continue
            was, now = cost_of(before) * factor, cost_of(after)
            differs = exceeds(study, was, now) or exceeds(study, now, was)
            fault = (
                f"the answer changes: {before['status']} at {was:.9g}, then {after['status']} at {now:.9g}"
            )
            self._note(change.__name__, "differs" if differs else "same", command, file, [fault] * differs)

    def accepts_the_same(self, study: Study, result: Json) -> bool:
        """After a change, a check may take another of the dispatches that share the least violation."""
        own = read_accepted(study, result.get("check") or result)
        return [replace(easing, value=round(easing.value, 6)) for easing in own] == [
            replace(easing, value=round(easing.value, 6)) for easing in self.judge.accepted
        ]

    def compare_with_ac(self, plan: Plan) -> None:
        tight, loose = (
            self.engine.ask("check", lossless_twin(self.study, plan, "dc", limits))["status"]
            for limits in (1 / PLAIN_MARGIN, PLAIN_MARGIN)
        )
        file = lossless_twin(self.study, plan, "ac", 1)
        if tight != loose:
            self._note("lossless AC", "not plain", "check", file, [])
        elif result := self._ask("lossless AC", "check", file):
            status = "unsolved" if result.get("unsolved") else result["status"]
            fault = f"AC and DC disagree: {status} in AC, and plainly {tight} in DC"
            self._note("lossless AC", status, "check", file, [fault] * (status not in (tight, "unsolved")))


def cost_of(result: Json) -> float:
    return float(result["cost"]["total"]) if result["status"] in ("optimal", "feasible") else inf
