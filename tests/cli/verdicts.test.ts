/** Studies one step off the textbook, whose right verdicts are worked out by hand. */

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { gridwright, json, scratchFile } from "./gridwright.ts";

const fixture = (name) => fileURLToPath(new URL(`../fixtures/verdicts/${name}.json`, import.meta.url));

function changed(name, change) {
  const study = JSON.parse(readFileSync(fixture(name), "utf8"));
  change(study);
  return scratchFile(`${name}.json`, JSON.stringify(study));
}

const UNIT = { bus: 1, qmin_mvar: -99, qmax_mvar: 99 };

/** A DC study of a load at bus 2, behind an unrated line, whose costs are in dollars. */
function twoBuses(pd_mw, { units, ...rest }) {
  const buses = [
    { id: 1, kind: "slack" },
    { id: 2, pd_mw },
  ];
  const network = { buses, corridors: [{ from: 1, to: 2, x_pu: 0.1 }], units, dollars_per_cost_unit: 1 };
  return scratchFile(
    "study.json",
    JSON.stringify({ format: "gridwright-study", physics: "dc", network, ...rest }),
  );
}

const METHODS = ["auto", "exact", "benders"];
const PHYSICS = ["dc", "ac"];

describe("a fixed dispatch", () => {
  test.each(PHYSICS)("is held to Pmax, in %s", (physics) => {
    const found = json("plan", fixture("fixed-above-pmax"), "--physics", physics);
    expect(found.status).toBe("infeasible");
    expect(found.summary).toContain("asks 654 MW of a 600 MW unit at bus 6");
  });

  test.each(METHODS)("gives way to a new unit, by %s", (method) => {
    const found = json("plan", fixture("fixed-with-new-unit"), "--method", method);
    expect(found).toMatchObject({ status: "optimal", cost: { total: 5 } });
  });

  // The wind has the most headroom, but none of it in a lull.
  test.each(PHYSICS)("is not balanced by wind, in %s", (physics) => {
    const study = twoBuses(50, {
      units: [
        { ...UNIT, p_mw: 20, pmax_mw: 60 },
        { ...UNIT, p_mw: 30, pmax_mw: 90, kind: "wind" },
      ],
      operation: {
        dispatch: "fixed",
        days: [{ name: "", days_per_year: 365, periods: [{ hours: 24, wind: 0 }] }],
      },
    });
    expect(json("check", study, "--physics", physics).status).toBe("feasible");
  });

  // The unit at bus 2 is asked for 60 MW and has 30. The slack could send the rest, but only balances.
  test.each(PHYSICS)("leaves what is above Pmax to new units, in %s", (physics) => {
    const study = changed("fixed-with-new-unit", ({ network }) => {
      network.units[0].p_mw = 60;
      network.units.push({ bus: 2, p_mw: 60, pmax_mw: 30, qmin_mvar: -50, qmax_mvar: 50 });
    });
    const [bare] = json("check", study, "--physics", physics).violations;
    expect(bare.message).toContain("fall short of the fixed dispatch");
    expect(bare.amount).toBeCloseTo(30, 2);
    expect(json("plan", study, "--physics", physics).cost.total).toBe(5);
    // At a price, those 30 MW are shed all year.
    const priced = json("check", study, "--physics", physics, "--shedding-price", "0.001");
    expect(priced.cost.shedding).toBeCloseTo(30 * 8760 * 0.001, 4);
  });
});

describe("storage", () => {
  // 150 MW behind a line of 100 needs 50 MW for four hours.
  test.each(PHYSICS)("is checked at the size given, in %s", (physics) => {
    const found = json("check", fixture("given-storage-size"), "--physics", physics);
    expect(found.status).toBe("violated");
    expect(found.plan.storage).toMatchObject([{ power_mw: 1, energy_mwh: 1 }]);
    const ample = changed("given-storage-size", ({ plan }) => {
      Object.assign(plan.storage[0], { power_mw: 80, energy_mwh: 300 });
    });
    const { status, cost } = json("check", ample, "--physics", physics);
    expect(status).toBe("feasible");
    expect(cost.total).toBeCloseTo(80 * 0.1 + 300 * 0.01, 9);
  });

  test("is sized where the plan leaves that open, and refused a size that its units cannot have", () => {
    const sized = (size, trimmed = true) =>
      changed("given-storage-size", (study) => {
        study.plan.storage = [{ bus: 2, count: 1, ...size }];
        study.equipment.storage.trimmed = trimmed;
      });
    expect(json("check", sized({ power_mw: 60 })).plan.storage[0].energy_mwh).toBeCloseTo(200, 4);
    expect(gridwright("check", sized({ power_mw: 101 })).stderr).toContain("units allow 0 to 100 MW");
    expect(gridwright("check", sized({ power_mw: 60 }, false)).stderr).toContain("the units come whole");
  });

  // Power earns 20 $/MWh, so a store earns by what it loses: a fifth of what it takes in. Charging at 7.5 MW for
  // the four hours takes in 30 MWh. Discharging then gives back 30 MWh, of 37.5 taken in over the other twenty.
  test("takes the better of charging and discharging where it would like to do both", () => {
    const study = changed("given-storage-size", (study) => {
      study.network.buses[1].pd_mw = 50;
      study.network.units[0].cost = { polynomial: [-20, 0] };
      study.equipment.storage = { buses: [2], unit_mw: 7.5, unit_mwh: 90, discharge_efficiency: 0.8 };
      study.plan.storage = [{ bus: 2, count: 1 }];
    });
    const daily = json("check", study, "--operating-cost").cost.operation / 365;
    expect(daily).toBeCloseTo(-20 * (25 * 20 + 50 * 4 + 7.5), 4);
  });

  // Each MWh costs 0.01, and a quarter of a MW 0.025. A budget of 3.5 buys 100 of the 200 MWh that are shed each day.
  test("is sized within the budget where it only saves running cost", () => {
    const study = changed("given-storage-size", ({ plan }) => {
      plan.storage = [{ bus: 2, count: 1 }];
    });
    const { status, cost } = json("check", study, "--shedding-price", "1", "--budget", "3.5");
    expect(status).toBe("feasible");
    expect(cost.shedding).toBeCloseTo(100 * 365, 3);
  });

  // A MW and its 4 MWh save 4 x 365 x 0.00005 = 0.073 a year and cost 0.14, so they pay within two years.
  test.each(["2030=1,2032=1", "2030=1,2031=1,2032=1,2033=1"])(
    "is sized for all the years to come: %s",
    (stages) => {
      const study = changed("given-storage-size", ({ plan }) => {
        plan.storage = [{ bus: 2, count: 1 }];
      });
      const { cost } = json("check", study, "--shedding-price", "0.00005", "--stages", stages);
      expect(cost.total).toBeCloseTo(50 * 0.14, 6);
    },
  );

  test("that grows in a later stage is explained", () => {
    const study = changed("given-storage-size", (study) => delete study.plan);
    const { code, stdout } = gridwright("explain", study, "--stages", "2030=0.8,2035=1");
    // 120 MW and then 150 MW, behind a line of 100.
    expect([code, stdout]).toEqual([0, expect.stringContaining("sheds 30 MW")]);
  });

  // Bus 3 has a shunt alone, and is an island until the second stage. A store of no size feeds nothing there.
  test("that gets no size in a stage is no source in it", () => {
    const study = changed("given-storage-size", (study) => {
      study.network.buses.push({ id: 3, gs_mw: 5 });
      study.network.corridors.push({ from: 2, to: 3, x_pu: 0.1, existing: 0, max_new: 1 });
      study.equipment.storage.buses = [3];
      study.operation.stages = [{ demand_scale: 0.5 }, { year: 1 }];
      study.plan = { circuits: [{ from: 2, to: 3, count: 1, stage: 1 }], storage: [{ bus: 3, count: 1 }] };
    });
    const { status, cost } = json("check", study, "--shedding-price", "1000");
    expect(status).toBe("feasible");
    expect(cost.shedding).toBeCloseTo(0, 3);
  });

  test("keeps its size on fresh paths", () => {
    const study = fixture("fresh-paths-storage");
    for (const { outcomes } of [
      json("plan", study).fresh_paths,
      json("scenarios", study, "--build", "storage:2").fresh_paths,
    ]) {
      expect(outcomes).toHaveLength(100);
      // It was sized for 110 MW.
      expect(outcomes.map(({ failure }) => failure !== null)).toEqual(
        outcomes.map(({ demand_mw }) => demand_mw[0] > 110),
      );
    }
  });

  // Cut off, bus 2 must store 0.8 MW for 24 hours when demand is low, and lacks 8 MW when it is high.
  // A full store gives 2.5 MW of that, so it must fill between the two.
  test("cycles when one outage needs room and another needs energy", () => {
    const study = changed("given-storage-size", (study) => {
      study.network.buses[1].pd_mw = 48;
      study.network.units.push({ bus: 2, pmin_mw: 20, pmax_mw: 40 });
      study.operation.days[0].periods = [0.4, 1].map((load) => ({ hours: 24, load }));
      study.equipment.storage = { buses: [2], unit_mw: 15, unit_mwh: 60 };
      study.plan.storage = [{ bus: 2, count: 1 }];
    });
    const { cost } = json("check", study, "--security", "circuit", "--shedding-price", "1");
    expect(cost.shedding).toBeCloseTo((5.5 * 24 * 365 * 4) / 8760, 6);
  });
});

test("fresh paths see shedding in states that are not drawn", () => {
  const { fresh_paths } = json("scenarios", fixture("fresh-paths-shedding"), "--build", "");
  expect(fresh_paths).toMatchObject({ paths: 5, failures: 5 });
});

describe("running cost", () => {
  test.each(["plan", "check", "opf", "model"])("that is not convex is refused by %s", (command) => {
    const { code, stderr } = gridwright(command, fixture("concave-cost"));
    expect([code, stderr]).toEqual([2, expect.stringContaining("unit 1, at bus 1, is not convex")]);
  });

  // A load of up to 200 MW pays 50 $/MWh for power that costs 10. Two circuits bring it 190 MW.
  test.each(METHODS)("may be negative, by %s", (method) => {
    const found = json("plan", fixture("negative-running-cost"), "--physics", "dc", "--method", method);
    expect(found.status).toBe("optimal");
    expect(found.cost.total).toBeCloseTo(1 + ((200 * 10 - 190 * 50) * 8760) / 1e6, 6);
  });

  test.each(["auto", "pso", "so"])("may be negative in AC, by %s", (method) => {
    const found = json("plan", fixture("negative-running-cost"), "--method", method);
    expect(found.plan.circuits).toHaveLength(1);
    expect(found.cost.total).toBeCloseTo(-64.6, 1);
  });

  // The price falls from 40 to 5 at 15 MW, which only a fixed dispatch can reach.
  test("need be convex only over the outputs that can occur", () => {
    const piecewise = [
      [5, 100],
      [15, 500],
      [45, 650],
    ];
    const units = [{ ...UNIT, p_mw: 10, pmin_mw: 30, pmax_mw: 90, cost: { piecewise } }];
    expect(json("check", twoBuses(40, { units }), "--operating-cost").cost.total).toBeCloseTo(625 * 8760, 3);
    const fixed = gridwright("check", twoBuses(10, { units }), "--operating-cost", "--dispatch", "fixed");
    expect([fixed.code, fixed.stderr]).toEqual([2, expect.stringContaining("is not convex")]);
  });

  // A load that pays 100 $/MWh takes its full 60 MW. Chords of a tenth lie at most 0.25% above the parabola.
  test.each([0, 10])("that is curved stays close far above a demand of %d MW", (demand) => {
    const units = [
      { ...UNIT, pmax_mw: 200, cost: { polynomial: [0.5, 0, 0] } },
      { ...UNIT, pmin_mw: -60, pmax_mw: 0, cost: { polynomial: [100, 0] } },
    ];
    const { cost } = json("check", twoBuses(demand, { units }), "--operating-cost");
    const share = (cost.total / 8760 + 6000) / (0.5 * (60 + demand) ** 2);
    expect(share).toBeGreaterThan(1 - 1e-9);
    expect(share).toBeLessThan(1.0025);
  });

  test("that is curved does not depend on a limit that is never reached", () => {
    const study = changed("concave-cost", ({ network }) => {
      network.units = [{ bus: 1, pmax_mw: 99999, cost: { polynomial: [1, 0, 0] } }];
    });
    // A chord of 6 MW lies at most 9 $/h above the parabola.
    const hourly = (json("check", study).cost.total * 1e6) / 8760;
    expect(hourly - 50 * 50).toBeGreaterThanOrEqual(0);
    expect(hourly - 50 * 50).toBeLessThanOrEqual(9);
  });
});

describe("what is cut off", () => {
  test.each(METHODS)("a dark link stops, by %s", (method) => {
    const found = json("plan", fixture("link-fed-by-shedding"), "--method", method);
    expect(found.status).toBe("optimal");
    expect(found.cost.total).toBeCloseTo((10 * 8760 * 100) / 1e6, 6);
  });

  test("a bus sheds no more than its demand", () => {
    // The link must draw 50 MW from an island that makes 20.
    const study = changed("link-fed-by-shedding", ({ network }) =>
      network.units.push({ bus: 3, pmax_mw: 20 }),
    );
    const { status, violations } = json("check", study);
    expect([status, violations.length, violations[0].bus]).toEqual(["violated", 1, 3]);
    expect(violations[0].amount).toBeCloseTo(30, 6);
  });

  // 60 MW of load have 30 MW. Wherever they stand in the table, the link's 40 MW are not what is shed.
  test.each([1, -1])("a bus is not accepted to shed more than its demand, in order %d", (order) => {
    const network = {
      buses: [
        { id: 1, kind: "slack" },
        { id: 2, pd_mw: 10 },
        { id: 3, pd_mw: 50 },
      ].sort((a, b) => order * (a.id - b.id)),
      corridors: [2, 3].map((to) => ({ from: 1, to, x_pu: 0.1 })),
      units: [{ bus: 1, pmax_mw: 30 }],
      links: [{ from: 2, to: 3, pmin_mw: 40, pmax_mw: 40 }],
    };
    const study = scratchFile(
      "study.json",
      JSON.stringify({ format: "gridwright-study", physics: "dc", network }),
    );
    const { status, accepted } = json("check", study, "--accept-existing");
    const shed = (bus) => accepted.find((row) => row.bus === bus)?.value ?? 0;
    expect(status).toBe("feasible");
    expect(shed(2)).toBeLessThan(10.01);
    expect(shed(2) + shed(3)).toBeCloseTo(30, 2);
  });

  test.each([["--physics", "ac"], ...METHODS.map((method) => ["--method", method])])(
    "a negative load trips, with %s %s",
    (...flags) => {
      expect(json("plan", fixture("negative-load-n1"), ...flags).cost.total).toBe(0);
    },
  );
});

describe("discounting", () => {
  const yearly = (years) => Array.from({ length: years }, (_, year) => `${2030 + year}=1`).join(",");
  const planned = (name, stages) => json("plan", fixture(name), "--stages", stages, "--stage-rate", "0.08");
  // 100 MW at 25 $/MWh, paid at the start of each year.
  const unbuilt = (years) => (21.9 * (1 - 1.08 ** -years)) / (1 - 1 / 1.08);

  test("pays an annuity in every year", () => {
    const found = planned("annuity-stages", yearly(4));
    expect([found.status, found.plan.circuits]).toEqual(["optimal", []]);
    expect(found.cost.total).toBeCloseTo(unbuilt(4), 6);
    expect(found.summary).not.toContain("a year");
  });

  test.each(["2030=1,2040=1", yearly(20)])("does not depend on how the years are cut: %s", (stages) => {
    const found = planned("discount-within-stage", stages);
    expect([found.status, found.plan.circuits]).toEqual(["optimal", []]);
    expect(found.cost.total).toBeCloseTo(unbuilt(20), 6);
  });

  test("keeps the meaning of written cost factors, and refuses one that a rate contradicts", () => {
    const study = changed("discount-within-stage", (study) => {
      study.operation = { stages: [{ years: 10 }, { year: 10, years: 10, cost_factor: 0.5 }] };
    });
    expect(json("check", study).cost.total).toBeCloseTo(21.9 * 15, 6);
    const both = changed("discount-within-stage", (study) => {
      study.operation = { discount_rate: 0.08, stages: [{}, { year: 10, cost_factor: 0.5 }] };
    });
    expect(gridwright("check", both).stderr).toContain("Stage 2 has a cost factor of 0.5");
  });
});

test.each(METHODS)("tiny costs are proven as large ones are, by %s", (method) => {
  const tiny = json("plan", fixture("tiny-costs"), "--method", method);
  const scaled = changed("tiny-costs", ({ network }) => {
    network.dollars_per_cost_unit /= 1e6;
    for (const corridor of network.corridors) corridor.cost *= 1e6;
  });
  const large = json("plan", scaled, "--method", "exact");
  expect([tiny.status, large.status]).toEqual(["optimal", "optimal"]);
  expect((tiny.cost.total * 1e6) / large.cost.total).toBeCloseTo(1, 6);
});

test("a failure of the intact grid is not blamed on an outage", () => {
  const { summary } = json("check", "garver", "--security", "circuit");
  expect(summary).toContain("It fails. With the grid intact,");
});

test("a DC pass says that it has not checked the voltages that the study limits", () => {
  const { summary } = json("check", "garver", "--build", "3-5 4-6x3", "--voltage", "1.2,1.3");
  expect(summary).toContain("limits on them are not checked");
});
