import { figure } from "../../host/format.ts";
import { COST_TOLERANCE, preventiveByPypsa } from "../preventive.ts";
import { mustAgree, repeat, type Suite, withPool } from "../suite.ts";

export default {
  title: "Preventive dispatch",
  async *run() {
    const { theirs, samples } = await withPool(async (pool) => {
      const { study, theirs } = await preventiveByPypsa(pool, "case500_goc");
      const samples = await repeat(7, async () => {
        const { cost, elapsed_ms } = await pool.call("opf", { study });
        mustAgree("The secure cost", cost ?? Number.NaN, theirs.cost, COST_TOLERANCE * theirs.cost);
        return elapsed_ms;
      });
      return { theirs, samples };
    }, 1);
    yield { what: `Preventive DC dispatch, 500 buses and ${theirs.outages} outages`, samples, unit: "ms" };
    yield {
      what: "PyPSA's time over ours",
      samples: samples.map((sample) => theirs.milliseconds / sample),
      unit: "times",
      target: { atLeast: 20 },
      note: `PyPSA: ${figure(theirs.milliseconds, 0)} ms, of which HiGHS took ${figure(theirs.solver_ms, 0)}`,
    };
  },
} satisfies Suite;
