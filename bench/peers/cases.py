"""Reads and writes the MATPOWER cases that the peers solve."""

import re

import numpy as np


def read_case(path):
    """The tables of a case that holds nothing but plain numbers."""
    text = re.sub(r"%.*", "", path.read_text())
    case = {"version": "2", "baseMVA": float(re.search(r"mpc\.baseMVA = (.*);", text)[1])}
    for name, body in re.findall(r"mpc\.(bus|gen|branch|gencost) = \[(.*?)\]", text, re.S):
        case[name] = np.array([row.split() for row in body.split(";") if row.strip()], dtype=float)
    return case


def write_case(path, case):
    lines = ["function mpc = changed", "mpc.version = '2';", f"mpc.baseMVA = {case['baseMVA']};"]
    for name in ["bus", "gen", "branch", "gencost"]:
        lines += [f"mpc.{name} = [", *(" ".join(f"{cell:.17g}" for cell in row) + ";" for row in case[name]), "];"]
    path.write_text("\n".join(lines) + "\n")
