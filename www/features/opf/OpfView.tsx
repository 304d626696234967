import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { OpfResult, PriceOfSecurity, Study } from "#engine/types";
import { buildsNothing } from "../../../host/format.ts";
import { priceRange, withoutPlan } from "../../../host/jobs/opf.ts";
import { hasOwnRules } from "../../../host/security.ts";
import {
  Callout,
  Card,
  CheckField,
  ChoiceField,
  Stats,
  Table,
  Term,
  ViewHeader,
  Workspace,
} from "../../shared/components/index.ts";
import { OwnSettings } from "../../shared/components/OwnSettings.tsx";
import { PhysicsField } from "../../shared/components/PhysicsField.tsx";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import { capitalised, counted, fixed } from "../../shared/format.ts";
import { useSubject } from "../../shared/plan/useSubject.tsx";
import { SecurityFields } from "../../shared/security/SecurityFields.tsx";
import { pool } from "../../shared/state/engine.ts";
import { placesIn } from "../../shared/state/places.ts";
import { Scope, useRequest } from "../../shared/state/request.ts";
import { useAnswer } from "../../shared/state/useEngine.ts";
import { marksOf, priceBands } from "./marks.ts";
import { Comparison, Details, type Pair } from "./Tables.tsx";

/** A result with the study that it is for, so that nothing on the view mixes two. */
interface Solved {
  study: Study;
  opf: OpfResult;
}

async function solve(
  study: Study,
  secure: boolean,
  signal: AbortSignal,
): Promise<{ own: Solved; today: Solved | null }> {
  const one = async (study: Study): Promise<Solved> => ({
    study,
    opf: await pool.call("opf", { study, secure }, { signal, urgent: true }),
  });
  const [own, today] = await Promise.all([
    one(study),
    buildsNothing(study.plan) ? null : one(withoutPlan(study)),
  ]);
  return { own, today };
}

function hasCosts({ generators }: OpfResult): boolean {
  return generators.some(({ marginal_cost }) => marginal_cost !== null);
}

function headlineOf(opf: OpfResult): string {
  if (opf.status !== "solved" || !hasCosts(opf)) return opf.summary.split(/(?<=\.) (?=[A-Z])/)[0] ?? "";
  const ends = [...new Set(priceRange(opf)?.map((price) => fixed(price, 2)))];
  const prices =
    ends.length > 1 ? `prices run from ${ends.join(" to ")} $/MWh` : `the price is ${ends[0]} $/MWh`;
  return `The dispatch costs ${fixed(opf.cost ?? 0)}\u00a0$ an hour${ends.length > 0 ? `, and ${prices}` : ""}.`;
}

function effectOf({ planned, today }: Pair): string {
  if (today.status !== "solved") return `Without the plan: ${today.summary}`;
  if (planned.status !== "solved") return `With the plan: ${planned.summary}`;
  if (!hasCosts(planned)) return "";
  const saving = Math.round((today.cost ?? 0) - (planned.cost ?? 0));
  if (saving === 0) return "The plan leaves the running cost of this hour as it is.";
  return `The plan ${saving > 0 ? "saves" : "adds"} ${fixed(Math.abs(saving))}\u00a0$ an hour in running cost.`;
}

function securitySentence({ contingencies, unsecured_cost }: PriceOfSecurity): string {
  if (contingencies === 0) return " The study has no contingencies to survive.";
  const alone =
    unsecured_cost === null ? "" : ` The intact grid alone would cost ${fixed(unsecured_cost)} $ an hour.`;
  return ` The dispatch survives ${counted(contingencies, "contingency", "contingencies")}, whose limits may also part the prices.${alone}`;
}

function Figures({ study, opf }: Solved): JSX.Element {
  const [isLossy, { security }] = [study.physics !== "dc", opf];
  return (
    <div class="card">
      <Stats
        items={[
          { label: "Running cost", value: fixed(opf.cost ?? 0), unit: "$/h" },
          { label: "Demand pays", value: fixed(opf.settlement?.demand_pays ?? 0), unit: "$/h" },
          { label: "Units earn", value: fixed(opf.settlement?.units_earn ?? 0), unit: "$/h" },
          {
            label: <Term name="congestion-rent">Congestion rent</Term>,
            value: fixed(opf.settlement?.congestion_rent ?? 0),
            unit: "$/h",
          },
          security?.price != null && {
            label: <Term name="price-of-security">Price of security</Term>,
            value: fixed(security.price),
            unit: "$/h",
          },
        ]}
      />
      <p class="note">
        For one hour at the peak, with{" "}
        {opf.binding.length > 0 ? counted(opf.binding.length, "limit") : "no limit"} of the{" "}
        {security ? "intact " : ""}network binding.
        {security && securitySentence(security)}
        {isLossy && " With losses, prices differ and rent is left over even where no limit binds."}
      </p>
    </div>
  );
}

export default function OpfView(): JSX.Element {
  const subject = useSubject();
  const request = useRequest("opf", subject.study);
  const asked = request.study;
  const { physics } = asked;
  const [chosenSecure, setSecure] = useState<boolean>();
  const secure = chosenSecure ?? hasOwnRules(asked.criteria);
  const [withPlan, setWithPlan] = useState(true);
  const {
    value,
    error,
    pending: solving,
  } = useAnswer(subject.pending ? null : (signal) => solve(asked, secure, signal), [asked, secure]);
  const pending = solving || subject.pending;
  // An answer to an earlier question would pass for this one's.
  const answer = pending ? undefined : value;
  const shown = (!withPlan && answer?.today) || answer?.own;
  const pair = answer?.today ? { planned: answer.own.opf, today: answer.today.opf } : null;
  const marks = useMemo(() => {
    const results = [answer?.own, answer?.today].flatMap((solved) => solved?.opf ?? []);
    return shown && marksOf(shown.opf, priceBands(results.filter(hasCosts)));
  }, [answer, shown]);
  const { opf, study = asked } = shown ?? {};
  const grid = !pair ? "" : withPlan ? ", with the plan" : ", without the plan";

  const side = (
    <Card title="Settings">
      <div class="fields">
        <PhysicsField />
        <CheckField
          label="Survive the contingencies"
          term="price-of-security"
          value={secure}
          onChange={setSecure}
        />
        {secure && <SecurityFields />}
        <p class="note">
          An <Term name="opf">optimal power flow</Term> chooses the cheapest outputs that keep every limit, at
          the peak{study.operation.stages.length > 1 && " of the last stage"}. A{" "}
          <Term name="nodal-price">nodal price</Term> is what one more MWh at a bus would cost.
          {physics === "ac" && " Under AC physics the optimum is a local one."}
        </p>
        <OwnSettings />
      </div>
    </Card>
  );
  return (
    <div class="stack" aria-busy={pending}>
      <ViewHeader
        about={study}
        title={
          opf ? `${pair && !withPlan ? "Without the plan: " : ""}${headlineOf(opf)}` : "Dispatch and prices"
        }
      >
        {pending ? "Solving…" : pair && effectOf(pair)}
      </ViewHeader>
      {subject.picker}
      <Workspace side={<Scope value={request}>{side}</Scope>}>
        {error && <Callout tone="bad">{error}</Callout>}
        {opf?.status === "solved" && !hasCosts(opf) && (
          <Callout>
            No unit has a running cost, so any dispatch within the limits will do, and every price is zero.
            Give the units costs under Edit, or open a case that has them, such as rts24.
          </Callout>
        )}
        {opf?.status === "diverged" && <Callout tone="warning">{opf.summary}</Callout>}
        <Diagram
          title={`${opf?.status === "infeasible" ? "The nearest dispatch" : "Nodal prices and flows"}${grid}`}
          network={study.network}
          voltageRange={study.criteria.voltage_pu}
          plan={study.plan}
          snapshot={opf?.snapshot}
          candidates={false}
          {...marks}
        >
          {pair && (
            <ChoiceField
              bare
              label="The grid shown"
              options={[
                { value: "with", label: "With the plan" },
                { value: "without", label: "Without" },
              ]}
              value={withPlan ? "with" : "without"}
              onChange={(choice) => setWithPlan(choice === "with")}
            />
          )}
        </Diagram>
        {opf && opf.violations.length > 0 && (
          <div class="card">
            <Table
              title="What the nearest dispatch breaks"
              rows={opf.violations}
              columns={[{ label: "Breach", value: capitalised }]}
              placeOf={placesIn}
            />
          </div>
        )}
        {opf?.status === "solved" && <Figures study={study} opf={opf} />}
        {pair && <Comparison {...pair} />}
        {opf?.status === "solved" && <Details study={study} opf={opf} pair={pair} />}
      </Workspace>
    </div>
  );
}
