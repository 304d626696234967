/** Buses and corridors one by one, each able to take a click and the keyboard's focus. */

import type { JSX } from "preact";
import type { Network } from "#engine/types";
import { describeBus, describeLine, sentenceOf } from "./describe.ts";
import { type Arc, pathOf, pointOn, written } from "./geometry.ts";
import { type BusModel, type LineModel, NOTICEABLE_MW } from "./model.ts";
import type { PlacedBus, PlacedLine, Scene } from "./scene.ts";

const ISLAND_COLOURS = 6;
/** By the look of a level of voltage. */
const WEIGHTS = [1.45, 1.2, 1, 0.7];

/** Kept, since every step of pan or zoom asks for them again. */
const sentences = new WeakMap<BusModel | LineModel, string>();

function sentenceFor(part: BusModel | LineModel, network: Network): string {
  const sentence =
    sentences.get(part) ?? sentenceOf("bus" in part ? describeBus(part) : describeLine(part, network));
  sentences.set(part, sentence);
  return sentence;
}

export function busClasses({ mark, dark, alarm, sources, additions }: BusModel): string {
  const classes = [
    "bus",
    sources.length > 0 && "generating",
    dark && "dark",
    additions.length > 0 && "gains",
    alarm && "alarm",
    mark.look,
    mark.shade !== undefined && `shade shade-${mark.shade}`,
    mark.island !== undefined && `island island-${mark.island % ISLAND_COLOURS}`,
  ];
  return classes.filter(Boolean).join(" ");
}

/** Dots that move with the power, and an arrow that stands in for them when nothing may move. */
function Flow({
  arc,
  mw,
  loading,
  width,
}: {
  arc: Arc;
  mw: number;
  loading: number;
  width: number;
}): JSX.Element {
  const downstream = mw > 0 ? arc : { from: arc.to, to: arc.from, bend: -arc.bend };
  const [tip, ahead] = [pointOn(downstream, 0.72), pointOn(downstream, 0.73)];
  const degrees = (Math.atan2(ahead[1] - tip[1], ahead[0] - tip[0]) * 180) / Math.PI;
  const size = Math.min(width / 2 + 2.5, 8);
  const pace = Math.min(Math.ceil(loading * 3), 4);
  return (
    <>
      <path class={`flow pace-${pace}`} d={pathOf(downstream)} />
      <path
        class="arrow"
        d={`M${-size} ${-size}L${size} 0L${-size} ${size}z`}
        transform={`translate(${written(tip)}) rotate(${Math.round(degrees)})`}
      />
    </>
  );
}

interface Shared {
  scene: Scene;
  network: Network;
  role: "button" | "img";
}

function Line({ line, scene, network, role }: Shared & { line: PlacedLine }): JSX.Element {
  const { model, strands } = line;
  // Drawn from its own first end, so that a pan changes one attribute and leaves the paths as they are.
  const { from, to, bend } = line.arc;
  const arc: Arc = { from: [0, 0], to: [to[0] - from[0], to[1] - from[1]], bend };
  const [path, width] = [pathOf(arc), strands.length * scene.pitch];
  const allNew = model.existing === 0 && model.added > 0;
  return (
    <g
      class={`corridor level-${model.level.look} band-${model.band} ${model.mark.look ?? ""} ${allNew ? "all-new" : ""}`}
      stroke-width={Math.max(scene.pitch * 0.48, 1.8) * (WEIGHTS[model.level.look] ?? 1)}
      transform={`translate(${written(from)})`}
      data-corridor={model.index}
      role={role}
      tabindex={-1}
      aria-label={sentenceFor(model, network)}
    >
      <path class="reach" d={path} stroke-width={width + 16} />
      {model.added > 0 && <path class="glow" d={path} stroke-width={width + 9} />}
      {strands.map((strand, index) => (
        <path
          key={index}
          class={`strand ${strand}`}
          d={pathOf(arc, (index + 0.5) * scene.pitch - width / 2)}
        />
      ))}
      {model.flow !== null && Math.abs(model.flow) > NOTICEABLE_MW && (
        <Flow arc={arc} mw={model.flow} loading={model.loading ?? 0.5} width={width} />
      )}
    </g>
  );
}

function Bus({ bus: { model, at }, scene, network, role }: Shared & { bus: PlacedBus }): JSX.Element {
  const digits = String(model.bus.id).length;
  const size = Math.min(scene.radius * 0.62 + 3.5, (scene.radius * 2.9) / digits);
  return (
    <g
      class={busClasses(model)}
      data-bus={model.bus.id}
      transform={`translate(${written(at)})`}
      role={role}
      tabindex={-1}
      aria-label={sentenceFor(model, network)}
    >
      <circle class="reach" r={scene.radius + 6} />
      <circle class="disc" r={scene.radius} />
      <text y={size * 0.36} font-size={size}>
        {model.bus.id}
      </text>
    </g>
  );
}

interface Props {
  scene: Scene;
  network: Network;
  busesAct: boolean;
  corridorsAct: boolean;
}

export function DetailLayer({ scene, network, busesAct, corridorsAct }: Props): JSX.Element {
  const shared = (acts: boolean): Shared => ({ scene, network, role: acts ? "button" : "img" });
  return (
    <g style={{ "--dot": `${scene.pitch * 0.75 + 2}px` }}>
      {scene.lines.map((line) => (
        <Line key={line.model.index} line={line} {...shared(corridorsAct)} />
      ))}
      {scene.buses.map((bus) => (
        <Bus key={`bus ${bus.model.bus.id}`} bus={bus} {...shared(busesAct)} />
      ))}
    </g>
  );
}
