import type { JSX } from "preact";
import type { Annuities, Parameters } from "#engine/types";
import { describeMethod, METHODS, methodName } from "../../../host/methods.ts";
import { Button, CheckField, Fold, NumberField, SelectField } from "../components/index.ts";
import { costUnit } from "../format.ts";
import { USUAL_ANNUITIES } from "../runs/findings.ts";
import { pool } from "../state/engine.ts";
import { notifyFailure } from "../state/notices.ts";
import { setField, study } from "../state/study.ts";
import { PARAMETER_LABELS, WHOLE_PARAMETERS } from "./parameters.ts";
import { Optional, Step } from "./parts.tsx";

const LIFETIMES: Record<Exclude<keyof Annuities, "rate">, string> = {
  circuit_years: "Circuits last",
  reactive_years: "Sources last",
  compensation_years: "Compensators last",
  storage_years: "Storage lasts",
  unit_years: "Units last",
  limiter_years: "Limiters last",
};

function Costs(): JSX.Element {
  const { annualise, operating_cost, shedding_dollars_per_mwh } = study.value.economics;
  const running = operating_cost || shedding_dollars_per_mwh !== null;
  return (
    <Fold
      title="What counts as cost"
      note={running ? "with running" : annualise ? "yearly" : "investment"}
      paths={["economics"]}
    >
      <CheckField label="Count the cost of generation" path="economics.operating_cost" />
      <NumberField
        label="Price of unserved load"
        term="shedding"
        unit="$/MWh"
        optional
        placeholder="None allowed"
        path="economics.shedding_dollars_per_mwh"
      />
      <Optional
        label="Annualise investments"
        term="annualised"
        path="economics.annualise"
        fresh={USUAL_ANNUITIES}
      >
        <NumberField
          label="Discount rate"
          term="discount-rate"
          unit="%"
          scale={100}
          path="economics.annualise.rate"
        />
        <div class="pair">
          {Object.entries(LIFETIMES).map(([field, label]) => (
            <NumberField key={field} label={label} unit="years" path={`economics.annualise.${field}`} />
          ))}
        </div>
      </Optional>
    </Fold>
  );
}

function drawSeed(): Promise<void> {
  return pool
    .call("fresh_seed", {}, { urgent: true })
    .then((seed) => setField("search.seed", seed), notifyFailure);
}

function Effort(): JSX.Element {
  const { search } = study.value;
  const paths = ["seed", "trials", "evaluations", "time_limit_s", "target"].map((field) => `search.${field}`);
  return (
    <Fold title="Seed and effort" note={`seed ${search.seed}`} paths={paths}>
      <div class="pair">
        <NumberField label="Seed" term="seed" integer path="search.seed" />
        <NumberField
          label="Trials"
          term="trial"
          integer
          optional
          placeholder="Default"
          path="search.trials"
        />
        <NumberField
          label="Plans a trial"
          term="evaluation"
          integer
          optional
          placeholder="Default"
          path="search.evaluations"
        />
        <NumberField label="Time limit" unit="s" optional placeholder="60" path="search.time_limit_s" />
      </div>
      <NumberField
        label="Stop at a cost of"
        unit={costUnit(study.value)}
        optional
        placeholder="No target"
        path="search.target"
      />
      {METHODS[search.method].proof_follows && study.value.physics !== "ac" && (
        <CheckField label="Then seek a proof, as time allows" path="search.prove" />
      )}
      <Button onClick={drawSeed}>Draw a new seed</Button>
    </Fold>
  );
}

function Tuning({ names }: { names: readonly (keyof Parameters)[] }): JSX.Element {
  const isSwitch = (name: keyof Parameters): boolean =>
    typeof study.value.search.parameters[name] === "boolean";
  const field = (name: keyof Parameters) => ({
    label: PARAMETER_LABELS[name],
    path: `search.parameters.${name}`,
  });
  return (
    <Fold title="The method's own settings" paths={["search.parameters"]}>
      <div class="pair">
        {names.map(
          (name) =>
            !isSwitch(name) && (
              <NumberField
                key={name}
                {...field(name)}
                integer={WHOLE_PARAMETERS.includes(name)}
                optional={name === "population"}
                placeholder={name === "population" ? "The paper's" : undefined}
              />
            ),
        )}
      </div>
      {names.map((name) => isSwitch(name) && <CheckField key={name} {...field(name)} />)}
    </Fold>
  );
}

export function MethodStep(): JSX.Element {
  const options = Object.values(METHODS).map((method) => ({
    value: method.name,
    label: methodName(method.name),
    hint: describeMethod(method),
  }));
  const { parameters } = METHODS[study.value.search.method];
  return (
    <Step step="method">
      <SelectField bare label="Method" path="search.method" options={options} />
      <Effort />
      {parameters.length > 0 && <Tuning names={parameters} />}
      <Costs />
    </Step>
  );
}
