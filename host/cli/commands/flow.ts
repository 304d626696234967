import { Option } from "commander";
import type { ContingencyFlow, FlowResult, Study } from "#engine/types";
import { corridorName, duration } from "../../format.ts";
import type { CaseCommand } from "../command.ts";
import { dispatchOption, qLimitsOption, solveOptions } from "../flags.ts";
import { type FlowFlags, solveFlow } from "../flow.ts";
import { ruleOptions } from "../security-flags.ts";
import { paragraphs, table } from "../text.ts";

const percent = (share: number | null): string => (share === null ? "" : `${(share * 100).toFixed(1)}%`);

function describe({ network }: Study, flow: FlowResult): string {
  const outages: ContingencyFlow[] = [
    ...flow.outages.map((outage) => ({ ...outage, name: corridorName(network, outage.corridor) })),
    ...flow.contingencies,
  ];
  return paragraphs(
    flow.summary,
    flow.warnings.join("\n"),
    table(
      ["Bus", "Voltage (p.u.)", "Angle (deg)"],
      flow.buses.map((bus) => [`${bus.id}`, bus.vm_pu.toFixed(4), bus.va_deg.toFixed(3)]),
    ),
    table(
      ["Circuit", "MW", "MVAr", "Loading"],
      flow.branches.map((branch) => [
        `${branch.from}-${branch.to}`,
        branch.p_from_mw.toFixed(2),
        branch.q_from_mvar.toFixed(2),
        percent(branch.loading),
      ]),
    ),
    table(
      ["Outage", "Status", "Highest loading", "Lowest voltage (p.u.)", "Unserved (MW)"],
      outages.map((outage) => [
        outage.name,
        outage.status,
        percent(outage.max_loading),
        outage.min_vm_pu?.toFixed(4) ?? "",
        outage.unserved_mw?.toFixed(1) ?? "",
      ]),
    ),
    flow.status === "solved" && `Solved in ${duration(flow.elapsed_ms)}.`,
  );
}

export default {
  name: "flow",
  summary: "solve the power flow",
  options: [
    ...solveOptions(["ac", "dc"]),
    qLimitsOption,
    dispatchOption,
    new Option("--outages <outages>", "solve each outage as well").choices(["circuit", "corridor"]),
    ...ruleOptions,
  ],
  async answer(study, { pool, flags, signal }) {
    const flow = await solveFlow(pool, study, flags, signal);
    return {
      json: { ...flow, snapshot: undefined },
      text: describe(study, flow),
      solved: flow.status === "solved",
    };
  },
} satisfies CaseCommand<FlowFlags>;
