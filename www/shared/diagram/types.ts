import type { Network, Plan, Snapshot } from "#engine/types";

export type Point = [x: number, y: number];

export interface CorridorMark {
  /** `flashing`: about to trip. `opened`: lost. `highlighted`: look here. `faded`: of no concern. */
  look?: "flashing" | "opened" | "highlighted" | "faded";
  /** Shown in place of the loading. */
  label?: string;
  /** Leaves out of the label what is built or out. */
  terse?: boolean;
}

export interface BusMark {
  look?: "flashing" | "dark" | "highlighted" | "alarm";
  /** Buses with the same number share a colour. */
  island?: number;
  /** A step of a scale of colour, from 0 for the lowest to 4. The drawing's `shades` names each. */
  shade?: number;
  /** Shown beside the bus, ahead of everything else. */
  label?: string;
}

export interface Shade {
  shade: number;
  name: string;
}

/** What is drawn. Corridors are named by their index in the network, buses by the user's number. */
export interface Drawing {
  network: Network;
  /** The study's own limits on voltage, in place of each bus's. */
  voltageRange?: [number, number] | null | undefined;
  snapshot?: Snapshot | null | undefined;
  plan?: Plan | null | undefined;
  /** Leaves out what the plan builds after this stage. */
  stage?: number | undefined;
  /** Whether empty corridors that may be built on are drawn, dashed. True by default. */
  candidates?: boolean | undefined;
  /** By default voltages are shown unless they are all 1 p.u., as under DC physics. */
  voltages?: boolean | undefined;
  corridorMarks?: Record<number, CorridorMark> | undefined;
  busMarks?: Record<number, BusMark> | undefined;
  /** The legend of the buses' shades. Lines then show their voltage by weight alone. */
  shades?: Shade[] | undefined;
}

/** Positions are in the network's own coordinates. */
export interface Handlers {
  onBusClick?: ((bus: number) => void) | undefined;
  onCorridorClick?: ((corridor: number) => void) | undefined;
  /** A right click, a shift click, or the Delete key. */
  onCorridorRemove?: ((corridor: number) => void) | undefined;
  /** Called once, as the bus is dropped. */
  onBusMove?: ((bus: number, position: Point) => void) | undefined;
  onBackgroundClick?: ((position: Point) => void) | undefined;
}
