/** What the replay draws under the network: a land at night, which breaks up and whose lights go out. */

import type { JSX } from "preact";
import { useId, useMemo } from "preact/hooks";
import type { CascadeFrame, Network } from "#engine/types";
import { written } from "../diagram/geometry.ts";
import type { PlacedBus, Scene } from "../diagram/scene.ts";
import type { Point } from "../diagram/types.ts";
import { continentOf, isOn, outlineOf, parcelOf, spacingOf } from "./parcels.ts";

/** Beyond this many buses, the land would be slow to draw and its lights would blur into one. */
const MOST_PARCELS = 300;
/** How far the land reaches beyond the outermost buses, in their radii. */
const SHORE = 2.75;
const ISLAND_COLOURS = 8;
/** A town's lights go out in this many groups. */
const DISTRICTS = 8;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const GLOW = [0.7, 0.34, 0.13, 0.04, 0];
/** Wide enough to stay behind the picture while it is dragged. */
const SEA = 20_000;

/** Between 0 and 1, with no pattern to the eye, and the same on every draw. */
function scatter(seed: number): number {
  return Math.abs(Math.sin(seed * 12.9898) * 43758.5453) % 1;
}

interface TownProps {
  bus: PlacedBus & { parcel: Point[] };
  /** The radii of the bus's disc and of the town. */
  inner: number;
  outer: number;
  glow: string;
}

/** A bus's demand as lights, of which as many burn as it still serves. */
function Town({ bus: { model, at, parcel }, inner, outer, glow }: TownProps): JSX.Element {
  const served = model.dark ? 0 : 1 - model.shed / model.demand;
  const lights = Math.ceil((outer ** 2 - inner ** 2) / 22 / DISTRICTS);
  const light = (index: number): string => {
    const seed = model.bus.id * 0.37 + index;
    const [angle, out] = [index * GOLDEN_ANGLE + scatter(-seed), scatter(seed) ** 1.5];
    const radius = inner + 2 + (outer - inner) * out;
    const point: Point = [at[0] + radius * Math.cos(angle), at[1] + radius * Math.sin(angle)];
    return isOn(parcel, point) ? `M${written(point)}h0` : "";
  };
  return (
    <g class="town">
      <circle
        cx={at[0]}
        cy={at[1]}
        r={outer * 1.35}
        fill={`url(#${glow})`}
        style={{ opacity: served ** 1.5 }}
      />
      {Array.from({ length: DISTRICTS }, (_, district) => (
        <path
          key={district}
          class={(district + 0.5) / DISTRICTS < served ? "lit" : undefined}
          d={Array.from({ length: lights }, (_, index) => light(district * lights + index)).join("")}
          stroke-width={1 + (district % 3) * 0.45}
          style={{ transitionDelay: `${0.2 + scatter(model.bus.id + district / DISTRICTS)}s` }}
        />
      ))}
    </g>
  );
}

function colourOf(island: number | null): string {
  return island === null ? "var(--unlit)" : `var(--land-${island % ISLAND_COLOURS})`;
}

interface Props {
  scene: Scene;
  network: Network;
  frame: CascadeFrame;
}

function Ground({ scene, network, frame }: Props): JSX.Element {
  const [glow, shore] = [useId(), useId()];
  const islandOf = new Map(network.buses.map((bus, index) => [bus.id, frame.island[index]]));
  const drawn = scene.buses.length > MOST_PARCELS ? [] : scene.buses;
  const sites = drawn.map((bus) => ({ ...bus, island: islandOf.get(bus.model.bus.id) ?? null }));
  const spacing = Math.min(Math.max(spacingOf(sites), scene.radius * 4), scene.radius * 11);
  const continent = continentOf(sites, scene.radius * SHORE);
  const parcels = sites.map((site) => ({ ...site, parcel: parcelOf(site, sites, continent) }));
  const outline = (some: typeof parcels): string => some.map(({ parcel }) => outlineOf(parcel)).join("");
  const coastOf = (island: number | null): string => outline(parcels.filter((own) => own.island === island));
  const largest = frame.snapshot.demand_mw.reduce((most, mw) => Math.max(most, mw), 0);
  return (
    <g class="land">
      <radialGradient id={glow}>
        {GLOW.map((opacity, index) => (
          <stop
            key={opacity}
            offset={index / (GLOW.length - 1)}
            stop-color="#ffb648"
            stop-opacity={opacity}
          />
        ))}
      </radialGradient>
      <clipPath id={shore}>
        <path d={outlineOf(continent)} />
      </clipPath>
      <rect class="sea" x={-SEA / 2} y={-SEA / 2} width={SEA} height={SEA} />
      {[...new Set(sites.map(({ island }) => island))].map((island) => (
        <path key={island} class="coast" d={coastOf(island)} style={{ stroke: colourOf(island) }} />
      ))}
      {/* This hides each parcel's inland borders, and leaves the outer half of the coast. */}
      <path class="ground" d={outline(parcels)} />
      {parcels.map(({ model, island, parcel }) => (
        <path key={model.bus.id} class="parcel" d={outlineOf(parcel)} style={{ fill: colourOf(island) }} />
      ))}
      <g clip-path={`url(#${shore})`}>
        {parcels
          .filter(({ model }) => model.demand > 0)
          .map((bus) => (
            <Town
              key={`town ${bus.model.bus.id}`}
              bus={bus}
              inner={scene.radius}
              outer={scene.radius + spacing * (0.12 + 0.5 * Math.sqrt(bus.model.demand / largest))}
              glow={glow}
            />
          ))}
      </g>
    </g>
  );
}

/** The diagram redraws as the pointer moves, and the land need not. */
export function Land({ scene, network, frame }: Props): JSX.Element {
  return useMemo(() => <Ground scene={scene} network={network} frame={frame} />, [scene, network, frame]);
}
