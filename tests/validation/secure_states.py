"""The states of a plan under the manual's rules of security, for a study of one period without links, ties or transformers.

The file that it reads holds the study, whose criteria name each rule, and the plan's check.
"""

import json
import sys
from dataclasses import dataclass, field
from pathlib import Path

import networkx as nx

given = json.loads(Path(sys.argv[1]).read_text())
study, check = given["study"], given["check"]
network, criteria, operation, plan = study["network"], study["criteria"], study["operation"], check["plan"]
base, corridors = network["base_mva"], network["corridors"]
buses = {
    row["id"]: {**row, **{key: row[key] * operation["demand_scale"] for key in ["pd_mw", "qd_mvar"]}}
    for row in network["buses"]
}
units = [
    {**row, **{key: row[key] * operation["capacity_scale"] for key in ["pmax_mw", "qmin_mvar", "qmax_mvar"]}}
    for row in network["units"]
    if row["in_service"]
]
today = [corridor["existing"] for corridor in corridors]


@dataclass
class State:
    circuits: list
    lost_corridor: int | None = None
    lost_unit: int | None = None
    excused: set = field(default_factory=set)
    cut_off: set = field(default_factory=set)

    @property
    def is_intact(self):
        return self.lost_corridor is None and self.lost_unit is None

    def islands(self):
        """Those that are switched on."""
        return [part for part in parts(self.circuits) if not part <= self.excused]

    def running(self):
        live = set().union(*self.islands())
        return [index for index, unit in enumerate(units) if index != self.lost_unit and unit["bus"] in live]

    def rating(self, corridor):
        normal, rule = corridor["rating_mva"] or float("inf"), criteria["emergency_rating"]
        if self.is_intact:
            return normal
        return (corridor["rating_b_mva"] or normal) if rule == "B" else normal * rule / 100

    def voltages(self, bus):
        normal = criteria["voltage_pu"] or [bus["vmin_pu"], bus["vmax_pu"]]
        return normal if self.is_intact else criteria["emergency_voltage"] or normal


def parts(circuits):
    graph = nx.Graph([(own["from"], own["to"]) for own, count in zip(corridors, circuits) if count > 0])
    graph.add_nodes_from(buses)
    return list(nx.connected_components(graph))


def less_one(circuits, lost):
    return [max(count - (index == lost), 0) for index, count in enumerate(circuits)]


def cut_off(circuits, lost):
    """The side with fewer buses, or on a tie that of the `to` bus."""
    split = parts(less_one(circuits, lost))
    to, start = (next(part for part in split if corridors[lost][end] in part) for end in ["to", "from"])
    return set() if circuits[lost] == 0 or to == start else min(to, start, key=len)


def planned_circuits():
    circuits = list(today)
    for new in plan["circuits"]:
        circuits[new["corridor"]] += new["count"]
    return circuits


def states(circuits):
    """The intact one first."""
    listed = [State(circuits)]
    for index in (index for index, count in enumerate(circuits) if count > 0):
        excused = cut_off(today, index) if criteria["radial_loss"] == "allow" else set()
        listed.append(State(less_one(circuits, index), index, None, excused, excused | cut_off(circuits, index)))
    if "units" in (criteria["contingencies"] or []):
        listed += [State(circuits, lost_unit=index) for index in range(len(units))]
    return listed


def source_mvar(bus):
    return sum(new["mvar"] for new in plan["reactive"] if new["bus"] == bus)
