import type { JSX } from "preact";
import type { Objective } from "#engine/types";
import CascadeSettings from "../cascade/CascadeSettings.tsx";
import { Card, Fold, ListField, NumberField, SelectField } from "../components/index.ts";
import { editStudy, setField, study } from "../state/study.ts";
import { axisOf } from "./objectives.ts";

const TRADE_OFFS: Objective[][] = [
  ["cost", "worst-blackout"],
  ["cost", "mean-blackout"],
  ["cost", "worst-blackout", "mean-blackout"],
];

export function FrontierSettings(): JSX.Element {
  const open = study.value;
  const { objectives } = open.frontier;
  const offered = new Map([...TRADE_OFFS, objectives].map((list) => [list.join(), list]));
  const choose = (key: string): void =>
    editStudy((before) => ({
      ...before,
      frontier: { ...before.frontier, objectives: offered.get(key) ?? objectives, weights: [] },
    }));
  return (
    <Card title="The trade-off">
      <div class="fields">
        <SelectField
          label="Objectives"
          path="frontier.objectives"
          value={objectives.join()}
          onChange={choose}
          options={[...offered].map(([value, list]) => ({
            value,
            label: list.map((objective) => axisOf(objective, open).label).join(", "),
          }))}
        />
        <SelectField
          label="Every plan survives"
          term="n-1"
          path="criteria.security"
          options={[
            { value: "none", label: "No outage" },
            { value: "circuit", label: "The loss of any circuit" },
            { value: "corridor", label: "The loss of any corridor" },
          ]}
        />
        <ListField
          label="Budgets"
          unit={open.network.cost_unit}
          placeholder="None"
          path="frontier.budgets"
          onChange={(budgets) => setField("frontier.budgets", budgets ?? [])}
          hint="Also finds the best plan within each."
          optional
          min={0}
        />
        {objectives.some((objective) => objective.endsWith("blackout")) && <CascadeSettings />}
        <Fold title="Effort" paths={["frontier.grid", "frontier.passes", "frontier.evaluations", "search"]}>
          <NumberField label="Caps on each objective" integer min={2} path="frontier.grid" />
          <NumberField label="Passes" integer min={1} path="frontier.passes" />
          <NumberField
            label="Plans tried for each cap"
            integer
            min={1}
            optional
            placeholder="Automatic"
            path="frontier.evaluations"
          />
          <NumberField
            label="Time limit"
            unit="s"
            optional
            placeholder="Automatic"
            path="search.time_limit_s"
          />
          <NumberField label="Seed" term="seed" integer min={0} path="search.seed" />
        </Fold>
      </div>
    </Card>
  );
}
