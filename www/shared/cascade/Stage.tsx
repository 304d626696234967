import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { CascadeResult, CascadeStep, Network, Plan } from "#engine/types";
import { Diagram } from "../diagram/Diagram.tsx";
import { HEAVY_LOADING } from "../diagram/model.ts";
import type { BusMark, CorridorMark, Handlers } from "../diagram/types.ts";
import { Scars, Sparks } from "./Damage.tsx";
import { Land } from "./Land.tsx";
import { stepAt, stepsUpTo } from "./steps.ts";

/** Beyond this many buses, only the lines near their limit keep a label. */
const MOST_LABELLED = 10;

interface Props extends Pick<Handlers, "onCorridorClick" | "onCorridorRemove"> {
  title: string;
  network: Network;
  plan: Plan;
  cascade: CascadeResult;
  position: number;
}

/** What is about to trip flashes. Badges and colours say what is out and what is new, so labels need not. */
function corridorMarks(network: Network, { intact }: CascadeResult, { frame }: CascadeStep) {
  const marks: Record<number, CorridorMark> = {};
  intact.frame?.snapshot.circuits.forEach((circuits, corridor) => {
    const isRoutine = (frame?.snapshot.loading[corridor] ?? 0) < HEAVY_LOADING;
    const silence = isRoutine && network.buses.length > MOST_LABELLED && { label: "" };
    if (circuits > 0) marks[corridor] = { terse: true, ...silence };
  });
  for (const corridor of frame?.overloaded ?? []) marks[corridor] = { terse: true, look: "flashing" };
  return marks;
}

/** Where buses are mere dots, they take their island's colour themselves. */
function busMarks(network: Network, { frame }: CascadeStep): Record<number, BusMark> {
  const lit = network.buses.flatMap(({ id }, index) => {
    const island = frame?.island[index];
    return island == null ? [] : [[id, { island }]];
  });
  return Object.fromEntries(lit);
}

/** The picture of one plan at one moment of a cascade. */
export function Stage({ title, network, plan, cascade, position, ...handlers }: Props): JSX.Element {
  const step = stepAt(cascade, position);
  const { frame } = step;
  const marks = useMemo(
    () => ({ corridorMarks: corridorMarks(network, cascade, step), busMarks: busMarks(network, step) }),
    [network, cascade, step],
  );
  const steps = stepsUpTo(cascade, position);
  return (
    <div class="stage">
      <Diagram
        title={title}
        network={network}
        plan={plan}
        snapshot={frame?.snapshot}
        candidates={false}
        legend={false}
        underlay={(scene) => frame && <Land scene={scene} network={network} frame={frame} />}
        overlay={(scene) => (
          <>
            <Scars scene={scene} steps={steps} />
            <Sparks
              key={`${cascade.trip} ${steps.length}`}
              scene={scene}
              corridors={step.tripped.map(({ corridor }) => corridor)}
            />
          </>
        )}
        {...marks}
        {...handlers}
      />
    </div>
  );
}
