"""Plans: every one that a study allows, and their form in a study file."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement, product

from study import Json, Study

KINDS = ("circuits", "compensation", "storage", "units")


@dataclass(frozen=True)
class Item:
    kind: str
    place: int
    """The index of a corridor or of an offer of units; for storage, a bus's number."""
    stage: int = 0
    count: int = 1
    reactance_share: float = 0
    size: tuple[float, float] | None = None
    """The given MW and MWh of all `count` stores."""


Plan = tuple[Item, ...]


def standing(plan: Plan, kind: str, stage: int) -> list[Item]:
    return [item for item in plan if item.kind == kind and item.stage <= stage]


def count_at(plan: Plan, kind: str, place: int, stage: int) -> int:
    return sum(item.count for item in standing(plan, kind, stage) if item.place == place)


def circuits(study: Study, plan: Plan, stage: int) -> list[int]:
    """The circuits in service on each corridor."""
    return [
        corridor.existing + count_at(plan, "circuits", index, stage) if corridor.in_service else 0
        for index, corridor in enumerate(study.network.corridors)
    ]


def offers(study: Study) -> dict[tuple[str, int], int]:
    """The most that may be built, by kind and place."""
    most = {("units", index): offer.max_units for index, offer in enumerate(study.equipment.units)}
    for index, corridor in enumerate(study.network.corridors):
        most["circuits", index] = corridor.max_new
        if study.equipment.compensation and corridor.cost > 0 and corridor.x_pu > 0:
            most["compensation", index] = 1
    if storage := study.equipment.storage:
        most |= {("storage", bus): storage.max_units for bus in storage.buses}
    return most


def is_allowed(study: Study, plan: Plan) -> bool:
    most, last, storage = offers(study), len(study.stages) - 1, study.equipment.storage
    sites = {item.place for item in plan if item.kind == "storage"}
    if storage and storage.max_sites is not None and len(sites) > storage.max_sites:
        return False
    return all(
        item.stage <= last
        and count_at(plan, item.kind, item.place, last) <= most.get((item.kind, item.place), 0)
        for item in plan
    )


def choices(study: Study) -> list[list[Plan]]:
    """For each offer, every way to take it up through the stages."""
    stages = range(len(study.stages))

    def ways(kind: str, place: int, most: int) -> Iterator[Plan]:
        if kind == "compensation":
            yield ()
            for stage, offer in product(stages, study.equipment.compensation):
                yield (Item(kind, place, stage, reactance_share=offer.reactance_share),)
            return
        for count in range(most + 1):
            for when in combinations_with_replacement(stages, count):
                yield tuple(Item(kind, place, stage, when.count(stage)) for stage in sorted(set(when)))

    return [list(ways(kind, place, most)) for (kind, place), most in offers(study).items()]


def every_plan(study: Study) -> list[Plan]:
    def compensates_nothing(plan: Plan) -> bool:
        compensation = (item for item in plan if item.kind == "compensation")
        return any(circuits(study, plan, item.stage)[item.place] == 0 for item in compensation)

    plans: Iterator[Plan] = (sum(parts, ()) for parts in product(*choices(study)))
    return [plan for plan in plans if is_allowed(study, plan) and not compensates_nothing(plan)]


def write_plan(study: Study, plan: Plan) -> Json:
    written: Json = {kind: [] for kind in KINDS}
    for item in plan:
        fields: Json
        if item.kind == "storage":
            power_mw, energy_mwh = item.size or (0, 0)
            fields = {"bus": item.place, "power_mw": power_mw, "energy_mwh": energy_mwh}
        elif item.kind == "units":
            offer = study.equipment.units[item.place]
            fields = {"bus": offer.bus, "kind": offer.kind}
        else:
            corridor = study.network.corridors[item.place]
            fields = {"from": corridor.from_, "to": corridor.to, "corridor": item.place}
        amount = (
            {"reactance_share": item.reactance_share}
            if item.kind == "compensation"
            else {"count": item.count}
        )
        written[item.kind].append({**fields, **amount, "stage": item.stage})
    return written


def read_plan(study: Study, written: Json) -> Plan:
    unit_offers = [(offer.bus, offer.kind) for offer in study.equipment.units]

    def item(kind: str, row: Json) -> Item:
        if kind == "storage":
            return Item(
                kind, row["bus"], row["stage"], row["count"], size=(row["power_mw"], row["energy_mwh"])
            )
        if kind == "units":
            return Item(kind, unit_offers.index((row["bus"], row["kind"])), row["stage"], row["count"])
        return Item(kind, row["corridor"], row["stage"], row.get("count", 1), row.get("reactance_share", 0))

    return tuple(item(kind, row) for kind in KINDS for row in written[kind])
