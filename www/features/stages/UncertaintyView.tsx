import type { JSX } from "preact";
import type { Fan, FanScenario } from "#engine/types";
import {
  Button,
  type Column,
  Problems,
  Table,
  Term,
  ViewHeader,
  Workspace,
} from "../../shared/components/index.ts";
import { counted } from "../../shared/format.ts";
import { pool } from "../../shared/state/engine.ts";
import { notifyFailure } from "../../shared/state/notices.ts";
import { setField, study } from "../../shared/state/study.ts";
import { useEngine } from "../../shared/state/useEngine.ts";
import { FanChart } from "./FanChart.tsx";
import { UncertaintyForm } from "./UncertaintyForm.tsx";

function columnsOf(fan: Fan): Column<FanScenario>[] {
  return [
    { label: "Scenario", value: (scenario) => fan.scenarios.indexOf(scenario) + 1 },
    { label: "Probability", unit: "%", decimals: 1, value: (scenario) => scenario.probability * 100 },
    ...fan.stages.map((_, stage) => ({
      label: `Demand in stage ${stage + 1}`,
      unit: "MW",
      decimals: 0,
      value: (scenario: FanScenario) => scenario.demand_mw[stage] ?? null,
    })),
  ];
}

function makeUncertain(): void {
  pool
    .call("default_uncertainty", {}, { urgent: true })
    .then((settings) => setField("operation.uncertainty", settings), notifyFailure);
}

export default function UncertaintyView(): JSX.Element {
  const { uncertainty, stages } = study.value.operation;
  const { value: fan, pending } = useEngine("fan", uncertainty && { study: study.value });
  if (!uncertainty) {
    const action = (
      <Button kind="primary" onClick={makeUncertain}>
        Make demand uncertain
      </Button>
    );
    return (
      <ViewHeader title="This study takes its demand as certain." actions={action}>
        With uncertain demand, thousands of random paths are drawn and reduced to a few{" "}
        <Term name="scenario">scenarios</Term>. A plan must then work in each, and can be tested on fresh
        paths.
      </ViewHeader>
    );
  }
  const title = fan
    ? `A plan must work in ${counted(fan.scenarios.length, "scenario")} of demand.`
    : "Uncertain demand";
  return (
    <div class="stack" aria-busy={pending}>
      <ViewHeader
        title={title}
        actions={<Button onClick={() => setField("operation.uncertainty", null)}>Make demand certain</Button>}
      >
        Of {counted(uncertainty.paths, "random path")}, fast forward selection keeps those that best stand for
        the rest. Each <Term name="scenario">scenario</Term> takes the probability of the paths nearest to it.
      </ViewHeader>
      <Workspace side={<UncertaintyForm settings={uncertainty} />}>
        <Problems />
        {fan && <FanChart fan={fan} stages={stages} />}
        {fan && (
          <div class="card">
            <Table title="Scenarios" rows={fan.scenarios} columns={columnsOf(fan)} />
          </div>
        )}
      </Workspace>
    </div>
  );
}
