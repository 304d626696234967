"""Random RAW files, and PowSyBl's power flow for each.

powsybl.py FOLDER COUNT  writes the files, and prints each one's voltages with and without reactive limits
"""

import json
import random
import sys
from pathlib import Path

import pypowsybl

BASE_MVA = 100
VERSIONS = [32, 33, 35]


def record(*fields):
    return ", ".join(f"'{field}'" if isinstance(field, str) else repr(field) for field in fields)


class Case:
    """A ring of 230 kV buses, with plants and towns behind transformers."""

    def __init__(self, seed):
        self.draw = random.Random(seed)
        self.version = VERSIONS[seed % len(VERSIONS)]
        self.kv = {}
        self.records = {
            name: [] for name in ["bus", "load", "shunt", "unit", "line", "transformer", "switched"]
        }
        ring = [self.bus(230, 3 if index == 0 else 1) for index in range(self.draw.randint(4, 9))]
        self.unit(ring[0], 0, 1.02, 0, 900)
        for index, bus in enumerate(ring):
            for circuit in ["1", "2"][: self.draw.randint(1, 2)]:
                self.line(bus, ring[index - 1], circuit)
            self.load(bus)
        for bus in ring[1:]:
            self.draw.choice([self.plants, self.town, self.town_and_works])(bus)

    def near(self, value, share=0.3):
        return round(value * self.draw.uniform(1 - share, 1 + share), 6)

    def bus(self, kv, kind=1):
        number = 10 * len(self.kv) + self.draw.randint(1, 9)
        self.kv[number] = kv
        limits = [1.1, 0.9, 1.1, 0.9] if self.version >= 33 else []
        self.records["bus"].append(record(number, f"B{number}", float(kv), kind, 1, 1, 1, 1.0, 0.0, *limits))
        return number

    def load(self, bus):
        for name, status in [("1", 1), ("2", self.draw.randint(0, 1))]:
            self.records["load"].append(
                record(bus, name, status, 1, 1, self.near(15), self.near(5), 0, 0, 0, 0, 1, 1)
            )
        self.records["shunt"].append(record(bus, "1", self.draw.randint(0, 1), self.near(0.5), self.near(4)))

    def unit(self, bus, mw, voltage, regulated, most_mvar):
        # PowSyBl shares by reactive range, so RMPCT is made to say the same.
        node, base_load = ([0], [0]) if self.version >= 35 else ([], [])
        machine = [
            100.0,
            0,
            0.2,
            0,
            0,
            1,
            1,
            most_mvar / 10,
            900.0,
            0.0,
            *base_load,
            1,
            1,
            0,
            1,
            0,
            1,
            0,
            1,
            0,
            1,
        ]
        self.records["unit"].append(
            record(bus, "1", mw, 0, most_mvar, -most_mvar, voltage, regulated, *node, *machine)
        )

    def ratings(self):
        return [300.0] * (12 if self.version >= 35 else 3)

    def line(self, start, end, circuit):
        name = ["L"] if self.version >= 35 else []
        shunts = [self.near(0.001), self.near(-0.02), 0, self.near(-0.03)]
        series = [self.near(0.005), self.near(0.05), self.near(0.08)]
        self.records["line"].append(
            record(start, end, circuit, *series, *name, *self.ratings(), *shunts, 1, 1, 0, 1, 1)
        )

    def plants(self, bus):
        voltage, is_remote = self.near(1.015, 0.005), self.draw.random() < 0.7
        for _ in range(self.draw.randint(1, 3)):
            plant = self.bus(20, 2)
            self.unit(plant, self.near(30), voltage, bus if is_remote else 0, self.near(25, 0.6))
            self.transformer([plant, bus], 1)

    def town(self, bus):
        town = self.bus(110)
        self.load(town)
        self.transformer(self.draw.sample([bus, town], 2), 1)
        name, node = (["1"], [0]) if self.version >= 35 else ([], [])
        blocks = [1, 2, 4.0] if self.version >= 35 else [2, 4.0]
        self.records["switched"].append(
            record(town, *name, 0, 0, 1, 1.05, 0.95, 0, *node, 100.0, " ", 8.0, *blocks)
        )

    def town_and_works(self, bus):
        town, works = self.bus(110), self.bus(33)
        self.load(town)
        status = self.draw.choice([1, 1, 3])
        if status == 1:
            self.load(works)
        self.transformer([bus, town, works], status)

    def transformer(self, buses, status):
        winding_code, impedance_code, magnetising_code = (self.draw.randint(1, last) for last in [3, 3, 2])
        magnetising = (
            [self.near(0.001), self.near(-0.004)] if magnetising_code == 1 else [self.near(4e4), 0.005]
        )
        codes = [winding_code, impedance_code, magnetising_code]
        lines = [record(*[*buses, 0][:3], "1", *codes, *magnetising, 2, "T", status, 1, 1.0)]
        pairs = [self.impedance(impedance_code) for _ in range(1 if len(buses) == 2 else 3)]
        lines.append(
            record(*(field for pair in pairs for field in pair), *([1.0, 0.0] if len(buses) == 3 else []))
        )
        for index, bus in enumerate(buses):
            nominal = self.near(self.kv[bus], 0.05)
            ratio = self.near(1, 0.03) * [1, self.kv[bus], self.kv[bus] / nominal][winding_code - 1]
            control = [0, 0, *([0] if self.version >= 35 else []), 1.1, 0.9, 1.1, 0.9, 33, 0, 0, 0, 0]
            rest = [self.draw.choice([0.0, 5.0]), *self.ratings(), *control]
            lines.append(record(ratio, nominal, *(rest if len(buses) == 3 or index == 0 else [])))
        self.records["transformer"].append("\n".join(lines))

    def impedance(self, code):
        own_mva, resistance, reactance = self.near(120), self.near(0.003), self.near(0.1)
        return [resistance * own_mva * 1e6 if code == 3 else resistance, reactance, own_mva]

    def text(self):
        early = ["bus", "load", "shunt", "unit", "line", *([""] if self.version >= 35 else []), "transformer"]
        after = {32: 1, 33: 2, 35: 3}[self.version]
        lines = [record(0, float(BASE_MVA), self.version, 0, 0, 50.0), "A random network", ""]
        lines += ["0 / END OF SYSTEM-WIDE DATA"] if self.version >= 35 else []
        for section in [*early, *[""] * 10, "switched", *[""] * after]:
            lines += [*self.records.get(section, []), "0 / END"]
        return "\n".join([*lines, "Q", ""])


def voltages(path, q_limits):
    network = pypowsybl.network.load(str(path))
    settings = pypowsybl.loadflow.Parameters(
        distributed_slack=False,
        use_reactive_limits=q_limits,
        read_slack_bus=True,
        provider_parameters={"newtonRaphsonConvEpsPerEq": "1e-10", "voltageRemoteControl": "true"},
    )
    if pypowsybl.loadflow.run_ac(network, settings)[0].status != pypowsybl.loadflow.ComponentStatus.CONVERGED:
        return None
    levels = network.get_voltage_levels()
    return [
        {
            "id": int(name[1:]),
            "vm_pu": bus.v_mag / levels.nominal_v[bus.voltage_level_id],
            "va_deg": bus.v_angle,
        }
        for name, bus in network.get_bus_breaker_view_buses().query("connected_component == 0").iterrows()
    ]


def solved(folder, seed):
    path = Path(folder, f"random-{seed}.raw")
    path.write_text(Case(seed).text())
    return {"path": str(path), "free": voltages(path, False), "limited": voltages(path, True)}


print(json.dumps([solved(sys.argv[1], seed) for seed in range(int(sys.argv[2]))]))
