"""Tries the engine on seeded studies. Exits with 1 on a false claim, or if the sample shows too little."""

import argparse
import json
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from draw import draw_study
from engine import Engine
from hearing import METHODS, PROVEN, Hearing
from invariants import CHANGES
from options import OPTIONS
from plans import KINDS

FAILURES = Path("test-results/judge")
FULL_SAMPLE = 200
"""From this many studies on, the sample must show everything."""
LEAST_DECIDED = 0.9
"""The share of its questions that each method must prove, and of the checks that the judge must decide."""


class Tally:
    def __init__(self) -> None:
        self.answers: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self.reasons: defaultdict[str, list[int]] = defaultdict(list)
        self.faults: Counter[str] = Counter()
        self.false_studies = 0
        self.in_an_optimum: set[str] = set()
        """The options of studies with a proven plan, and the kinds of equipment in those plans."""

    def add(self, hearing: Hearing, options: list[str]) -> None:
        for question, outcome in hearing.answers:
            self.answers[question][outcome] += 1
        for reason in {re.sub(r"\d[\d.,]*", "N", reason) for reason in hearing.reasons}:
            self.reasons[reason].append(hearing.seed)
        self.faults.update(claim.fault.split(":")[0] for claim in hearing.false_claims)
        self.false_studies += bool(hearing.false_claims)
        for result in hearing.results.values():
            if result["status"] == "optimal":
                self.in_an_optimum.update(options, (f"new {kind}" for kind in KINDS if result["plan"][kind]))

    def gaps(self) -> Iterator[str]:
        """What would make a pass mean too little."""
        for name in [change.__name__ for change, _ in OPTIONS] + [f"new {kind}" for kind in KINDS]:
            if name not in self.in_an_optimum:
                yield f"no proven plan has {name}"
        verdicts = ("feasible", "violated")
        wanted: dict[str, tuple[str, ...]] = {"check": verdicts, **dict.fromkeys(METHODS, PROVEN)}
        wanted |= {change.__name__: ("same",) for change in CHANGES}
        wanted |= {"lossless AC": (*verdicts, "not plain"), "unsound study": ("refused",)}
        wanted["accepted"] = ("something", "nothing")
        for question, outcomes in wanted.items():
            counts = self.answers[question]
            yield from (f"{question} is never {outcome}" for outcome in outcomes if not counts[outcome])
            if sum(counts[outcome] for outcome in outcomes) < LEAST_DECIDED * counts.total():
                yield f"{question} is {' or '.join(outcomes)} less than {LEAST_DECIDED:.0%} of the time"

    def print(self) -> None:
        for question, counts in sorted(self.answers.items()):
            print(
                f"{question:18}", ", ".join(f"{count} {outcome}" for outcome, count in counts.most_common())
            )
        for reason, seeds in self.reasons.items():
            print(f"No verdict in {len(seeds)} studies, first in seed {seeds[0]}: {reason}")
        for fault, count in self.faults.most_common():
            print(f"False {count} times: {fault}")


def report(hearing: Hearing, options: list[str], checkout: Path) -> None:
    FAILURES.mkdir(parents=True, exist_ok=True)
    print(f"Seed {hearing.seed}, with {', '.join(options) or 'no option'}")
    for index, claim in enumerate(hearing.false_claims):
        path = FAILURES / f"{hearing.seed}-{index}.json"
        path.write_text(json.dumps(claim.file, indent=1))
        print(f"  {claim.question}: {claim.fault}\n    gridwright {claim.command} {path}")
    elsewhere = f" --checkout {checkout}" if checkout != Path() else ""
    print(f"  To repeat: npm run judge -- --first {hearing.seed} --studies 1{elsewhere}", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(prog="npm run judge --", description=__doc__)
    parser.add_argument("--studies", type=int, default=FULL_SAMPLE, help="how many to draw")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--checkout", type=Path, default=Path(), help="the folder whose dist/ is tried")
    flags = parser.parse_args()

    engine, tally = Engine(flags.checkout), Tally()
    try:
        for seed in range(flags.first, flags.first + flags.studies):
            study, options = draw_study(seed)
            hearing = Hearing(engine, study, seed)
            try:
                hearing.hold()
            except Exception:
                print(f"The judge could not finish seed {seed}.", file=sys.stderr)
                raise
            tally.add(hearing, options)
            if hearing.false_claims:
                report(hearing, options, flags.checkout)
    finally:
        engine.close()

    tally.print()
    gaps = list(tally.gaps()) if flags.studies >= FULL_SAMPLE else []
    for gap in gaps:
        print(f"The sample shows too little: {gap}")
    print(f"{flags.studies} studies, {tally.faults.total()} false claims in {tally.false_studies} of them")
    return int(bool(gaps or tally.false_studies))


if __name__ == "__main__":
    sys.exit(main())
