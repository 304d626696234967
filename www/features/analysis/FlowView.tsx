import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { ContingencyFlow, FlowBranch, FlowBus, FlowResult, Network, Physics } from "#engine/types";
import { corridorName } from "../../../host/format.ts";
import { CheckField, ChoiceField, type Column, Table, Term } from "../../shared/components/index.ts";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import { capitalised } from "../../shared/format.ts";
import { useSubject } from "../../shared/plan/useSubject.tsx";
import { type Places, placesIn } from "../../shared/state/places.ts";
import { useEngine } from "../../shared/state/useEngine.ts";
import { Analysis } from "./Analysis.tsx";

const hundredths = (share: number | null): number | null => share && share * 100;

const BUS_COLUMNS: Column<FlowBus>[] = [
  { label: "Bus", value: (bus) => bus.id, render: (bus) => bus.id },
  { label: "Voltage", unit: "p.u.", decimals: 4, value: (bus) => bus.vm_pu },
  { label: "Angle", unit: "°", decimals: 2, value: (bus) => bus.va_deg },
];

const BRANCH_COLUMNS: Column<FlowBranch>[] = [
  { label: "Circuit", value: ({ from, to }) => `${from}-${to}` },
  { label: "Active", unit: "MW", decimals: 1, value: (branch) => branch.p_from_mw },
  { label: "Reactive", unit: "MVAr", decimals: 1, value: (branch) => branch.q_from_mvar },
  { label: "Loading", unit: "%", decimals: 0, value: (branch) => hundredths(branch.loading) },
];

type OutageRow = ContingencyFlow & { places: Places };

function outageRows({ outages, contingencies }: FlowResult, network: Network): OutageRow[] {
  return [
    ...outages.map((own) => ({
      ...own,
      name: corridorName(network, own.corridor),
      places: { corridor: own.corridor },
    })),
    ...contingencies.map((own) => ({ ...own, name: capitalised(own.name), places: placesIn(own.name) })),
  ];
}

const OUTAGE_COLUMNS: Column<OutageRow>[] = [
  { label: "What is out", value: ({ name }) => name },
  { label: "Power flow", value: (outage) => outage.status },
  { label: "Highest loading", unit: "%", decimals: 0, value: (outage) => hundredths(outage.max_loading) },
  { label: "Lowest voltage", unit: "p.u.", decimals: 3, value: (outage) => outage.min_vm_pu },
  { label: "Unserved", unit: "MW", decimals: 1, value: (outage) => outage.unserved_mw },
];

/** A DC power flow computes neither voltages nor reactive power. */
function computedBy<Row>(physics: Physics, columns: Column<Row>[]): Column<Row>[] {
  return physics === "ac" ? columns : columns.filter(({ unit }) => unit !== "p.u." && unit !== "MVAr");
}

export default function FlowView(): JSX.Element {
  const subject = useSubject();
  const [chosenPhysics, setPhysics] = useState<Physics>();
  const [usesStored, setUsesStored] = useState(false);
  const [qLimits, setQLimits] = useState(false);
  const [withOutages, setWithOutages] = useState(false);
  const own = subject.study.physics === "ac" ? "ac" : "dc";
  const physics = chosenPhysics ?? own;
  const study = useMemo(() => ({ ...subject.study, physics }), [subject.study, physics]);
  const setPoints = usesStored ? undefined : subject.setPoints;
  const answer = useEngine(
    "flow",
    subject.pending
      ? null
      : {
          study,
          q_limits: qLimits,
          outages: withOutages ? "circuit" : "none",
          contingencies: withOutages,
          set_points: setPoints,
        },
  );
  const flow = answer.value;
  const outages = flow ? outageRows(flow, study.network) : [];

  const settings = (
    <>
      <ChoiceField
        label="Dispatch"
        term="dispatch"
        options={[
          { value: "plan", label: "The plan's own" },
          { value: "stored", label: "Stored outputs" },
        ]}
        value={setPoints ? "plan" : "stored"}
        onChange={(dispatch) => setUsesStored(dispatch === "stored")}
        disabled={!subject.setPoints}
        hint={
          subject.setPoints || subject.pending
            ? undefined
            : "Only a plan that serves all demand has a dispatch of its own."
        }
      />
      <ChoiceField<Physics>
        label="Physics"
        term={physics === "ac" ? "ac" : "dc"}
        options={[
          { value: "ac", label: "AC" },
          { value: "dc", label: "DC" },
        ]}
        value={physics}
        onChange={setPhysics}
        hint={
          physics !== own
            ? `The study's physics is ${own.toUpperCase()}, so a plan that passes may fail here.`
            : subject.study.physics === "dc-losses" &&
              "A DC power flow leaves out the losses that the study counts."
        }
      />
      <CheckField
        label="Hold units within their reactive limits"
        value={qLimits}
        onChange={setQLimits}
        disabled={physics !== "ac"}
        hint={physics !== "ac" && "This needs AC physics: DC has no reactive power."}
      />
      <CheckField
        label="Solve each outage as well"
        term="outage"
        value={withOutages}
        onChange={setWithOutages}
        hint={
          withOutages &&
          "Each circuit, and the study's other contingencies, against its emergency ratings. No unit is redispatched here, as it may be in a plan's full check."
        }
      />
    </>
  );
  const explanation = (
    <>
      A <Term name="power-flow">power flow</Term> holds each unit at its set point, and the{" "}
      <Term name="slack">slack bus</Term> makes up the rest. Limits are reported, not enforced.
    </>
  );
  return (
    <Analysis
      name="Power flow"
      answer={answer}
      subject={subject}
      settings={settings}
      explanation={explanation}
    >
      <Diagram
        title="Power flow"
        network={study.network}
        voltageRange={study.criteria.voltage_pu}
        plan={study.plan}
        snapshot={flow?.snapshot}
        candidates={false}
      />
      {outages.length > 0 && (
        <div class="card">
          <Table
            title="Outages"
            rows={outages}
            columns={computedBy(physics, OUTAGE_COLUMNS)}
            placeOf={({ places }) => places}
          />
        </div>
      )}
      {flow?.status === "solved" && (
        <div class="columns">
          <div class="card">
            <Table
              title="Buses"
              rows={flow.buses}
              columns={computedBy(physics, BUS_COLUMNS)}
              placeOf={({ id }) => ({ bus: id })}
            />
          </div>
          <div class="card">
            <Table
              title="Circuits"
              rows={flow.branches}
              columns={computedBy(physics, BRANCH_COLUMNS)}
              placeOf={({ from, to }) => ({ from, to })}
            />
          </div>
        </div>
      )}
    </Analysis>
  );
}
