import type { JSX } from "preact";
import { Fold, NumberField } from "../components/index.ts";
import { SECURITY_KEYS, SecurityFields } from "../security/SecurityFields.tsx";
import { study } from "../state/study.ts";
import { Optional, Step } from "./parts.tsx";

export function SurviveStep(): JSX.Element {
  const { criteria, network } = study.value;
  const limits = Object.entries(criteria).filter(([name]) => !SECURITY_KEYS.includes(name));
  const set = limits.filter(([, limit]) => limit !== null).length;
  const uncapped = { optional: true, placeholder: "No limit" };
  return (
    <Step step="survive">
      <SecurityFields />
      <Fold
        title="Other limits"
        note={set > 0 ? `${set} set` : "none"}
        paths={limits.map(([name]) => `criteria.${name}`)}
      >
        <NumberField
          label="Budget"
          unit={network.cost_unit}
          hint="On the sum of the prices, undiscounted."
          {...uncapped}
          path="criteria.budget"
        />
        <NumberField label="Largest L-index" term="l-index" {...uncapped} path="criteria.max_l_index" />
        <NumberField
          label="Largest fault current"
          term="fault-current"
          unit="p.u."
          {...uncapped}
          path="criteria.max_fault_current_pu"
        />
        <NumberField
          label="Worst blackout"
          term="blackout"
          unit="MW"
          {...uncapped}
          path="criteria.max_blackout_mw"
        />
        <NumberField label="Mean blackout" unit="MW" {...uncapped} path="criteria.max_mean_blackout_mw" />
        <Optional label="One voltage range for all buses" path="criteria.voltage_pu" fresh={[0.95, 1.05]}>
          <div class="pair">
            <NumberField label="Lowest voltage" unit="p.u." path="criteria.voltage_pu.0" />
            <NumberField label="Highest voltage" unit="p.u." path="criteria.voltage_pu.1" />
          </div>
        </Optional>
      </Fold>
    </Step>
  );
}
