/** Studies with ties, losses, negative loads and phase shifts, whose right values are worked out by hand. */

import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { gridwright, json, scratchFile } from "./gridwright.ts";

const fixture = (name) => fileURLToPath(new URL(`../fixtures/verdicts/${name}`, import.meta.url));

// Beside one new circuit the tie's path takes two thirds of 100 MW, and beside two it takes half.
test.each(["auto", "exact", "benders"])("a tie's rating binds, by %s", (method) => {
  const found = json("plan", fixture("tie-rating-ignored.csv"), "--physics", "dc", "--method", method);
  expect(found).toMatchObject({ status: "optimal", cost: { total: 20 } });
});

test.each(["dc", "ac"])("a tie can be lost, and keeps its two ends' corridors apart, in %s", (physics) => {
  const flags = ["--physics", physics, "--security", "corridor"];
  const { status, states } = json("check", fixture("tie-merges-corridors.csv"), ...flags);
  expect([status, states.map(({ outage }) => outage)]).toEqual(["feasible", [null, 0, 1, 2]]);
  expect(json("check", fixture("tie-rating-ignored.csv"), "--physics", physics).status).toBe("violated");
});

test("losses follow the flow, not the rating", () => {
  const study = fixture("losses-large-rating.json");
  expect(json("plan", study, "--method", "exact")).toMatchObject({ status: "optimal", cost: { total: 0 } });
  // The far end gets a / 0.1 - g a² / 2 = 1 p.u. with g = 0.02 / 0.0104, so g a² is 1.961 MW.
  const [{ p_mw }] = json("opf", study, "--physics", "dc-losses").generators;
  expect(p_mw).toBeCloseTo(101.96, 1);
});

// The unit has nothing to spare for losses, so the link must carry it all and leave the line idle.
test("losses that a dispatch can avoid are no shortfall", () => {
  const network = {
    buses: [
      { id: 1, kind: "slack" },
      { id: 2, pd_mw: 50 },
    ],
    corridors: [{ from: 1, to: 2, r_pu: 0.05, x_pu: 0.1 }],
    units: [{ bus: 1, pmax_mw: 50 }],
    links: [{ from: 1, to: 2, pmin_mw: -90, pmax_mw: 90 }],
  };
  const study = scratchFile("study.json", JSON.stringify({ format: "gridwright-study", network }));
  expect(json("check", study, "--physics", "dc-losses").status).toBe("feasible");
});

test.each(["dc", "ac"])("a cut-off negative load serves nothing in a cascade, in %s", (physics) => {
  const found = json("cascade", fixture("negative-load-cascade.json"), "--trip", "2-3", "--physics", physics);
  expect(found.shed_mw).toBeCloseTo(50, 4);
  expect(found.summary).toContain("33.3% of the demand");
});

test("a new corridor takes the vector group of the path beside it", () => {
  const found = json("plan", fixture("new-corridor-vector-group.json"), "--new-corridors", "1-4,0.18,100,20");
  expect(found.cost.total).toBe(20);
});

test("a plan on one of two parallel corridors can be pasted into --build", () => {
  const study = fixture("parallel-corridors.json");
  const [, where] = /Circuits\s+(\S+)/.exec(gridwright("plan", study).stdout);
  expect(where).toBe("1-2#2");
  expect(json("check", study, "--build", where)).toMatchObject({ status: "feasible", cost: { total: 10 } });
});
