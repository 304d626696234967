import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { CascadeResult, CascadeStep, Network, Plan } from "#engine/types";
import { Diagram } from "../diagram/Diagram.tsx";
import type { CorridorMark, Handlers } from "../diagram/types.ts";
import { fixed, percent } from "../format.ts";
import { Land, Scars, Sparks } from "./Scenery.tsx";

interface Props extends Pick<Handlers, "onCorridorClick" | "onCorridorRemove"> {
  title: string;
  network: Network;
  plan: Plan;
  cascade: CascadeResult;
  /** A cascade that has ended by then stays at its end. */
  position: number;
  small: boolean;
}

export function stepAt({ intact, steps }: CascadeResult, position: number): CascadeStep {
  return steps[Math.min(position, steps.length) - 1] ?? intact;
}

export function servedShare({ demand_mw }: CascadeResult, step: CascadeStep): number {
  return demand_mw > 0 ? Math.max(1 - step.shed_mw / demand_mw, 0) : 1;
}

/** The trigger stands out, and what is about to trip flashes. */
function marksAt(cascade: CascadeResult, step: CascadeStep): Record<number, CorridorMark> {
  const marks: Record<number, CorridorMark> = {};
  for (const { corridor } of cascade.steps[0]?.tripped ?? []) marks[corridor] = { look: "highlighted" };
  for (const corridor of step.frame?.overloaded ?? []) marks[corridor] = { look: "flashing" };
  return marks;
}

/** One plan at one moment of a cascade: the picture, what is still served, and why. */
export function Stage({ title, network, plan, cascade, position, small, ...handlers }: Props): JSX.Element {
  const step = stepAt(cascade, position);
  const { frame } = step;
  const marks = useMemo(() => marksAt(cascade, step), [cascade, step]);
  const shown = Math.min(position, cascade.steps.length);
  const served = servedShare(cascade, step);
  return (
    <div class="stage night">
      <Diagram
        title={title}
        network={network}
        plan={plan}
        snapshot={frame?.snapshot}
        candidates={false}
        legend={false}
        small={small}
        corridorMarks={marks}
        underlay={(scene) => frame && <Land scene={scene} network={network} frame={frame} />}
        overlay={(scene) => (
          <>
            <Scars scene={scene} steps={cascade.steps.slice(0, shown)} />
            <Sparks
              key={`${cascade.trip} ${shown}`}
              scene={scene}
              corridors={step.tripped.map(({ corridor }) => corridor)}
            />
          </>
        )}
        {...handlers}
      >
        <p class="supply">
          <span class="supply-bar" aria-hidden="true">
            <span style={{ width: percent(served, 1) }} />
          </span>
          <span>
            <strong>{fixed(step.shed_mw)} MW</strong> lost, {percent(served)} served
          </span>
        </p>
      </Diagram>
      <p class="caption" aria-live="polite">
        <strong>{shown === 0 ? "Before" : `Step ${shown} of ${cascade.steps.length}`}</strong>
        <span key={step.sentence}>{step.sentence}</span>
      </p>
    </div>
  );
}
