/** One trigger replayed on one plan, or on two side by side under one playhead. */

import type { JSX } from "preact";
import type { CascadeResult, Plan, Study } from "#engine/types";
import { pool } from "../state/engine.ts";
import { type Answer, useAnswer } from "../state/useEngine.ts";
import { Key } from "./Key.tsx";
import { operatorSentence } from "./operator.ts";
import { Stage } from "./Stage.tsx";
import { Story } from "./Story.tsx";
import { Transport } from "./Transport.tsx";
import { withCircuits } from "./trip.ts";
import { usePlayback } from "./usePlayback.ts";
import "./stage.css";
import "./theatre.css";

export interface NamedPlan {
  label: string;
  plan: Plan;
}

export interface Performance extends NamedPlan {
  cascade: CascadeResult;
}

/** Follows `trip` on each plan. Null asks nothing. */
export function useCascades(study: Study, plans: NamedPlan[], trip: string | null): Answer<Performance[]> {
  const perform = async (named: NamedPlan, signal: AbortSignal): Promise<Performance> => {
    const asked = { ...study, plan: named.plan, cascade: { ...study.cascade, trip: trip ?? "" } };
    return {
      ...named,
      cascade: await pool.call("cascade", { study: asked, picture: true }, { signal, urgent: true }),
    };
  };
  return useAnswer(
    trip === null ? null : (signal) => Promise.all(plans.map((named) => perform(named, signal))),
    [study, trip, plans[0]?.plan, plans[1]?.plan],
  );
}

interface Props {
  study: Study;
  performances: Performance[];
  trip: string;
  /** Makes the lines clickable. */
  onTrip?: (trip: string) => void;
  /** Otherwise it opens on the cascade's end. */
  autoplay: boolean;
}

export function Theatre({ study, performances, trip, onTrip, autoplay }: Props): JSX.Element {
  const { network } = study;
  const cascades = performances.map(({ cascade }) => cascade);
  const playback = usePlayback(
    Math.max(...cascades.map(({ steps }) => steps.length)),
    performances,
    autoplay,
  );
  const circuitsOn = (corridor: number): number =>
    Math.max(...cascades.map(({ intact }) => intact.frame?.snapshot.circuits[corridor] ?? 0));
  const edit = (change: (opened: number, circuits: number) => number) =>
    onTrip &&
    ((corridor: number): void =>
      onTrip(withCircuits(trip, network, corridor, (opened) => change(opened, circuitsOn(corridor)))));
  return (
    <section class="card theatre night" aria-label="Cascade replay">
      <div class={performances.length > 1 ? "acts" : "acts solo"}>
        {performances.map(({ label, plan, cascade }, side) => (
          <div key={side} class="act">
            <Stage
              title={label}
              network={network}
              plan={plan}
              cascade={cascade}
              position={playback.position}
              onCorridorClick={edit((opened, circuits) => (opened < circuits ? opened + 1 : 0))}
              onCorridorRemove={edit(() => 0)}
            />
            <Story cascade={cascade} position={playback.position} />
          </div>
        ))}
      </div>
      <Transport playback={playback} cascades={cascades} />
      <Key />
      <p class="note">{operatorSentence(study)}</p>
    </section>
  );
}
