"""Runs a plan through all its states at once, by Ipopt, under the manual's rule of redispatch: secure_ipopt.py FILE.

Nothing of the reported states is used. Prints the least imbalance in p.u., summed over buses and states: of the plan, and
of the plan less its dearest circuit, which shows that this can fail.
"""

import json

import casadi as ca

from secure_states import base, buses, corridors, criteria, plan, planned_circuits, source_mvar, states, units


def branch_flows(corridor, vm, va):
    """P and Q into one circuit at each end, by the pi model."""
    y = 1 / complex(corridor["r_pu"], corridor["x_pu"])
    start, end = vm[corridor["from"]], vm[corridor["to"]]
    angle = va[corridor["from"]] - va[corridor["to"]]
    return [
        (y.real * v**2 - v * w * (y.real * ca.cos(a) + y.imag * ca.sin(a)),
         -(y.imag + corridor["b_pu"] / 2) * v**2 - v * w * (y.real * ca.sin(a) - y.imag * ca.cos(a)))
        for v, w, a in [(start, end, angle), (end, start, -angle)]
    ]


class Scopf:
    def __init__(self, circuits):
        self.variables, self.rows, self.balances, self.imbalance = [], [], [], 0
        intact, *others = [(state, *self.add_state(state)) for state in states(circuits)]
        for after in others if criteria["redispatch"] is not None else []:
            self.limit_redispatch(intact, after)

    def variable(self, low, high, start=0):
        self.variables.append((ca.SX.sym("x"), low, high, start))
        return self.variables[-1][0]

    def add_state(self, state):
        """Gives the outputs, the voltages, and the losses by bus."""
        vm, va = {}, {}
        for part in state.islands():
            for number in part:
                vm[number] = self.variable(*state.voltages(buses[number]), 1)
                va[number] = 0 if number == min(part) else self.variable(-2, 2)
        p, q, losses, outputs = {}, {}, {}, {}
        for number in vm:
            bus, served = buses[number], self.variable(0, 1, 1) if number in state.excused else 1
            losses[number] = bus["gs_mw"] / base * vm[number] ** 2
            p[number] = -served * bus["pd_mw"] / base - losses[number]
            q[number] = (source_mvar(number) - served * bus["qd_mvar"] + bus["bs_mvar"] * vm[number] ** 2) / base
        for index in state.running():
            unit = units[index]
            least = 0 if unit["bus"] in state.excused else unit["pmin_mw"]
            outputs[index] = self.variable(least / base, unit["pmax_mw"] / base, unit["pmax_mw"] / base / 2)
            p[unit["bus"]] += outputs[index]
            q[unit["bus"]] += self.variable(unit["qmin_mvar"] / base, unit["qmax_mvar"] / base)
        for corridor, count in zip(corridors, state.circuits):
            if count > 0 and corridor["from"] in vm:
                for end, (active, reactive) in zip(["from", "to"], branch_flows(corridor, vm, va)):
                    p[corridor[end]] -= count * active
                    q[corridor[end]] -= count * reactive
                    losses[corridor["from"]] += count * active
                    self.rows.append((active**2 + reactive**2, -ca.inf, (state.rating(corridor) / base) ** 2))
        for balance in [*p.values(), *q.values()]:
            lack, surplus = self.variable(0, ca.inf), self.variable(0, ca.inf)
            self.imbalance += lack + surplus
            self.balances.append(balance)
            self.rows.append((balance + lack - surplus, 0, 0))
        return outputs, vm, losses

    def limit_redispatch(self, intact, after):
        """For a grid that is one island while intact."""
        (_, before, held, losses_before), (state, outputs, vm, losses) = intact, after
        remaining = [index for index in outputs if units[index]["bus"] not in state.cut_off]
        taker = max(remaining, key=lambda at: (buses[units[at]["bus"]]["kind"] == "slack", units[at]["pmax_mw"]))
        main = max(state.islands(), key=lambda part: units[taker]["bus"] in part)
        change = sum(losses[number] for number in main) - sum(losses_before.values())
        rises = falls = 0
        for index in remaining:
            up, down, unit = self.variable(0, ca.inf), self.variable(0, ca.inf), units[index]
            rises, falls, step = rises + up, falls + down, criteria["redispatch"] / 100 * unit["pmax_mw"] / base
            self.rows.append((outputs[index] - before[index] - up + down - (index == taker) * change, -step, step))
            if criteria["redispatch"] == 0:
                self.rows.append((vm[unit["bus"]] - held[unit["bus"]], 0, 0))
        self.rows.append((rises - sum(before[index] for index in before if index not in remaining), -ca.inf, 0))
        self.rows.append((falls, -ca.inf, sum(buses[number]["pd_mw"] for number in state.cut_off) / base))

    def least_imbalance(self):
        (x, low, high, start), (g, least, most) = zip(*self.variables), zip(*self.rows)
        options = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes", "tol": 1e-9, "mu_strategy": "adaptive"}}
        solver = ca.nlpsol("scopf", "ipopt", {"x": ca.vertcat(*x), "f": self.imbalance, "g": ca.vertcat(*g)}, options)
        found = solver(x0=start, lbx=low, ubx=high, lbg=least, ubg=most)
        assert solver.stats()["success"], solver.stats()["return_status"]
        residual = ca.Function("residual", [ca.vertcat(*x)], [ca.norm_1(ca.vertcat(*self.balances))])
        return float(residual(found["x"]))


built = planned_circuits()
dearest = max((new["corridor"] for new in plan["circuits"]), key=lambda index: corridors[index]["cost"])
fewer = [count - (index == dearest) for index, count in enumerate(built)]
print(json.dumps({"states": len(states(built)), "plan": Scopf(built).least_imbalance(), "fewer": Scopf(fewer).least_imbalance()}))
