/** What the replay draws under and over the network: a land at night, whose lights go out. */

import type { JSX } from "preact";
import { useId } from "preact/hooks";
import type { CascadeFrame, CascadeStep, Network } from "#engine/types";
import { seriesColour } from "../components/index.ts";
import { pathOf, pointOn, written } from "../diagram/geometry.ts";
import type { Scene } from "../diagram/scene.ts";

/** Beyond this many buses in view, their lights would only blur into one. */
const MOST_LIGHTS = 400;
const MOST_SPARKS = 40;
const RAYS = [10, 55, 105, 150, 195, 235, 285, 325];
/** Wide enough to stay behind the picture while it is dragged. */
const SKY = 20_000;

/** By colour: one path along every closed line and through every bus of the islands that have it. */
function territories(scene: Scene, network: Network, frame: CascadeFrame): Map<string, string> {
  const islandOf = new Map(network.buses.map((bus, index) => [bus.id, frame.island[index]]));
  const paths = new Map<string, string>();
  const add = (bus: number, path: string): void => {
    const island = islandOf.get(bus);
    if (island != null) paths.set(seriesColour(island), (paths.get(seriesColour(island)) ?? "") + path);
  };
  for (const { model, at } of scene.buses) add(model.bus.id, `M${written(at)}h0`);
  for (const { model, arc } of scene.lines)
    if (frame.snapshot.circuits[model.index]) add(model.from.bus.id, pathOf(arc));
  return paths;
}

export function Land({
  scene,
  network,
  frame,
}: {
  scene: Scene;
  network: Network;
  frame: CascadeFrame;
}): JSX.Element {
  const glow = useId();
  const largest = frame.snapshot.demand_mw.reduce((most, mw) => Math.max(most, mw), 0);
  const towns = scene.buses.length > MOST_LIGHTS ? [] : scene.buses.filter(({ model }) => model.demand > 0);
  return (
    <g class="land">
      <radialGradient id={glow}>
        {[0.85, 0.38, 0.13, 0.03, 0].map((opacity, index) => (
          <stop key={opacity} offset={index / 4} stop-opacity={opacity} />
        ))}
      </radialGradient>
      <rect class="sky" x={-SKY / 2} y={-SKY / 2} width={SKY} height={SKY} />
      {[...territories(scene, network, frame)].map(([colour, path]) => (
        <path
          key={colour}
          class="territory"
          d={path}
          style={{ stroke: colour }}
          stroke-width={scene.radius * 3.6}
        />
      ))}
      {towns.map(({ model, at }) => (
        <circle
          key={model.bus.id}
          class="town"
          cx={at[0]}
          cy={at[1]}
          r={scene.radius * (2.2 + 3.4 * Math.sqrt(model.demand / largest))}
          fill={`url(#${glow})`}
          style={{ opacity: model.dark ? 0 : 1 - model.shed / model.demand }}
        />
      ))}
    </g>
  );
}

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
        // A corridor that still carries power keeps its middle for its loading.
        const place = written(pointOn(arc, model.flow === null ? 0.5 : 0.3));
        return (
          step > 0 && (
            <g
              key={model.index}
              class={step === 1 ? "break trigger" : "break"}
              transform={`translate(${place})`}
            >
              <circle r={8} />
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
