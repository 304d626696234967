import type { JSX } from "preact";
import type { Objective, Study } from "#engine/types";
import CascadeSettings from "../../shared/cascade/CascadeSettings.tsx";
import { Card, Fold, ListField, NumberField, SelectField } from "../../shared/components/index.ts";
import { OwnSettings } from "../../shared/components/OwnSettings.tsx";
import { costUnit } from "../../shared/format.ts";
import { useSecurityLevel } from "../../shared/security/SecurityFields.tsx";
import type { Changes } from "../../shared/state/path.ts";
import { useScope } from "../../shared/state/request.ts";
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

/** These objectives, with the costs that they need counted on top of the study's own. */
function forObjectives({ economics, frontier }: Study, objectives: Objective[]): Changes {
  const price = objectives.includes("shedding-cost") ? USUAL_SHEDDING_PRICE : null;
  return {
    "economics.operating_cost": economics.operating_cost || objectives.includes("operating-cost"),
    "economics.shedding_dollars_per_mwh": economics.shedding_dollars_per_mwh ?? price,
    "frontier.objectives": objectives,
    "frontier.grid": Math.min(frontier.grid, Math.round(USUAL_CELLS ** (1 / (objectives.length - 1)))),
    "frontier.weights": [],
  };
}

export function FrontierSettings(): JSX.Element {
  const { base, study: open, set } = useScope();
  const level = useSecurityLevel();
  const { objectives } = open.frontier;
  const possible = TRADE_OFFS.filter((list) => open.physics === "ac" || !list.includes("loading-factor"));
  const offered = new Map([...possible, objectives].map((list) => [list.join(), list]));
  const choose = (key: string): void => set(forObjectives(base, offered.get(key) ?? objectives));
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
          {...level}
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
          unit={objectives[0]?.endsWith("blackout") ? "MW" : costUnit(open)}
          placeholder="None"
          path="frontier.budgets"
          onChange={(budgets) => set({ "frontier.budgets": budgets ?? [] })}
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
      <OwnSettings />
    </Card>
  );
}
