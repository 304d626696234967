import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Blanks, FlowResult, Study } from "#engine/types";
import {
  Button,
  Callout,
  ChoiceField,
  type Option,
  Problems,
  ViewHeader,
  Workspace,
} from "../../shared/components/index.ts";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import type { Drawing, Handlers } from "../../shared/diagram/types.ts";
import { navigate } from "../../shared/router.ts";
import { pool } from "../../shared/state/engine.ts";
import { problems } from "../../shared/state/problems.ts";
import { canUndo, editStudy, openStudy, study, undo } from "../../shared/state/study.ts";
import { useAnswer, useEngine } from "../../shared/state/useEngine.ts";
import { insertCorridor } from "./corridor.ts";
import { Inspector, type Selection } from "./Inspector.tsx";
import * as edits from "./operations.ts";
import { Tables } from "./Tables.tsx";
import "./edit.css";

type Tool = "select" | "bus" | "line" | "load" | "unit" | "delete";

const TOOLS: Option<Tool>[] = [
  { value: "select", label: "Select" },
  { value: "bus", label: "+ Bus" },
  { value: "line", label: "+ Line" },
  { value: "load", label: "+ Load" },
  { value: "unit", label: "+ Unit" },
  { value: "delete", label: "Delete" },
];

const INSTRUCTIONS: Record<Tool, string> = {
  select: "Click a bus or a line to change it. Drag a bus to move it.",
  bus: "Click an empty place to put a bus there.",
  line: "Click the bus where the line starts.",
  load: "Click a bus to add 50 MW of load.",
  unit: "Click a bus to add a generating unit of 100 MW.",
  delete: "Click a bus or a line to delete it.",
};

interface Solved {
  flow: FlowResult;
  /** Where the AC equations have no solution, DC flows still show where the strain is. */
  standIn: FlowResult | null;
}

async function solve(study: Study, signal: AbortSignal): Promise<Solved> {
  const call = { signal, urgent: true };
  const flow = await pool.call("flow", { study }, call);
  if (flow.status === "solved" || study.physics !== "ac") return { flow, standIn: null };
  return { flow, standIn: await pool.call("flow", { study: { ...study, physics: "dc" } }, call) };
}

function Verdict({ flow, standIn }: Solved): JSX.Element {
  const troubled = flow.status !== "solved" || (flow.unserved_mw ?? 0) > 0;
  return (
    <Callout tone={troubled ? "warning" : "info"}>
      <div role="status">
        <p>
          {flow.summary} {standIn?.snapshot && "The diagram shows DC flows instead."}
        </p>
        {flow.warnings.length > 0 && <p>{flow.warnings.join(" ")}</p>}
      </div>
      {troubled && canUndo.value && <Button onClick={undo}>Undo the last change</Button>}
    </Callout>
  );
}

/** The tool in hand, what is selected, and what each click on the diagram then does. */
function useTools(blanks: Blanks) {
  const [tool, setTool] = useState<Tool>(study.peek().network.buses.length > 0 ? "select" : "bus");
  const [selection, select] = useState<Selection>(null);
  const [lineStart, setLineStart] = useState<number | null>(null);
  const { buses, corridors } = study.value.network;
  const start = buses.some((bus) => bus.id === lineStart) ? lineStart : null;

  const drawLine = (id: number): void => {
    setLineStart(start === null ? id : null);
    if (start === null || start === id) return;
    void insertCorridor(blanks, start, id);
    select({ table: "corridors", index: corridors.length });
  };
  const removeCorridor = (index: number): void => {
    editStudy((before) => edits.removeCorridors(before, (_, at) => at === index));
    select(null);
  };
  const handlers: Handlers = {
    onBusClick(id) {
      if (tool === "line") return drawLine(id);
      select(tool === "delete" ? null : { table: "buses", index: buses.findIndex((bus) => bus.id === id) });
      if (tool === "load") editStudy((before) => edits.addLoad(before, id));
      if (tool === "unit") editStudy((before) => edits.addUnit(before, blanks, id));
      if (tool === "delete") editStudy((before) => edits.removeBus(before, id));
    },
    onCorridorClick: (index) =>
      tool === "delete" ? removeCorridor(index) : select({ table: "corridors", index }),
    onCorridorRemove: removeCorridor,
    onBusMove: (id, position) => editStudy((before) => edits.changeBus(before, id, { position })),
    onBackgroundClick(position) {
      setLineStart(null);
      select(tool === "bus" ? { table: "buses", index: buses.length } : null);
      if (tool === "bus") editStudy((before) => edits.addBus(before, blanks, position));
    },
  };

  const marked = start ?? (selection?.table === "buses" ? buses[selection.index]?.id : undefined);
  const marks = useMemo(
    (): Pick<Drawing, "busMarks" | "corridorMarks"> => ({
      busMarks: marked === undefined ? {} : { [marked]: { look: "highlighted" } },
      corridorMarks: selection?.table === "corridors" ? { [selection.index]: { look: "highlighted" } } : {},
    }),
    [marked, selection],
  );
  const choose = (chosen: Tool): void => {
    setTool(chosen);
    setLineStart(null);
  };
  const instruction =
    start === null ? INSTRUCTIONS[tool] : `Click the bus that bus ${start} is to be joined to.`;
  return {
    tool,
    choose,
    instruction,
    selection,
    deselect: () => select(null),
    diagram: { ...handlers, ...marks },
  };
}

function Editor({ blanks }: { blanks: Blanks }): JSX.Element {
  const { tool, choose, instruction, selection, deselect, diagram } = useTools(blanks);
  const current = study.value;
  const isEmpty = current.network.buses.length === 0;
  const solved = useAnswer(isEmpty ? null : (signal) => solve(current, signal), [current]);
  const snapshot = solved.value?.flow.snapshot ?? solved.value?.standIn?.snapshot;
  const actions = (
    <>
      <Button onClick={() => openStudy(edits.blankStudy(blanks))}>Start from nothing</Button>
      <Button kind="primary" disabled={isEmpty} onClick={() => navigate("plan")}>
        Plan this network
      </Button>
    </>
  );
  return (
    <div class="stack" aria-busy={solved.pending}>
      <ViewHeader title="Edit the network" actions={actions}>
        The power flow follows each change, with the units at their set outputs. Every change can be undone.
      </ViewHeader>
      <Workspace side={<Inspector selection={selection} blanks={blanks} onClose={deselect} />}>
        <Diagram
          title={current.name || "The network"}
          network={current.network}
          voltageRange={current.criteria.voltage_pu}
          plan={current.plan}
          snapshot={snapshot}
          {...diagram}
        >
          <div class="edit-tools">
            <ChoiceField
              label="Tool"
              bare
              options={TOOLS}
              value={tool}
              onChange={choose}
              hint={instruction}
            />
          </div>
        </Diagram>
        {!isEmpty && <Problems />}
        {solved.error && problems.value.length === 0 && <Callout tone="bad">{solved.error}</Callout>}
        {solved.value && <Verdict {...solved.value} />}
      </Workspace>
      <Tables blanks={blanks} />
    </div>
  );
}

export default function EditView(): JSX.Element {
  const blanks = useEngine("blanks", {});
  if (blanks.error) return <Callout tone="bad">{blanks.error}</Callout>;
  return blanks.value ? <Editor blanks={blanks.value} /> : <div aria-busy />;
}
