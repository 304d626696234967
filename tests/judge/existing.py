"""The violations of today's grid that a check accepts.

The least violation need not be unique, so the manual makes `accepted` part of the result. The judge reads
it, and asks separately whether it is enough for today's grid and no more than that needs.
"""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, replace

from contingencies import name_of_pair
from rules import rules_of
from study import Economics, Json, Study

INTACT = "intact"
IMBALANCES = ("shed", "surplus")
CLEAR_STEP = 0.01
"""In MW or degrees: far above any tolerance."""


@dataclass(frozen=True)
class Easing:
    contingency: str
    kind: str
    place: int
    """A bus for an imbalance, else the index of a corridor."""
    value: float


Accepted = tuple[Easing, ...]


def read_accepted(study: Study, check: Json) -> Accepted:
    def contingency(row: Json) -> str:
        name: str = row["contingency"] or INTACT
        if name.startswith("the transformer"):
            return "the transformer"
        if name.startswith(("one circuit of", "all of")):
            is_pair = rules_of(study).security == "corridor"
            return name_of_pair(study.network.corridors[row["outage"]]) if is_pair else str(row["outage"])
        return name

    return tuple(
        Easing(
            contingency(row),
            row["kind"],
            row["bus" if row["kind"] in IMBALANCES else "corridor"],
            row["value"],
        )
        for row in check.get("accepted") or []
    )


def today(study: Study) -> Study:
    """No growth, stages or scenarios, and no price on anything."""
    own = deepcopy(study)
    own.operation = replace(
        own.operation, demand_scale=1, capacity_scale=1, stages=[], discount_rate=None, uncertainty=None
    )
    own.economics, own.criteria.budget = Economics(), None
    return own


def without_limits(study: Study) -> Study:
    own = deepcopy(study)
    for corridor in own.network.corridors:
        corridor.rating_mva = corridor.rating_b_mva = corridor.rating_c_mva = None
        corridor.angle_min_deg = corridor.angle_max_deg = None
    return own


def tightened(study: Study, accepted: Accepted) -> Iterator[tuple[Easing, Study, Accepted]]:
    """For each easing, today's grid and a little less of it, with which that grid must fail.

    An imbalance is least before any limit counts. The furthest values of several periods may make up for
    each other, and losses need not be the least that they could be, so such studies are passed over.
    """
    if sum(len(day.periods) for day in study.days) > 1 or study.physics != "dc":
        return
    for easing in accepted:
        step = CLEAR_STEP if easing.kind == "low-angle" else -CLEAR_STEP
        less = tuple(replace(own, value=own.value + step) if own == easing else own for own in accepted)
        if easing.kind in IMBALANCES:
            yield easing, without_limits(today(study)), tuple(own for own in less if own.kind in IMBALANCES)
        else:
            yield easing, today(study), less
