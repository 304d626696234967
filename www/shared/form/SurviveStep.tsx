import type { JSX } from "preact";
import type { Security } from "#engine/types";
import { ChoiceField, Fold, NumberField, type Option } from "../components/index.ts";
import { study } from "../state/study.ts";
import { Optional, Step } from "./parts.tsx";

const SECURITY: Option<Security>[] = [
  { value: "none", label: "No outage", hint: "Only the intact grid must work." },
  { value: "circuit", label: "N-1", hint: "Any one circuit may be lost, new ones included." },
  { value: "corridor", label: "Corridor", hint: "All circuits between any two buses may be lost at once." },
];

export function SecurityField(): JSX.Element {
  return <ChoiceField label="Outages" term="n-1" path="criteria.security" options={SECURITY} />;
}

export function SurviveStep(): JSX.Element {
  const { criteria, network } = study.value;
  const limits = Object.entries(criteria).filter(([name]) => name !== "security");
  const set = limits.filter(([, limit]) => limit !== null).length;
  const uncapped = { optional: true, placeholder: "No limit" };
  return (
    <Step step="survive">
      <SecurityField />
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
