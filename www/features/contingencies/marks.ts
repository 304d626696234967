/** One contingency as marks on the diagram. */

import type { ContingencyRow, Study } from "#engine/types";
import { cures, signedMw } from "../../../host/jobs/contingencyTable.ts";
import { newCircuits } from "../../shared/diagram/model.ts";
import type { BusMark, CorridorMark, Drawing } from "../../shared/diagram/types.ts";
import { fixed, percent } from "../../shared/format.ts";
import type { Place } from "../../shared/state/places.ts";

export function marksOf(
  row: ContingencyRow,
  { network, plan }: Study,
): Pick<Drawing, "busMarks" | "corridorMarks"> {
  const busMarks: Record<number, BusMark> = {};
  const corridorMarks: Record<number, CorridorMark> = {};
  const note = (mark: { label?: string } | undefined, text: string): string =>
    mark?.label ? `${mark.label}, ${text}` : text;

  // A row does not say how many circuits go, so a corridor is drawn open only where it has one.
  const added = newCircuits(network, plan);
  for (const index of row.lost_corridors) {
    const isSingle = (network.corridors[index]?.existing ?? 0) + (added[index] ?? 0) <= 1;
    corridorMarks[index] = { look: isSingle ? "opened" : "highlighted", label: isSingle ? "out" : "outage" };
  }
  if (row.monitored !== null && row.loading_after !== null) {
    const loading = `${percent(row.loading_before ?? 0)} → ${percent(row.loading_after)}`;
    corridorMarks[row.monitored] = {
      look: "highlighted",
      label: note(corridorMarks[row.monitored], loading),
    };
  }
  for (const bus of row.lost_buses) busMarks[bus] = { look: "alarm", label: "outage" };
  for (const { bus, mw } of cures(row) ? row.moves : [])
    busMarks[bus] = { look: "highlighted", ...busMarks[bus], label: note(busMarks[bus], signedMw(mw)) };
  if (row.voltage_bus !== null && row.voltage_pu !== null) {
    const label = note(busMarks[row.voltage_bus], `${fixed(row.voltage_pu, 3)} p.u.`);
    busMarks[row.voltage_bus] = { look: "alarm", label };
  }
  return { busMarks, corridorMarks };
}

/** What is lost, and the corridor that feels it most. */
export function placesOf({ lost_corridors, lost_buses, monitored }: ContingencyRow): Place[] {
  const corridors = new Set([...lost_corridors, ...(monitored === null ? [] : [monitored])]);
  return [...lost_buses.map((bus) => ({ bus })), ...[...corridors].map((corridor) => ({ corridor }))];
}
