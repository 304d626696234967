import type { JSX } from "preact";
import type { Day, Period, Physics, Stage } from "#engine/types";
import { ChoiceField, Fold, NumberField, type Option, SelectField, TextField } from "../components/index.ts";
import { counted, percent, sum } from "../format.ts";
import { navigate } from "../router.ts";
import { useScope } from "../state/request.ts";
import { setField, study } from "../state/study.ts";
import { useEngine } from "../state/useEngine.ts";
import { casesOf } from "./catalogue.ts";
import { Repeated, Step } from "./parts.tsx";

const PHYSICS: Option<Physics>[] = [
  { value: "ac", label: "AC", hint: "Voltages, reactive power and losses all count." },
  { value: "dc", label: "DC", hint: "Active power only. Fast, and open to proof." },
  { value: "dc-losses", label: "DC with losses", hint: "Active power, with losses in straight pieces." },
];

const PEAK: Period = { name: "", hours: 24, load: 1, wind: 1 };

export function PhysicsField(): JSX.Element {
  return (
    <ChoiceField
      label="Physics"
      path="physics"
      term={useScope().study.physics === "ac" ? "ac" : "dc"}
      options={PHYSICS}
    />
  );
}

function CaseField(): JSX.Element {
  const cases = casesOf(useEngine("list", {}).value ?? []);
  const options = cases.map(({ name, title }) => ({ value: name, label: title }));
  const open = options.find(({ label }) => label === study.value.name)?.value;
  const { security } = study.value.criteria;
  const own = open ? [] : [{ value: "", label: study.value.name || "Untitled study" }];
  const { buses, corridors } = study.value.network;
  return (
    <SelectField
      bare
      label="Network"
      options={[...own, ...options]}
      value={open ?? ""}
      onChange={(name) => navigate("plan", { case: name, security: security === "none" ? null : security })}
      hint={`${counted(buses.length, "bus", "buses")} and ${counted(sum(corridors.map(({ existing }) => existing)), "circuit")}.`}
    />
  );
}

function Demand(): JSX.Element {
  const { operation, network, physics } = study.value;
  const dispatches = [
    { value: "free", label: "Free: reset in every state" },
    { value: "fixed", label: "Fixed at each unit's output" },
    ...network.dispatches.map(({ name }) => ({ value: name, label: `Fixed as ${name}` })),
  ];
  const scaled = operation.demand_scale !== 1 && `${percent(operation.demand_scale)} demand`;
  const paths = ["dispatch", "demand_scale", "capacity_scale", "loss_segments"].map(
    (field) => `operation.${field}`,
  );
  return (
    <Fold title="Demand and dispatch" note={scaled || operation.dispatch} paths={paths}>
      <SelectField label="Dispatch" term="dispatch" path="operation.dispatch" options={dispatches} />
      <div class="pair">
        <NumberField label="Demand" unit="%" scale={100} path="operation.demand_scale" />
        <NumberField label="Unit capacity" unit="%" scale={100} path="operation.capacity_scale" />
      </div>
      {physics === "dc-losses" && (
        <NumberField label="Pieces in each loss curve" term="losses" integer path="operation.loss_segments" />
      )}
    </Fold>
  );
}

function Days(): JSX.Element {
  const { days } = study.value.operation;
  const periods = sum(days.map((day) => day.periods.length));
  const fresh: Day = {
    name: "",
    days_per_year: Math.max(365 - sum(days.map((day) => day.days_per_year)), 1),
    periods: [PEAK],
  };
  return (
    <Fold
      title="Days and periods"
      note={periods > 0 ? counted(periods, "period") : "peak only"}
      paths={["operation.days"]}
    >
      <Repeated noun="day" path="operation.days" entries={days} fresh={fresh}>
        {(path, day) => (
          <>
            <div class="pair">
              <TextField label="Name" path={`${path}.name`} />
              <NumberField label="Days a year" path={`${path}.days_per_year`} />
            </div>
            <Fold title="Periods" note={`${day.periods.length}`} paths={[`${path}.periods`]}>
              <Repeated
                noun="period"
                path={`${path}.periods`}
                entries={day.periods}
                fresh={day.periods.at(-1) ?? PEAK}
              >
                {(period) => (
                  <div class="pair">
                    <TextField label="Name" path={`${period}.name`} />
                    <NumberField label="Length" unit="h" path={`${period}.hours`} />
                    <NumberField label="Demand" unit="%" scale={100} path={`${period}.load`} />
                    <NumberField label="Wind" unit="%" scale={100} path={`${period}.wind`} />
                  </div>
                )}
              </Repeated>
            </Fold>
          </>
        )}
      </Repeated>
    </Fold>
  );
}

function Stages(): JSX.Element {
  const { stages, discount_rate: rate = null } = study.value.operation;
  const hasFactors = rate === null || stages.some((stage) => stage.cost_factor !== 1);
  const last = stages.at(-1);
  const fresh: Stage = last
    ? { ...last, year: last.year + last.years, ...(rate !== null && { cost_factor: 1 }) }
    : { year: 0, years: 5, cost_factor: 1, demand_scale: 1, capacity_scale: 1 };
  return (
    <Fold
      title="Stages"
      note={stages.length > 1 ? counted(stages.length, "stage") : "all at once"}
      paths={["operation.stages", "operation.discount_rate"]}
    >
      <Repeated noun="stage" path="operation.stages" entries={stages} fresh={fresh}>
        {(path) => (
          <div class="pair">
            <NumberField label="First year" term="stage" path={`${path}.year`} />
            <NumberField label="Length" unit="years" path={`${path}.years`} />
            <NumberField label="Demand" unit="%" scale={100} path={`${path}.demand_scale`} />
            <NumberField label="Unit capacity" unit="%" scale={100} path={`${path}.capacity_scale`} />
            {hasFactors && (
              <NumberField label="Present value" unit="%" scale={100} path={`${path}.cost_factor`} />
            )}
          </div>
        )}
      </Repeated>
      {(stages.length > 0 || rate !== null) && (
        <NumberField
          label="Discount by"
          unit="% a year"
          scale={100}
          optional
          path="operation.discount_rate"
        />
      )}
    </Fold>
  );
}

function About(): JSX.Element {
  const { assumptions, network } = study.value;
  return (
    <Fold title="About this study" note={assumptions.length > 0 && counted(assumptions.length, "assumption")}>
      <TextField label="Name" path="name" />
      <TextField label="Description" multiline path="description" />
      <TextField
        label="Assumptions, one to a line"
        multiline
        value={assumptions.join("\n")}
        onChange={(text) => setField("assumptions", text.split("\n").filter(Boolean))}
      />
      {network.provenance && <p class="note">{network.provenance}</p>}
    </Fold>
  );
}

export function NetworkStep(): JSX.Element {
  return (
    <Step step="network">
      <CaseField />
      <PhysicsField />
      <Demand />
      <Days />
      <Stages />
      <About />
    </Step>
  );
}
