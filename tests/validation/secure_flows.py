"""Solves each state of a checked plan by pandapower's power flow, at the reported set points: secure_flows.py FILE.

Prints the largest gaps to the reported voltages and flows, and the most by which a limit is passed, all in p.u.
"""

import json

import numpy as np
import pandapower as pp

from secure_states import base, buses, check, corridors, planned_circuits, source_mvar, states, units

KV = 100
OHMS = KV**2 / base


def add_line(net, corridor):
    r, x, nanofarads = corridor["r_pu"] * OHMS, corridor["x_pu"] * OHMS, corridor["b_pu"] / OHMS / (2 * np.pi * net.f_hz) * 1e9
    return pp.create_line_from_parameters(net, corridor["from"], corridor["to"], 1, r, x, nanofarads, 1)


net = pp.create_empty_network(sn_mva=base)
for number, bus in buses.items():
    pp.create_bus(net, KV, index=number)
    pp.create_load(net, number, 0)
    pp.create_shunt(net, number, -bus["bs_mvar"], bus["gs_mw"])
    pp.create_sgen(net, number, 0, source_mvar(number))
for unit in units:
    pp.create_gen(net, unit["bus"], 0)
lines = [add_line(net, corridor) for corridor in corridors]
position = {number: index for index, number in enumerate(buses)}


def reported(state):
    """Outages of units follow those of circuits, in the order of the table."""
    if state.lost_corridor is not None:
        return next(own for own in check["states"] if own["outage"] == state.lost_corridor)["snapshot"]
    others = [own for own in check["states"] if own["outage"] is None]
    return others[0 if state.is_intact else 1 + state.lost_unit]["snapshot"]


def solve(state, snapshot):
    for row, count in zip(lines, state.circuits):
        net.line.loc[row, ["in_service", "parallel"]] = count > 0, max(count, 1)
    served = [1 - shed / bus["pd_mw"] if shed else 1 for bus, shed in zip(buses.values(), snapshot["shed_mw"])]
    for column, key in [("p_mw", "pd_mw"), ("q_mvar", "qd_mvar")]:
        net.load[column] = [share * bus[key] for bus, share in zip(buses.values(), served)]
    running = state.running()
    slacks = [max((at for at in running if units[at]["bus"] in part), key=lambda at: units[at]["pmax_mw"]) for part in state.islands()]
    net.gen["in_service"], net.gen["slack"] = net.gen.index.isin(running), net.gen.index.isin(slacks)
    net.gen["p_mw"] = snapshot["generator_mw"][: len(units)]
    net.gen["vm_pu"] = [snapshot["vm_pu"][position[unit["bus"]]] or 1 for unit in units]
    pp.runpp(net, tolerance_mva=1e-10, numba=False, init="flat", max_iteration=30)


def compare(state):
    snapshot = reported(state)
    solve(state, snapshot)
    live = set().union(*state.islands())
    voltage_gaps, flow_gaps, excesses = [], [], []
    for number, bus in buses.items():
        vm, (low, high) = net.res_bus.vm_pu[number] if number in live else 0, state.voltages(bus)
        voltage_gaps.append(abs(vm - snapshot["vm_pu"][position[number]]))
        excesses += [low - vm, vm - high] * (number in live)
        excesses += [snapshot["shed_mw"][position[number]] / base] * (number not in state.excused)
    for corridor, row, count, ours in zip(corridors, lines, state.circuits, snapshot["flow_mw"]):
        if count > 0 and corridor["from"] in live:
            flows = [complex(*net.res_line.loc[row, [f"p_{end}_mw", f"q_{end}_mvar"]]) for end in ["from", "to"]]
            flow_gaps.append(abs(flows[0].real - ours) / base)
            excesses.append((max(map(abs, flows)) / count - state.rating(corridor)) / base)
    for index in state.running():
        unit, (mw, mvar) = units[index], net.res_gen.loc[index, ["p_mw", "q_mvar"]]
        least = 0 if unit["bus"] in state.excused else unit["pmin_mw"]
        excesses += np.divide([least - mw, mw - unit["pmax_mw"], unit["qmin_mvar"] - mvar, mvar - unit["qmax_mvar"]], base).tolist()
    return [np.max(own) for own in (voltage_gaps, flow_gaps, excesses)]


listed = states(planned_circuits())
voltage_gap, flow_gap, excess = np.max([compare(state) for state in listed], axis=0)
print(json.dumps({"states": len(listed), "voltage_gap": voltage_gap, "flow_gap": flow_gap, "excess": excess}))
