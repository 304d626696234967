import { expect, test } from "vitest";
import { generator } from "../../bench/perturb.ts";
import { planRows, planText } from "../../host/format.ts";
import { pool, randomNetwork, studyOf } from "../dc/networks.ts";

test("a printed plan reads back as the same plan, among parallel corridors", async () => {
  let ordinals = 0;
  for (let seed = 1; seed <= 40; seed++) {
    const random = generator(seed);
    const study = await studyOf({
      physics: "dc",
      operation: { stages: [{ year: 2030 }, { year: 2035 }] },
      equipment: { compensation: [{ reactance_share: 0.5, cost_share: 0.1 }] },
      network: randomNetwork(seed, { buses: 4, corridors: 7, candidates: 7 }),
    });
    const { network } = study;
    const some = () =>
      network.corridors.flatMap(({ from, to, x_pu }, corridor) =>
        x_pu > 0 && random() < 0.5 ? [{ from, to, corridor, stage: random() < 0.5 ? 0 : 1 }] : [],
      );
    const circuits = some().map((item) => ({ ...item, count: network.corridors[item.corridor].max_new }));
    const compensation = circuits
      .slice(0, 1)
      .map(({ count, ...item }) => ({ ...item, reactance_share: 0.5 }));
    const words = planRows({ ...study.plan, compensation }, network).map(
      ({ where, stage }) => `compensation:${where}=50@${stage + 1}`,
    );
    const text = [planText({ ...study.plan, circuits }, network), ...words].join(" ");
    const built = async (plan) => (await pool.call("check", { study: { ...study, plan } })).plan;
    const read = await pool.call("parse_plan", { study, text });
    expect(await built(read), text).toEqual(await built({ ...study.plan, circuits, compensation }));
    if (text.includes("#2")) ordinals++;
  }
  expect(ordinals).toBeGreaterThan(10);
});
