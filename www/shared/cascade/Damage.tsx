/** What the replay draws over the network: where it has broken, and the flash of each break. */

import type { JSX } from "preact";
import type { CascadeStep } from "#engine/types";
import { pathOf, pointOn, written } from "../diagram/geometry.ts";
import type { Scene } from "../diagram/scene.ts";

const MOST_SPARKS = 40;
const RAYS = [10, 55, 105, 150, 195, 235, 285, 325];

/** What the steps so far have left: on each corridor the step that opened it, round each bus the share it has shed. */
export function Scars({ scene, steps }: { scene: Scene; steps: CascadeStep[] }): JSX.Element | null {
  if (scene.detail === "overview") return null;
  const opened = (corridor: number): number =>
    1 + steps.findIndex(({ tripped }) => tripped.some((circuit) => circuit.corridor === corridor));
  const lit = scene.buses.filter(({ model }) => model.demand > 0 && !model.dark);
  return (
    <g class="scars">
      {lit.map(({ model, at }) => (
        <circle
          key={`bus ${model.bus.id}`}
          class="shed"
          r={scene.radius + 3.5}
          transform={`translate(${written(at)}) rotate(-90)`}
          pathLength={1}
          style={{ strokeDasharray: `${model.shed / model.demand} 1` }}
        />
      ))}
      {scene.lines.map(({ model, arc }) => {
        const step = opened(model.index);
        // A corridor that still carries power keeps its middle for its loading, and an overloaded one all its length.
        const place = written(pointOn(arc, model.flow === null ? 0.5 : 0.3));
        return (
          step > 0 &&
          model.band !== "over" && (
            <g
              key={model.index}
              class={`break ${step === 1 ? "trigger" : step === steps.length ? "fresh" : ""}`}
              transform={`translate(${place})`}
            >
              <circle r={7.5} />
              <text y={3.5}>{step}</text>
            </g>
          )
        );
      })}
    </g>
  );
}

/** A burst on each corridor that has just opened. It plays once, as it appears. */
export function Sparks({ scene, corridors }: { scene: Scene; corridors: number[] }): JSX.Element {
  const size = Math.max(scene.radius, 7);
  const opened = scene.lines.filter(({ model }) => corridors.includes(model.index)).slice(0, MOST_SPARKS);
  return (
    <g class="sparks">
      {opened.map(({ model, arc }) => (
        <g key={model.index}>
          <path class="arc" d={pathOf(arc)} stroke-width={size / 2.5} />
          <g transform={`translate(${written(pointOn(arc, 0.5))})`}>
            <circle class="wave" r={size * 4.5} />
            {RAYS.map((degrees, index) => (
              <path
                key={degrees}
                class="ray"
                d={`M0 0h${size * (index % 2 ? 2 : 3)}`}
                pathLength={1}
                transform={`rotate(${degrees})`}
              />
            ))}
          </g>
        </g>
      ))}
    </g>
  );
}
