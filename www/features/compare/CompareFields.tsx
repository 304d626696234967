import type { JSX } from "preact";
import type { Method } from "#engine/types";
import { METHOD_NAMES, METHODS, methodName } from "../../../host/methods.ts";
import {
  Card,
  CheckField,
  Fold,
  ListField,
  NumberField,
  SelectField,
} from "../../shared/components/index.ts";
import { OwnSettings } from "../../shared/components/OwnSettings.tsx";
import { PARAMETER_LABELS } from "../../shared/form/parameters.ts";
import { costUnit } from "../../shared/format.ts";
import { useScope } from "../../shared/state/request.ts";

function SweepFields(): JSX.Element {
  const { study, set } = useScope();
  const { compare, search } = study;
  const names = [...new Set(compare.methods.flatMap((method) => METHODS[method].parameters))];
  const options = [
    { value: "", label: "None" },
    ...names.map((value) => ({ value, label: PARAMETER_LABELS[value] })),
  ];
  const choose = (chosen: string): void => {
    const parameter = names.find((name) => name === chosen);
    const now = parameter && (search.parameters[parameter] ?? 20);
    const values = typeof now === "number" ? [now, now < 1 ? Math.min(2 * now, 1) : 2 * now] : [0, 1];
    set({ "compare.sweep": parameter ? { parameter, values } : null });
  };
  return (
    <Fold title="Sweep a parameter" note={compare.sweep?.parameter} paths={["compare.sweep"]}>
      <SelectField
        label="Parameter"
        options={options}
        value={compare.sweep?.parameter ?? ""}
        onChange={choose}
      />
      {compare.sweep && (
        <ListField
          label="Values"
          path="compare.sweep.values"
          hint="Each method runs at each. A switch takes 0 and 1."
        />
      )}
    </Fold>
  );
}

export function CompareFields(): JSX.Element {
  const { study, set } = useScope();
  const { compare, physics } = study;
  const has = (method: Method): boolean => compare.methods.includes(method);
  const offered = METHOD_NAMES.filter((method) => has(method) || METHODS[method].physics.includes(physics));
  const toggle = (method: Method, on: boolean): void =>
    set({
      "compare.methods": on ? [...compare.methods, method] : compare.methods.filter((own) => own !== method),
    });
  return (
    <Card title="Methods">
      <div class="fields">
        <div>
          {offered.map((method) => (
            <CheckField
              key={method}
              label={methodName(method)}
              value={has(method)}
              onChange={(on) => toggle(method, on)}
            />
          ))}
        </div>
        <div class="pair">
          <NumberField label="Trials of each" term="trial" integer path="compare.trials" />
          <NumberField
            label="Plans a trial"
            term="evaluation"
            integer
            optional
            placeholder="Default"
            path="compare.evaluations"
          />
        </div>
      </div>
      <SweepFields />
      <Fold title="Seed, time and goal" paths={["search", "compare.proof_time_s"]}>
        <div class="pair">
          <NumberField label="Seed" term="seed" integer path="search.seed" />
          <NumberField
            label="Time for a trial"
            unit="s"
            optional
            placeholder="60"
            path="search.time_limit_s"
          />
        </div>
        <NumberField
          label="Cost that counts as success"
          unit={costUnit(study)}
          optional
          placeholder="The best known"
          path="search.target"
        />
        {physics !== "ac" && (
          <NumberField label="Time to prove the optimum" unit="s" path="compare.proof_time_s" />
        )}
      </Fold>
      <OwnSettings />
    </Card>
  );
}
