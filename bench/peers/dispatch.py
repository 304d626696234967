"""PYPOWER's least operating and shedding cost in each state of a JSON file: dispatch.py FILE.

A state lists buses (number, P, Q, Vmin, Vmax), circuits (from, to, r, x, b, rating), units (bus, Pmin, Pmax,
Qmin, Qmax, quadratic cost) and the price of shedding, on 100 MVA.
"""

import json
import sys

import numpy as np
from pypower.api import opf, ppoption

# PYPOWER's solver stalls on a price of shedding in dollars, so it works in hundreds.
DOLLARS = 100


def case_of(state):
    """Each load becomes a unit that runs backwards at constant power factor, and earns the price."""
    bus = [[n, 3 if i == 0 else 2, 0, 0, 0, 0, 1, 1, 0, 1, 1, high, low]
           for i, (n, _, _, low, high) in enumerate(state["buses"])]
    branch = [[f, t, r, x, b, rating, 0, 0, 0, 0, 1, -360, 360] for f, t, r, x, b, rating in state["circuits"]]
    units = state["units"] + [[n, -p, 0, -q, 0, [0, state["price"], p * state["price"]]]
                              for n, p, q, _, _ in state["buses"] if p > 0]
    gen = [[n, pmin, qmin, qmax, qmin, 1, 100, 1, pmax, pmin] + [0] * 11 for n, pmin, pmax, qmin, qmax, _ in units]
    gencost = [[2, 0, 0, 3, *np.divide(unit[-1], DOLLARS)] for unit in units]
    tables = {"bus": bus, "gen": gen, "branch": branch, "gencost": gencost}
    return {"version": "2", "baseMVA": 100.0, **{name: np.array(rows, float) for name, rows in tables.items()}}


def dollars_an_hour(state):
    solved = opf(case_of(state), ppoption(VERBOSE=0, OUT_ALL=0))
    if not solved["success"]:
        sys.exit("PYPOWER did not converge.")
    return solved["f"] * DOLLARS


if __name__ == "__main__":
    with open(sys.argv[1]) as file:
        print(json.dumps([dollars_an_hour(state) for state in json.load(file)]))
