import type { JSX } from "preact";
import type { TriggerSet } from "#engine/types";
import { CheckField, Fold, NumberField, type Option, SelectField, TextField } from "../components/index.ts";
import { useScope } from "../state/request.ts";

const SETS: Option<TriggerSet>[] = [
  { value: "bus-pairs", label: "Pairs of circuits at a bus", hint: "As in Qorbani and Amraee." },
  { value: "circuit", label: "Each circuit" },
  { value: "corridor", label: "Each whole corridor" },
  { value: "all-pairs", label: "All pairs of circuits" },
  {
    value: "contingencies",
    label: "The study's contingencies",
    hint: "All that a plan must survive, units, buses and named ones too.",
  },
  { value: "list", label: "My own list" },
];

const RULES = [
  "overload_margin",
  "operator_after",
  "assumed_rating",
  "imbalance_limit",
  "under_voltage_pu",
  "shed_step",
];

/** Which triggers are run, and how their cascades spread. */
export default function CascadeSettings(): JSX.Element {
  const { study, problems, set } = useScope();
  const { cascade, physics } = study;
  return (
    <>
      <SelectField label="Triggers" term="trigger" path="cascade.triggers" options={SETS} />
      {cascade.triggers === "list" && (
        <TextField
          label="One trigger on each line"
          multiline
          placeholder="9-12,12-13"
          value={cascade.list.join("\n")}
          error={problems.find(({ path }) => path.startsWith("cascade.list"))?.message}
          onChange={(text) => set({ "cascade.list": text.split("\n").filter((line) => line.trim()) })}
        />
      )}
      <Fold title="How cascades spread" paths={[...RULES, "threshold_mw"].map((rule) => `cascade.${rule}`)}>
        <CheckField label="Trip only the worst overload in each step" path="cascade.worst_only" />
        <NumberField
          label="Overload margin"
          unit="%"
          scale={100}
          path="cascade.overload_margin"
          hint="A circuit trips this far above its rating."
        />
        <NumberField
          label="An operator acts after"
          unit="rounds"
          optional
          integer
          min={0}
          placeholder="No operator"
          path="cascade.operator_after"
          hint="The operator redispatches, and sheds load last. 0 is at once."
        />
        <NumberField
          label="Rate unrated lines at"
          unit="× flow"
          optional
          placeholder="No limit"
          path="cascade.assumed_rating"
          hint="A multiple of each line's flow in the network as it stands."
        />
        <NumberField
          label="A large blackout is above"
          unit="MW"
          optional
          placeholder="10% of demand"
          path="cascade.threshold_mw"
        />
        {physics === "ac" && (
          <>
            <NumberField
              label="Frequency relays act beyond"
              unit="% imbalance"
              scale={100}
              path="cascade.imbalance_limit"
            />
            <NumberField label="Load is shed below" unit="p.u." path="cascade.under_voltage_pu" />
            <NumberField label="Shedding step" unit="%" scale={100} path="cascade.shed_step" />
          </>
        )}
      </Fold>
    </>
  );
}
