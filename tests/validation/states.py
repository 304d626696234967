"""Solves each state of a checked plan by PYPOWER's power flow, at the reported set points: states.py FILE.

The grid of each state is built here, from the study and the plan. Prints the largest gap to the
reported voltages, and the most by which any limit is passed, both in p.u.
"""

import json
import sys

import numpy as np
from pypower import idx_brch as brch
from pypower import idx_bus as bus
from pypower import idx_gen as gen
from pypower.ppoption import ppoption
from pypower.runpf import runpf

with open(sys.argv[1]) as file:
    given = json.load(file)
study, check = given["study"], given["check"]
network, plan = study["network"], check["plan"]
base, ids = network["base_mva"], [row["id"] for row in network["buses"]]


def branches(state):
    corridors = network["corridors"]
    counts = [corridor["existing"] for corridor in corridors]
    for new in plan["circuits"]:
        counts[new["corridor"]] += new["count"] * (new["stage"] <= state["stage"])
    out = state["outage"]
    if out is not None and study["criteria"]["security"] == "circuit":
        counts[out] -= 1
    elif out is not None:
        ends = [{corridor["from"], corridor["to"]} for corridor in corridors]
        counts = [0 if pair == ends[out] else count for pair, count in zip(ends, counts)]
    return np.array([
        [c["from"], c["to"], c["r_pu"], c["x_pu"], c["b_pu"], c["rating_mva"], 0, 0, c["tap"], c["shift_deg"], 1, -360, 360]
        for c, count in zip(corridors, counts)
        for _ in range(count)
    ])


def buses(state):
    snapshot, rows = state["snapshot"], []
    sources = [new for new in plan["reactive"] if new["stage"] <= state["stage"]]
    for row, demand, vm in zip(network["buses"], snapshot["demand_mw"], snapshot["vm_pu"]):
        reactive = row["qd_mvar"] * (demand / row["pd_mw"] if row["pd_mw"] else 1)
        reactive -= sum(new["mvar"] for new in sources if new["bus"] == row["id"])
        low, high = study["criteria"]["voltage_pu"] or (row["vmin_pu"], row["vmax_pu"])
        kind = bus.PQ if vm > 0 or demand > 0 else bus.NONE
        rows.append([row["id"], kind, demand, reactive, row["gs_mw"], row["bs_mvar"], 1, 1, 0, 1, 1, high, low])
    return np.array(rows, dtype=float)


def solve(state):
    """The network's units hold their voltages, and what the plan adds injects what was reported."""
    snapshot, table, lines = state["snapshot"], buses(state), branches(state)
    stages = study["operation"]["stages"]
    growth = stages[state["stage"]]["capacity_scale"] if stages else 1
    units = np.zeros((len(network["units"]), 21))
    outputs = zip(snapshot["generator_bus"], snapshot["generator_mw"], snapshot["generator_mvar"])
    for index, (at, mw, mvar) in enumerate(outputs):
        row = ids.index(at)
        if index >= len(units):
            table[row, [bus.PD, bus.QD]] -= [mw, mvar]
        elif table[row, bus.BUS_TYPE] != bus.NONE:
            unit = network["units"][index]
            qmax, qmin, pmax = (unit[limit] * growth for limit in ["qmax_mvar", "qmin_mvar", "pmax_mw"])
            units[index, :10] = [at, mw, 0, qmax, qmin, snapshot["vm_pu"][row], base, 1, pmax, unit["pmin_mw"]]
            table[row, bus.BUS_TYPE] = bus.PV
    units = units[units[:, gen.GEN_STATUS] > 0]
    set_references(table, lines, units)
    case = {"version": "2", "baseMVA": base, "bus": table, "gen": units, "branch": lines}
    result, solved = runpf(case, ppoption(VERBOSE=0, OUT_ALL=0, PF_TOL=1e-10, PF_MAX_IT=30))
    assert solved, state["label"]
    return result


def set_references(table, lines, units):
    """Each island's largest unit is its slack."""
    island = {at: at for at in ids}
    for one, other in lines[:, :2]:
        island = {at: island[one] if name == island[other] else name for at, name in island.items()}
    by_size = sorted(units, key=lambda unit: unit[gen.PMAX])
    largest = {island[unit[gen.GEN_BUS]]: unit[gen.GEN_BUS] for unit in by_size}
    table[np.isin(table[:, bus.BUS_I], list(largest.values())), bus.BUS_TYPE] = bus.REF


def compare(state):
    result = solve(state)
    live = result["bus"][:, bus.BUS_TYPE] != bus.NONE
    table, units, lines = result["bus"][live], result["gen"], result["branch"]
    flows = np.hypot(lines[:, [brch.PF, brch.PT]], lines[:, [brch.QF, brch.QT]]).max(axis=1)
    excesses = [
        table[:, bus.VM] - table[:, bus.VMAX],
        table[:, bus.VMIN] - table[:, bus.VM],
        (flows - lines[:, brch.RATE_A]) / base,
        (units[:, [gen.PG, gen.QG]] - units[:, [gen.PMAX, gen.QMAX]]) / base,
        (units[:, [gen.PMIN, gen.QMIN]] - units[:, [gen.PG, gen.QG]]) / base,
    ]
    gap = np.abs(table[:, bus.VM] - np.array(state["snapshot"]["vm_pu"])[live]).max()
    return gap, max(excess.max() for excess in excesses)


gap, excess = np.max([compare(state) for state in check["states"]], axis=0)
print(json.dumps({"states": len(check["states"]), "gap": gap, "excess": excess}))
