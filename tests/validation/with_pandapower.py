"""pandapower as a reference: `save FOLDER` writes networks with their voltages, and `solve FILE...` solves ours."""

import inspect
import json
import logging
import sys
import warnings
from pathlib import Path

import numpy as np
import pandapower as pp
import pandapower.networks as bundled

RANDOM_NETWORKS = 30
MOST_WORKBOOK_BUSES = 120


def voltages(net, solve):
    """Each supplied bus's voltage, or None if the flow does not converge."""
    try:
        solve(net)
    except pp.LoadflowNotConverged:
        return None
    live = net.res_bus.dropna(subset="va_degree").fillna(1)
    return [{"id": int(i), "vm_pu": 1 if solve is pp.rundcpp else v.vm_pu, "va_deg": v.va_degree} for i, v in live.iterrows()]


def run_ac(net):
    pp.runpp(net, numba=False, tolerance_mva=1e-8, max_iteration=50)


def flows(net):
    """The AC flow, and the DC flow only where that fails."""
    ac = voltages(net, run_ac)
    return {"ac": ac, "dc": None if ac else voltages(net, pp.rundcpp)}


def bundled_networks():
    """Every function of pandapower.networks that makes a whole network from no arguments."""
    for name, make in inspect.getmembers(bundled, inspect.isfunction):
        needs = [p for p in inspect.signature(make).parameters.values() if p.default is p.empty and p.kind != p.VAR_KEYWORD]
        if make.__module__.startswith("pandapower.networks") and not needs:
            net = make()
            if isinstance(net, pp.pandapowerNet) and len(net.bus) > 0:
                yield name, net


def random_network(seed):
    """Three voltage levels, with every element that is modelled."""
    rng = np.random.default_rng(seed)
    u, pick = rng.uniform, lambda *items: items[rng.integers(len(items))]
    net = pp.create_empty_network(f_hz=pick(50, 60), sn_mva=pick(1, 100))
    hv = [pp.create_bus(net, 110, index=3 * i + seed % 2) for i in range(7)]
    mv, lv = [pp.create_bus(net, 20) for _ in range(4)], pp.create_bus(net, 10)
    pp.create_ext_grid(net, hv[0], u(1, 1.03), u(-10, 10))
    for a, b in [(0, 1), (1, 2), (2, 3), (3, 0), (3, 4), (1, 4), (2, 4)]:
        line = pp.create_line_from_parameters(net, hv[a], hv[b], u(5, 30), 0.1, u(0.3, 0.4), u(8, 100), 0.6, g_us_per_km=pick(0, 0.5), parallel=pick(1, 2))
    pp.create_switch(net, hv[pick(2, 4)], line, "l", closed=False)
    pp.create_switch(net, hv[4], hv[5], "b", z_ohm=pick(0, 0.4))
    pp.create_impedance(net, hv[5], hv[6], 0.01, 0.05, 50, bf_pu=0.01, gf_pu=0.001, bt_pu=0.02, gt_pu=0.0)
    pp.create_line(net, hv[1], pp.create_bus(net, 110, in_service=False), 20, "149-AL1/24-ST1A 110.0")
    for end in hv[1:3]:
        kind = pick("Ratio", "Symmetrical", "Ideal", None)
        step, turn = pick((1.5, 0), (0, 1.0)) if kind == "Ideal" else (1.5, pick(0, 30, 90))
        pp.create_transformer_from_parameters(net, end, mv[0], 40, u(108, 115), u(20, 21), 0.3, u(10, 14), 30, 0.2, shift_degree=150, tap_side=pick("hv", "lv"), tap_neutral=1, tap_pos=pick(-1, 3), tap_step_percent=step, tap_step_degree=turn, tap_changer_type=kind, parallel=pick(1, 2))
    three = pp.create_transformer3w_from_parameters(net, hv[3], mv[1], lv, 112, 20.5, 10, 40, 25, 15, 10, 11, 12, 0.3, 0.31, 0.32, 30, 0.5, shift_mv_degree=150, shift_lv_degree=30, tap_side=pick("hv", "mv", "lv"), tap_neutral=0, tap_pos=pick(-2, 2), tap_step_percent=1.2, tap_step_degree=0, tap_at_star_point=pick(True, False), tap_changer_type="Ratio")
    pp.create_switch(net, mv[1], three, "t3", closed=pick(True, True, False))
    for a, b in [(0, 2), (1, 2), (2, 3)]:
        pp.create_line(net, mv[a], mv[b], u(1, 3), "NA2XS2Y 1x240 RM/25 12/20 kV")
    for bus in hv[1:] + mv + [lv]:
        pp.create_load(net, bus, u(0, 4), u(0, 1), scaling=u(0.5, 1), in_service=pick(True, True, False))
    pp.create_gen(net, hv[2], 10, u(1, 1.02), scaling=0.8)
    pp.create_sgen(net, pick(hv[2], mv[3]), 2, 0.5, scaling=0.9)
    pp.create_storage(net, mv[2], u(-1, 1), 10, q_mvar=0.2)
    pp.create_motor(net, lv, 0.5, 0.9, efficiency_percent=92, loading_percent=80)
    pp.create_shunt(net, mv[3], -0.5, 0.01, vn_kv=21, step=2, max_step=3)
    pp.create_ward(net, hv[5], 1, 0.5, 0.2, -0.4)
    pp.create_xward(net, hv[1], 2, 1, 0.1, 0.3, 1, 20, 1.01)
    pp.create_dcline(net, hv[3], hv[6], pick(5, -5), 1.5, 0.1, 1.01, 1.0)
    return net


def save(folder):
    networks = [*bundled_networks(), *((f"random{seed}", random_network(seed)) for seed in range(RANDOM_NETWORKS))]
    for name, net in networks:
        paths = [str(Path(folder) / f"{name}.json")]
        pp.to_json(net, paths[0])
        if len(net.bus) <= MOST_WORKBOOK_BUSES:
            paths.append(paths[0].removesuffix("json") + "xlsx")
            pp.to_excel(net, paths[1])
        yield {"name": name, "paths": paths, **flows(net)}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    command, *paths = sys.argv[1:]
    print(json.dumps(list(save(paths[0])) if command == "save" else [flows(pp.from_json(path)) for path in paths]))
