"""Writes a lattice of 10,000 buses with PyPSA and pandapower, and times each as it opens its own files."""

import json
import logging
import shutil
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandapower as pp
import pandas as pd
import pypsa

SIDE = 100


def seconds(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def main(folder):
    buses = np.arange(SIDE * SIDE)
    row, column = np.divmod(buses, SIDE)
    across, down = buses[column > 0], buses[(row > 0) & ((row + column) % 2 == 0)]
    start, end = np.concatenate([across, down]), np.concatenate([across - 1, down - SIDE])
    plants, ohms = buses[(row % 5 == 2) & (column % 5 == 2)], 10 + start % 7 / 3

    n = pypsa.Network()
    n.add("Bus", buses.astype(str), v_nom=230, x=column / 7, y=row / 7)
    n.add("Line", np.arange(len(start)).astype(str), bus0=start.astype(str), bus1=end.astype(str), x=ohms, r=0.1, b=1e-5, s_nom=250)
    n.add("Load", buses.astype(str), bus=buses.astype(str), p_set=4, q_set=1)
    n.add("Generator", plants.astype(str), bus=plants.astype(str), p_nom=200, p_set=100, control="PV")
    n.export_to_csv_folder(folder / "pypsa")
    shutil.make_archive(folder / "pypsa", "zip", folder / "pypsa")

    net = pp.create_empty_network()
    pp.create_buses(net, len(buses), 230)
    pp.create_lines_from_parameters(net, start, end, 1, 0.1, ohms, 30, 0.6)
    pp.create_loads(net, buses, 4, 1)
    pp.create_ext_grid(net, plants[0])
    pp.create_gens(net, plants[1:], 100)
    pp.to_json(net, str(folder / "pandapower.json"))
    pp.to_excel(net, str(folder / "pandapower.xlsx"))

    kinds = np.where(buses == plants[0], 3, 1 + np.isin(buses, plants))
    tables = {
        "matpower/bus": {"BUS_I": buses + 1, "BUS_TYPE": kinds, "PD": 4, "QD": 1, "GS": 0, "BS": 0, "BUS_AREA": 1, "VM": 1, "VA": 0, "BASE_KV": 230, "ZONE": 1, "VMAX": 1.1, "VMIN": 0.9},
        "matpower/gen": {"GEN_BUS": plants + 1, "PG": 100, "QG": 0, "QMAX": 99, "QMIN": -99, "VG": 1, "MBASE": 100, "GEN_STATUS": 1, "PMAX": 200, "PMIN": 0},
        "matpower/branch": {"F_BUS": start + 1, "T_BUS": end + 1, "BR_R": 2e-4, "BR_X": ohms / 529, "BR_B": 0.004, "RATE_A": 250, "RATE_B": 0, "RATE_C": 0, "TAP": 0, "SHIFT": 0, "BR_STATUS": 1},
        "rts/bus": {"Bus ID": buses + 1, "MW Load": 4, "MVAR Load": 1},
        "rts/gen": {"GEN UID": plants, "Bus ID": plants + 1, "PMax MW": 200},
        "rts/branch": {"From Bus": start + 1, "To Bus": end + 1, "R": 2e-4, "X": ohms / 529, "Cont Rating": 250},
    }
    for name, columns in tables.items():
        (folder / name).parent.mkdir(exist_ok=True)
        pd.DataFrame(columns).to_csv(folder / f"{name}.csv", index=False)

    return {
        "pypsa": seconds(lambda: pypsa.Network(folder / "pypsa")),
        "pandapower.json": seconds(lambda: pp.from_json(str(folder / "pandapower.json"))),
        "pandapower.xlsx": seconds(lambda: pp.from_excel(str(folder / "pandapower.xlsx"))),
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    print(json.dumps(main(Path(sys.argv[1]))))
