"""PyPSA as a reference: `save FOLDER` writes random networks with their flows and costs, and `solve FOLDER...` solves ours."""

import json
import logging
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

RANDOM_NETWORKS = 40
HOURS_PER_YEAR = 8760


def flows(n):
    """The voltages at the snapshot of most demand, in the order of the buses."""
    peak = n.get_switchable_as_dense("Load", "p_set").loc[:, n.loads.active].sum(axis=1).idxmax()

    def voltages(is_ac):
        vm, va = n.buses_t.v_mag_pu.loc[peak], np.degrees(n.buses_t.v_ang.loc[peak])
        return [{"vm_pu": vm[bus] if is_ac else 1, "va_deg": va[bus]} for bus in n.buses.index]

    n.lpf([peak])
    dc = voltages(False)
    converged = n.pf([peak], x_tol=1e-7, use_seed=True)["converged"].all(axis=None)
    return {"dc": dc, "ac": voltages(True) if converged else None}


def random_network(seed):
    """A 380 kV ring and a 110 kV chain, joined by transformers and a link."""
    rng = np.random.default_rng(seed)
    u, pick = rng.uniform, lambda *items: items[rng.integers(len(items))]
    n, hours = pypsa.Network(), pick(1, 5)
    n.set_snapshots(pd.date_range("2030-01-01", periods=hours, freq="h"))
    if seed % 3 == 0:
        n.snapshot_weightings.loc[:, :] = u(1, 500, (hours, 1))
    series = lambda low, high: u(low, high, hours) if hours > 1 else u(low, high)  # noqa: E731
    high, low = [f"{seed % 2 * 'hv '}{i}" for i in range(4)], ["Total", "#2", "Süd, 110"]
    n.add("Bus", high, v_nom=380, v_mag_pu_set=u(1, 1.02, 4))
    n.add("Bus", low, v_nom=110)
    n.add("LineType", "own", r_per_length=0.1, x_per_length=0.37, c_per_length=9, f_nom=60)
    for i in range(4):
        typed = {"type": "Al/St 240/40 4-bundle 380.0", "length": u(20, 90), "num_parallel": pick(1, 2, 1.5)}
        plain = {"x": u(5, 30), "r": u(0.5, 3), "b": u(0, 2e-4), "g": pick(0, 1e-6)}
        n.add("Line", f"ring {i}", bus0=high[i], bus1=high[(i + 1) % 4], s_nom=u(40, 200), s_max_pu=pick(1, 0.7), **pick(typed, plain))
    n.add("Line", "spare", bus0=high[0], bus1=high[2], x=9, s_nom=90, active=pick(True, False))
    n.add("Line", ["a", "b"], bus0=low[:2], bus1=low[1:], type="own", length=u(5, 20, 2), s_nom=u(30, 90, 2))
    for i in range(2):
        typed = {"type": "160 MVA 380/110 kV", "tap_position": pick(-2, 0, 3)}
        plain = {"x": u(0.1, 0.15), "r": 0.003, "s_nom": u(80, 300), "tap_ratio": u(0.97, 1.03), "tap_side": pick(0, 1), "g": pick(0, 5e-4), "b": pick(0, -1e-3), "model": pick("t", "pi"), "phase_shift": seed % 4 // 3 * u(-3, 3)}
        n.add("Transformer", f"t{i}", bus0=high[i], bus1=low[2 * i], **pick(typed, plain))
    n.add("Link", "link", bus0=high[3], bus1=low[1], p_nom=u(10, 40), efficiency=pick(1, 0.95), p_min_pu=pick(0, -1), marginal_cost=pick(0, 1), p_set=series(0, 10))
    n.add("ShuntImpedance", "bank", bus=low[1], b=u(0, 5e-4))
    for i, bus in enumerate(high[1:] + low):
        demand = series(10, 50)
        n.add("Load", f"load {i}", bus=bus, p_set=demand, q_set=0.2 * demand)
        n.add("Generator", f"reserve {i}", bus=bus, p_nom=2e5, sign=1e-3, marginal_cost=u(0.2, 0.3))
    n.add("Load", "second", bus=low[0], p_set=7, active=pick(True, False))
    n.add("Generator", "coal", bus=high[0], p_nom=400, p_max_pu=0.9, p_min_pu=pick(0, 0.02), marginal_cost=20, control=pick("Slack", "PV"))
    n.add("Generator", "gas", bus=high[2], p_nom=80, marginal_cost=u(30, 60), control="PV", p_set=series(0, 40))
    share = series(0.2, 1)
    n.add("Generator", "wind", bus=low[2], p_nom=50, p_max_pu=share, carrier="onwind", p_set=25 * share, q_set=2)
    return n


def yearly_cost(n):
    """The optimum with every set point cleared. Snapshots that all weigh 1, or only one, stand for a year."""
    for component in (n.c.generators, n.c.links):
        component.static["p_set"] = np.nan
        component.dynamic["p_set"] = component.dynamic["p_set"].iloc[:, :0]
    # Its optimiser keeps an inactive line in Kirchhoff's cycles, which ties the angles at its ends.
    n.remove("Line", n.lines.index[~n.lines.active])
    n.optimize(log_to_console=False)
    weights = n.snapshot_weightings.objective
    return n.objective * (HOURS_PER_YEAR / weights.sum() if len(weights) == 1 or (weights == 1).all() else 1)


def save(folder):
    for seed in range(RANDOM_NETWORKS):
        n, path = random_network(seed), str(Path(folder) / f"random{seed}")
        n.export_to_csv_folder(path)
        found = flows(n)
        # Half are saved again once solved, with their results and derived columns.
        if seed % 2:
            n.export_to_csv_folder(path)
        paths = [path]
        if seed % 10 == 0:
            paths.append(f"{path}.xlsx")
            n.export_to_excel(paths[1])
        # Not every version's optimiser applies a phase shift.
        cost = None if n.transformers.phase_shift.any() else yearly_cost(n)
        has_tee = bool(((n.transformers.model == "t") & (n.transformers.b.abs() + n.transformers.g > 0)).any())
        yield {"name": f"random{seed}", "paths": paths, "cost": cost, "has_tee": has_tee, **found}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    command, *paths = sys.argv[1:]
    print(json.dumps(list(save(paths[0])) if command == "save" else [flows(pypsa.Network(path)) for path in paths]))
