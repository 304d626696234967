"""Re-checks an AC plan of the Snake study with PYPOWER and NumPy: recheck.py FILE.

FILE holds the study, the forecast's growth and the plan's full check. Of each state, only the
units' outputs and voltages are taken on trust. Prints the worst of each kind of error.
"""

import json
import sys
from pathlib import Path

import numpy as np
from pypower.api import makeYbus, ppoption, runpf
from pypower.idx_brch import PF, PT, QF, QT, RATE_A
from pypower.idx_bus import BUS_TYPE, NONE, PD, PQ, PV, QD, REF, VM
from pypower.idx_gen import PG, QG
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

given = json.loads(Path(sys.argv[1]).read_text())
study, check = given["study"], given["check"]
network, plan, storage = study["network"], check["plan"], study["equipment"]["storage"]
base, corridors = network["base_mva"], network["corridors"]
node = {bus["id"]: index for index, bus in enumerate(network["buses"])}
offers = {(offer["bus"], offer["kind"]): offer for offer in study["equipment"]["units"]}
errors = dict.fromkeys(["outputs_mw", "limits_mw", "voltage_pu", "overload", "energy_mwh"], 0.0)


def note(kind, *amounts):
    errors[kind] = max(errors[kind], *map(float, amounts))


def circuits(outage):
    counts = [corridor["existing"] for corridor in corridors]
    for new in plan["circuits"]:
        counts[new["corridor"]] += new["count"]
    if outage is not None:
        counts[outage] = counts[outage] - 1 if study["criteria"]["security"] == "circuit" else 0
    return counts


def branches(counts):
    """One row for all the circuits of each corridor."""
    rows = [
        [node[c["from"]], node[c["to"]], c["r_pu"] / n, c["x_pu"] / n, c["b_pu"] * n, c["rating_mva"] * n]
        + [0, 0, c["tap"], c["shift_deg"], 1, -360, 360]
        for c, n in zip(corridors, counts)
        if n > 0
    ]
    return np.array(rows, dtype=float)


def buses(load):
    rows = [
        [node[b["id"]], PQ, b["pd_mw"] * load, b["qd_mvar"] * load, b["gs_mw"], b["bs_mvar"], 1, 1, 0, 1, 1, 2, 0]
        for b in network["buses"]
    ]
    return np.array(rows, dtype=float)


def limits(wind):
    """By bus and kind: the least and most MW, and the least and most MVAr."""
    found = {}

    def add(bus, kind, *figures):
        found[bus, kind] = found.get((bus, kind), 0) + np.array(figures)

    for unit in network["units"]:
        add(unit["bus"], unit["kind"], unit["pmin_mw"], unit["pmax_mw"], unit["qmin_mvar"], unit["qmax_mvar"])
    for new in plan["units"]:
        offer = offers[new["bus"], new["kind"]]
        mw, mvar = new["count"] * offer["unit_mw"], new["count"] * offer["unit_mvar"]
        add(new["bus"], new["kind"], 0, mw * (wind if new["kind"] == "wind" else 1), -mvar, mvar)
    for new in plan["storage"]:
        add(new["bus"], "storage", -new["count"] * storage["unit_mw"], new["count"] * storage["unit_mw"], 0, 0)
    return found


def outputs(state):
    snapshot, found = state["snapshot"], {}
    for bus, kind, mw in zip(snapshot["generator_bus"], snapshot["generator_kind"], snapshot["generator_mw"]):
        found[bus, kind] = found.get((bus, kind), 0) + mw
    return found


def recheck_flow(state, period):
    bus, branch = buses(given["growth"] * period["load"]), branches(circuits(state["outage"]))
    allowed, gen, ranges = limits(period["wind"]), [], []
    for (at, kind), mw in outputs(state).items():
        note("limits_mw", allowed[at, kind][0] - mw, mw - allowed[at, kind][1])
        if kind == "thermal":
            bus[node[at], BUS_TYPE] = PV
            gen.append([node[at], mw, 0, 1e4, -1e4, state["snapshot"]["vm_pu"][node[at]], base, 1] + [0] * 13)
            ranges.append(allowed[at, kind][2:])
        else:
            bus[node[at], PD] -= mw
    links = coo_matrix((np.ones(len(branch)), branch[:, :2].T.astype(int)), shape=(len(bus),) * 2)
    count, island = connected_components(links, directed=False)
    for members in (np.flatnonzero(island == label) for label in range(count)):
        held = members[bus[members, BUS_TYPE] == PV]
        if len(held) > 0:
            bus[held[0], BUS_TYPE] = REF
        else:
            note("outputs_mw", np.abs(bus[members, PD : QD + 1]).sum())
            bus[members, BUS_TYPE] = NONE
    gen, ranges = np.array(gen), np.array(ranges)
    case = {"version": "2", "baseMVA": base, "bus": bus, "gen": gen.copy(), "branch": branch}
    flow, converged = runpf(case, ppoption(VERBOSE=0, OUT_ALL=0))
    assert converged, state["label"]
    low, high = study["criteria"]["voltage_pu"]
    vm, mvar, lines = flow["bus"][:, VM], flow["gen"][:, QG], flow["branch"]
    mva = np.maximum(np.hypot(lines[:, PF], lines[:, QF]), np.hypot(lines[:, PT], lines[:, QT]))
    note("outputs_mw", *np.abs(flow["gen"][:, PG] - gen[:, PG]))
    note("limits_mw", *(ranges[:, 0] - mvar), *(mvar - ranges[:, 1]))
    note("voltage_pu", low - vm.min(), vm.max() - high)
    note("overload", *(mva / lines[:, RATE_A] - 1))


def recheck_energy(state, period, following):
    """Storage follows its efficiencies round the day, and in an outage gives no more than it holds."""
    for site, new in enumerate(plan["storage"]):
        mw, held = outputs(state)[new["bus"], "storage"], state["stored_mwh"][site]
        drawn = mw / storage["discharge_efficiency"] if mw > 0 else mw * storage["charge_efficiency"]
        left = held - drawn * period["hours"]
        note("energy_mwh", -left, held - new["count"] * storage["unit_mwh"])
        if state["outage"] is None:
            note("energy_mwh", abs(left - following["stored_mwh"][site]))


def largest_fault(outage, limiters):
    counts, bus = circuits(outage), buses(0)
    branch, live = branches(counts), [index for index, n in enumerate(counts) if n > 0]
    branch[:, 4], bus[:, 4:6] = 0, 0
    for limiter in (limiter for limiter in limiters if limiter["corridor"] in live):
        branch[live.index(limiter["corridor"]), 2:4] += [0.1 * limiter["z_pu"], limiter["z_pu"]]
    admittance = makeYbus(base, bus, branch)[0].toarray()
    sources = [(unit["bus"], unit["subtransient_pu"]) for unit in network["units"]]
    sources += [(new["bus"], offers[new["bus"], new["kind"]]["subtransient_pu"] / new["count"]) for new in plan["units"]]
    for at, reactance in sources:
        admittance[node[at], node[at]] += 1 / (1j * reactance)
    return float(1 / np.abs(np.diag(np.linalg.inv(admittance))).min())


[day] = study["operation"]["days"]
intact = [state for state in check["states"] if state["outage"] is None]
secure = study["criteria"]["security"] != "none"
outages = [None] + [index for index, count in enumerate(circuits(None)) if count > 0 and secure]
by_place = {(state["period"], state["outage"]): state for state in check["states"]}
for hour, period in enumerate(day["periods"]):
    for outage in outages:
        recheck_flow(by_place[hour, outage], period)
        recheck_energy(by_place[hour, outage], period, intact[(hour + 1) % len(intact)])
faults = {
    "fault_pu": max(largest_fault(outage, plan["limiters"]) for outage in outages),
    "fault_without_limiters_pu": largest_fault(None, []),
}
print(json.dumps({**errors, **faults, "states": len(intact) * len(outages)}))
