/** Two plans on one diagram: a band along each corridor and a ring round each bus that either builds on. */

import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Network } from "#engine/types";
import { corridorName } from "../../../host/format.ts";
import { Callout } from "../../shared/components/index.ts";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import { pathOf } from "../../shared/diagram/geometry.ts";
import { corridorOf, newCircuits } from "../../shared/diagram/model.ts";
import type { Scene } from "../../shared/diagram/scene.ts";
import { fixed, percent } from "../../shared/format.ts";
import type { Pair, Side } from "./contrast.ts";

const LETTERS = ["A", "B"];
/** From the outermost circuit, or from a bus's edge, in pixels. */
const GAP = 5;

/** What a plan builds, in a word or two, by corridor and by bus. */
interface Works {
  corridors: Map<number, string[]>;
  buses: Map<number, string[]>;
  /** The places that the drawn network lacks. */
  missing: string[];
}

/** The plans may be of networks whose lists differ, so a corridor is found by its name. */
function worksOf({ plan, study: { network: own } }: Side, drawn: Network): Works {
  const works: Works = { corridors: new Map(), buses: new Map(), missing: [] };
  const add = (to: Map<number, string[]>, key: number, text: string): void =>
    void to.set(key, [...(to.get(key) ?? []), text]);
  const onCorridor = (index: number, text: string): void => {
    const [name, { from, to } = { from: 0, to: 0 }] = [corridorName(own, index), own.corridors[index]];
    const found = drawn.corridors.findIndex(
      (other, at) => other.from === from && other.to === to && corridorName(drawn, at) === name,
    );
    if (found >= 0) add(works.corridors, found, text);
    else if (name) works.missing.push(name);
  };
  const atBus = (bus: number, text: string): void => {
    if (drawn.buses.some(({ id }) => id === bus)) add(works.buses, bus, text);
    else works.missing.push(`bus ${bus}`);
  };
  for (const [index, count] of newCircuits(own, plan).entries())
    if (count > 0) onCorridor(index, `+${count}`);
  for (const item of plan.compensation)
    onCorridor(corridorOf(own, item), `−${percent(item.reactance_share)} X`);
  for (const item of plan.limiters) onCorridor(corridorOf(own, item), "limiter");
  for (const { bus, mvar } of plan.reactive) atBus(bus, `${fixed(mvar)} MVAr`);
  for (const { bus } of plan.storage) atBus(bus, "storage");
  for (const { bus, count, kind } of plan.units) atBus(bus, `+${count} ${kind}`);
  return works;
}

function marksOf(places: Map<number, string[]>[]): Record<number, { label: string }> {
  const labelAt = (key: number): string => {
    const [a, b] = places.map((own) => own.get(key)?.join(" "));
    return a === b ? `both ${a}` : [a && `A ${a}`, b && `B ${b}`].filter(Boolean).join(" · ");
  };
  return Object.fromEntries(
    places.flatMap((own) => [...own.keys()]).map((key) => [key, { label: labelAt(key) }]),
  );
}

function Bands({ scene, works, side }: { scene: Scene; works: Works; side: number }): JSX.Element {
  const lines = scene.lines.filter(({ model }) => works.corridors.has(model.index));
  const buses = scene.buses.filter(({ model }) => works.buses.has(model.bus.id));
  const aside = (strands: number): number =>
    (side === 0 ? -1 : 1) * (GAP + ((strands - 1) * scene.pitch) / 2);
  return (
    <g class={`plan-band side-${side === 0 ? "a" : "b"}`}>
      {lines.map(({ model, arc, strands }) => (
        <path key={model.index} d={pathOf(arc, aside(Math.max(strands.length, 1)))} />
      ))}
      {buses.map(({ model, at: [x, y] }) => (
        <circle key={`bus ${model.bus.id}`} cx={x} cy={y} r={scene.radius + GAP * (side + 1) - 1} />
      ))}
    </g>
  );
}

export function BothPlans({ pair: [a, b] }: { pair: Pair }): JSX.Element {
  const sizeOf = ({ study }: Side): number => study.network.corridors.length;
  const { network } = (sizeOf(a) > sizeOf(b) ? a : b).study;
  const { works, ...marks } = useMemo(() => {
    const works = [a, b].map((side) => worksOf(side, network));
    return {
      works,
      corridorMarks: marksOf(works.map(({ corridors }) => corridors)),
      busMarks: marksOf(works.map(({ buses }) => buses)),
    };
  }, [a.plan, b.plan, network]);
  const missing = [...new Set(works.flatMap((own) => own.missing))];
  return (
    <>
      <Diagram
        title="What each plan builds"
        network={network}
        candidates={false}
        {...marks}
        underlay={(scene) =>
          works.map((own, side) => <Bands key={side} scene={scene} works={own} side={side} />)
        }
      >
        <ul class="legend">
          {LETTERS.map((letter) => (
            <li key={letter}>
              <svg class="plan-key" viewBox="0 0 25 8" aria-hidden="true">
                <path class={`plan-band side-${letter.toLowerCase()}`} d="M0 4h25" />
              </svg>
              Plan {letter}
            </li>
          ))}
        </ul>
      </Diagram>
      {missing.length > 0 && (
        <Callout tone="warning">
          The two networks differ, and the one drawn has no place for: {missing.join(", ")}.
        </Callout>
      )}
    </>
  );
}
