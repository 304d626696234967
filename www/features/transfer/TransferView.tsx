/** How much more power can go from some buses to others. The two sides stand in the address. */

import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Network } from "#engine/types";
import { notesOf } from "../../../host/jobs/contingencies.ts";
import {
  limitOf,
  runTransfer,
  type TransferRow,
  type Transfers,
  transferRows,
} from "../../../host/jobs/transfer.ts";
import {
  Callout,
  Card,
  ChoiceField,
  type Column,
  Table,
  Term,
  TextField,
  ViewHeader,
  Workspace,
} from "../../shared/components/index.ts";
import { OwnSettings } from "../../shared/components/OwnSettings.tsx";
import { PhysicsField } from "../../shared/components/PhysicsField.tsx";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import type { BusMark, Drawing } from "../../shared/diagram/types.ts";
import { capitalised, fixed } from "../../shared/format.ts";
import { useChosenPlan } from "../../shared/plan/useSubject.tsx";
import { route, setParams } from "../../shared/router.ts";
import { SecurityFields } from "../../shared/security/SecurityFields.tsx";
import { pool } from "../../shared/state/engine.ts";
import type { Places } from "../../shared/state/places.ts";
import { Scope, useRequest } from "../../shared/state/request.ts";
import { useAnswer } from "../../shared/state/useEngine.ts";
import { busesOf, namesBus, withBus, withoutBus } from "./sides.ts";
import "./transfer.css";

type Side = "from" | "to";

const SIDES: { value: Side; label: string; shade: number }[] = [
  { value: "from", label: "Sends", shade: 0 },
  { value: "to", label: "Receives", shade: 4 },
];

const power = (label: string, value: (row: TransferRow) => number): Column<TransferRow> => ({
  label,
  unit: "MW",
  decimals: 1,
  value,
});

const COLUMNS: Column<TransferRow>[] = [
  { label: "Grid", value: ({ grid }) => grid },
  { label: "State", value: ({ state }) => state },
  power("Base export", (row) => row.base_export_mw),
  power("More", (row) => row.incremental_mw),
  power("In all", (row) => row.total_mw),
  { label: "Limited by", value: ({ cause }) => capitalised(cause) },
];

function placeOf({ corridor, bus }: TransferRow): Places {
  return corridor !== null ? { corridor } : bus !== null ? { bus } : null;
}

function headlineOf(result: Transfers): string {
  const { incremental_mw, total_mw } = limitOf(result);
  const state = result.secure ? "Under the contingencies" : "Intact";
  if (incremental_mw < 0)
    return `${state}, the grid can send at most ${fixed(total_mw, 1)} MW, which is ${fixed(-incremental_mw, 1)} MW less than it does.`;
  return `${state}, the grid can send ${fixed(incremental_mw, 1)} MW more, ${fixed(total_mw, 1)} MW in all.`;
}

function detailOf(result: Transfers): string {
  const before = result.without_plan && limitOf(result.without_plan);
  const today = before ? ` Without the plan it can send at most ${fixed(before.total_mw, 1)} MW in all.` : "";
  return `The limit is ${limitOf(result).cause}.${today}`;
}

function marksOf(
  sides: Record<Side, string>,
  network: Network,
  result: Transfers | undefined,
): Partial<Drawing> {
  const busMarks: Record<number, BusMark> = {};
  for (const { value, shade } of SIDES)
    for (const bus of busesOf(sides[value], network)) busMarks[bus] = { shade };
  const { corridor = null, bus = null } = result ? limitOf(result) : {};
  if (bus !== null) busMarks[bus] = { ...busMarks[bus], look: "alarm", label: "The limit" };
  return {
    busMarks,
    corridorMarks: corridor === null ? {} : { [corridor]: { look: "highlighted", label: "The limit" } },
    shades: SIDES.map(({ shade, label }) => ({ shade, name: label })),
  };
}

export default function TransferView(): JSX.Element {
  const subject = useChosenPlan();
  const request = useRequest("transfer", subject.study);
  const { study } = request;
  const [from, to] = [route.value.params.get("from") ?? "", route.value.params.get("to") ?? ""];
  const sides = { from, to };
  const [chosenClick, setClick] = useState<Side>();
  // The first click names a sender and the second a receiver, until the user says otherwise.
  const click = chosenClick ?? (from ? "to" : "from");
  const { value, error, pending } = useAnswer(
    from && to ? (signal) => runTransfer(pool, study, sides, { signal, urgent: true }) : null,
    [study, from, to],
  );
  const result = pending ? undefined : value;
  const marks = useMemo(() => marksOf(sides, study.network, result), [from, to, study.network, result]);

  const toggle = (bus: number): void => {
    const rest = { from: withoutBus(from, bus), to: withoutBus(to, bus) };
    if (!namesBus(from, bus) && !namesBus(to, bus)) rest[click] = withBus(rest[click], bus);
    setParams({ from: rest.from || null, to: rest.to || null });
  };
  const areas = [...new Set(study.network.buses.map(({ area }) => area))].sort((a, b) => a - b);
  const field = (side: Side, label: string, hint?: string | false): JSX.Element => (
    <TextField
      label={label}
      placeholder="Such as 1,2 or area:3 or zone:4"
      value={sides[side]}
      onChange={(text) => setParams({ [side]: text.trim() || null })}
      hint={hint}
    />
  );
  const side = (
    <Card title="Settings">
      <div class="fields">
        {field("from", "From")}
        {field("to", "To", areas.length > 1 && `This network's areas are ${areas.join(", ")}.`)}
        <PhysicsField />
        <SecurityFields />
        <p class="note">
          From a dispatch that serves the intact grid at the peak, the sending units rise. The receiving units
          fall, and then the demand there grows. Nothing is redispatched after a contingency.
        </p>
        <OwnSettings />
      </div>
    </Card>
  );
  return (
    <Scope value={request}>
      <div class="stack" aria-busy={pending}>
        <ViewHeader
          about={request.study}
          title={result ? headlineOf(result) : pending ? "Finding the limit…" : "Transfer capability"}
        >
          {result ? (
            detailOf(result)
          ) : (
            <>
              Click a bus that sends and one that receives, or name buses or areas in the settings, to find
              the <Term name="transfer-capability">transfer capability</Term> between them.
            </>
          )}
        </ViewHeader>
        {subject.picker}
        <Workspace side={side}>
          <Diagram
            title="The two sides"
            network={study.network}
            plan={study.plan}
            candidates={false}
            onBusClick={toggle}
            {...marks}
          >
            <ChoiceField<Side>
              bare
              label="A bus that is clicked"
              options={SIDES}
              value={click}
              onChange={setClick}
            />
          </Diagram>
          {error && <Callout tone="bad">{error}</Callout>}
          {result && (
            <div class="card transfers">
              <Table
                title="Transfer capability"
                rows={transferRows(result, study)}
                columns={COLUMNS}
                placeOf={placeOf}
              />
            </div>
          )}
          {result && notesOf(result).map((note) => <Callout key={note}>{note}</Callout>)}
        </Workspace>
      </div>
    </Scope>
  );
}
