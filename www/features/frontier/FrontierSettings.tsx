import type { JSX } from "preact";
import type { Objective, Study } from "#engine/types";
import CascadeSettings from "../../shared/cascade/CascadeSettings.tsx";
import { Card, Fold, ListField, NumberField, SelectField } from "../../shared/components/index.ts";
import { editStudy, setField, study } from "../../shared/state/study.ts";
import { labelOf } from "./objectives.ts";

const TRADE_OFFS: Objective[][] = [
  ["cost", "worst-blackout"],
  ["cost", "mean-blackout"],
  ["cost", "worst-blackout", "mean-blackout"],
  ["investment", "operating-cost"],
  ["investment", "shedding-cost"],
  ["investment", "loading-factor"],
  ["investment", "operating-cost", "shedding-cost"],
  ["investment", "operating-cost", "shedding-cost", "loading-factor"],
];

/** What a price on shedding starts at, in dollars for each MWh. */
const USUAL_SHEDDING_PRICE = 1000;
/** More objectives get a coarser grid, so that the cells stay within about this many. */
const USUAL_CELLS = 64;

/** The study with these objectives, and with the costs that they need counted. */
function withObjectives(before: Study, objectives: Objective[]): Study {
  const { economics, frontier } = before;
  const price = objectives.includes("shedding-cost") ? USUAL_SHEDDING_PRICE : null;
  const grid = Math.min(frontier.grid, Math.round(USUAL_CELLS ** (1 / (objectives.length - 1))));
  return {
    ...before,
    economics: {
      ...economics,
      operating_cost: economics.operating_cost || objectives.includes("operating-cost"),
      shedding_dollars_per_mwh: economics.shedding_dollars_per_mwh ?? price,
    },
    frontier: { ...frontier, objectives, grid, weights: [] },
  };
}

export function FrontierSettings(): JSX.Element {
  const open = study.value;
  const { objectives } = open.frontier;
  const possible = TRADE_OFFS.filter((list) => open.physics === "ac" || !list.includes("loading-factor"));
  const offered = new Map([...possible, objectives].map((list) => [list.join(), list]));
  const choose = (key: string): void =>
    editStudy((before) => withObjectives(before, offered.get(key) ?? objectives));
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
            label: list.map(labelOf).join(", "),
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
        {open.economics.shedding_dollars_per_mwh !== null && (
          <NumberField
            label="Price of shedding"
            term="shedding"
            unit="$/MWh"
            optional
            path="economics.shedding_dollars_per_mwh"
          />
        )}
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
        <Fold
          title="Effort"
          paths={[
            "frontier.grid",
            "frontier.passes",
            "frontier.evaluations",
            "frontier.most_points",
            "search",
          ]}
        >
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
          <NumberField label="Most plans to keep" integer min={1} path="frontier.most_points" />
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
