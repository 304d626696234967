"""The sets of elements that are lost at once."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from plans import Plan, circuits, standing
from rules import rules_of
from study import HOURS_A_YEAR, Corridor, NamedContingency, Study

USUAL_OUTAGES, USUAL_HOURS = 0.4, 10
ALL = 1000
"""More circuits than any corridor has."""

Device = tuple[str, int]
"""A `unit`, a `link` or a `new unit` with its index in the table or the offers, or a `store` with its bus."""

ELEMENT = re.compile(r"(?:([a-z]+):)?(\d+)(?:-(\d+))?(?:#(\d+))?(?:x(\d+)|(:all))?")


@dataclass
class Contingency:
    name: str
    """What `existing.py` makes of a result's words for it."""
    circuits: Counter[int] = field(default_factory=Counter)
    """By corridor. It loses as many as stand if that is fewer."""
    devices: set[Device] = field(default_factory=set)
    buses: set[int] = field(default_factory=set)
    share_of_year: float = USUAL_OUTAGES * USUAL_HOURS / HOURS_A_YEAR

    def leaves(self, study: Study, counts: list[int]) -> list[int]:
        return [
            0 if self.buses & {corridor.from_, corridor.to} else max(counts[index] - self.circuits[index], 0)
            for index, corridor in enumerate(study.network.corridors)
        ]


def share_out(corridor: Corridor) -> float:
    """The share of the year that one circuit is out."""
    rate = USUAL_OUTAGES if corridor.outages_per_year is None else corridor.outages_per_year
    hours = USUAL_HOURS if corridor.outage_hours is None else corridor.outage_hours
    return rate * hours / HOURS_A_YEAR


def between(study: Study, ends: set[int]) -> list[int]:
    return [index for index, own in enumerate(study.network.corridors) if {own.from_, own.to} == ends]


def legs(study: Study, transformer: int | None) -> list[int]:
    return [index for index, own in enumerate(study.network.corridors) if own.transformer == transformer]


def of_circuits(study: Study, counts: list[int]) -> Iterator[Contingency]:
    corridors, security = study.network.corridors, rules_of(study).security
    if security == "none":
        return
    lines = [index for index in legs(study, None) if counts[index] > 0 and not corridors[index].breaker]
    for index in lines:
        own = corridors[index]
        together = [other for other in between(study, {own.from_, own.to}) if other in lines]
        if security == "circuit":
            yield Contingency(str(index), Counter([index]), share_of_year=counts[index] * share_out(own))
        elif index == together[0]:
            yield Contingency(
                name_of_pair(own), Counter(dict.fromkeys(together, ALL)), share_of_year=share_out(own)
            )
    for transformer in {own.transformer for own in corridors} - {None}:
        lost = dict.fromkeys(legs(study, transformer), 1 if security == "circuit" else ALL)
        yield Contingency("the transformer", Counter(lost))


def name_of_pair(corridor: Corridor) -> str:
    return "{}-{}".format(*sorted([corridor.from_, corridor.to]))


def name_of(study: Study, device: Device) -> str:
    """As results name those of today's grid."""
    (kind, index), network = device, study.network
    if kind == "unit":
        places = [f"at bus {unit.bus}" for unit in network.units]
    elif kind == "link":
        places = ["between buses {} and {}".format(*sorted([link.from_, link.to])) for link in network.links]
    else:
        return f"{kind} {index}"
    place = places[index]
    return (
        f"the {kind} {place}"
        if places.count(place) == 1
        else f"{kind} {places[: index + 1].count(place)} {place}"
    )


def devices(study: Study, plan: Plan, stage: int) -> dict[str, list[Device]]:
    """Those that stand, by the name under which each is lost in turn."""
    stores = [("store", bus) for bus in {item.place for item in standing(plan, "storage", stage)}]
    new = [("new unit", offer) for offer in {item.place for item in standing(plan, "units", stage)}]
    units = [("unit", index) for index, unit in enumerate(study.network.units) if unit.in_service]
    links = [("link", index) for index in range(len(study.network.links))]
    return {"units": units + new + stores, "stores": stores, "links": links}


def read_named(study: Study, named: NamedContingency) -> Contingency:
    network, lost = study.network, Contingency(f'"{named.name}"')
    unplaced: Counter[frozenset[int]] = Counter()
    for element in named.elements:
        found = ELEMENT.fullmatch(element)
        assert found, element
        kind, first, second, nth, count, every = found.groups()
        bus, ends, row = int(first), {int(first), int(second or first)}, int(nth or 1) - 1
        if kind == "bus":
            lost.buses.add(bus)
        elif kind == "storage":
            lost.devices.add(("store", bus))
        elif kind == "unit":
            lost.devices.add(("unit", [at for at, unit in enumerate(network.units) if unit.bus == bus][row]))
        elif kind == "link":
            links = [at for at, link in enumerate(network.links) if {link.from_, link.to} == ends]
            lost.devices.add(("link", links[row]))
        elif kind == "transformer":
            numbers = (network.corridors[index].transformer for index in between(study, ends))
            lost.circuits.update(legs(study, next(number for number in numbers if number is not None)))
        elif kind:
            offers = [(offer.kind, offer.bus) for offer in study.equipment.units]
            lost.devices.add(("new unit", offers.index((kind, bus))))
        elif every:
            lost.circuits.update(dict.fromkeys(between(study, ends), ALL))
        elif nth:
            lost.circuits[between(study, ends)[row]] += int(count or 1)
        else:
            unplaced[frozenset(ends)] += int(count or 1)
    today = circuits(study, (), 0)
    for pair, left in unplaced.items():
        for index in between(study, set(pair)):
            lost.circuits[index] += min(left, today[index])
            left -= min(left, today[index])
        lost.circuits[between(study, set(pair))[0]] += left
    return lost


def contingencies(study: Study, plan: Plan, stage: int) -> list[Contingency]:
    """All that take something out of a plan's grid."""
    counts, kinds, stand = circuits(study, plan, stage), rules_of(study).kinds, devices(study, plan, stage)
    each = {device for kind in kinds for device in stand.get(kind, [])}
    listed = [
        *of_circuits(study, counts),
        *(Contingency(name_of(study, device), devices={device}) for device in sorted(each)),
        *(Contingency(f"bus {bus.id}", buses={bus.id}) for bus in study.network.buses if "buses" in kinds),
        *(read_named(study, named) for named in study.criteria.contingency_list or []),
    ]
    present = {*stand["units"], *stand["links"]}
    return [
        own for own in listed if own.buses or own.devices & present or own.leaves(study, counts) != counts
    ]


def lacks_redispatch(study: Study) -> bool:
    """Whether a fixed dispatch would have to make up for a lost unit, bus or radial load."""
    rules, named = rules_of(study), study.criteria.contingency_list or []
    if study.operation.dispatch == "free" or rules.redispatch is not None:
        return False
    is_listed = any(element.startswith(("unit:", "bus:")) for own in named for element in own.elements)
    has_outages = bool(rules.security != "none" or rules.kinds or named)
    return (
        is_listed or bool({"units", "buses"} & {*rules.kinds}) or (rules.allows_radial_loss and has_outages)
    )
