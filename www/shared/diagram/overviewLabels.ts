/** The few labels of an overview: what is wrong or new, then the largest substations, as a map names cities. */

import { type Box, boxAround, contains, grown, overlaps, pointOn } from "./geometry.ts";
import { type Label, PILL_PADDING, ROW_HEIGHT, sizeOf } from "./labels.ts";
import { type BusModel, type LineModel, NOTICEABLE_MW } from "./model.ts";
import type { Scene } from "./scene.ts";
import { lineForms, nameOf, type Run, urgentRows } from "./wording.ts";

/** Square pixels of the view for each label of a kind, and the space kept around a name. */
const ROOM = 36_000;
const NAME_MARGIN = 26;
/** Candidates that are tried for each label that there is room for. */
const TRIES = 5;

function lineUrgency({ band, added, lost, mark, loading }: LineModel): number {
  const changed = added + lost > 0 || mark.label !== undefined;
  return band === "over" ? 2 + (loading ?? 0) : Number(changed);
}

function busUrgency({ shed, additions, mark }: BusModel): number {
  return Number(shed > NOTICEABLE_MW || additions.length > 0 || Boolean(mark.look && mark.label));
}

export function overviewLabels(scene: Scene, view: Box): Label[] {
  const [labels, most] = [[] as Label[], Math.ceil((view.width * view.height) / ROOM)];
  const isFree = (box: Box, margin: number): boolean => {
    const wanted = grown(box, margin);
    const inside = contains(view, [box.x, box.y]) && contains(view, [box.x + box.width, box.y + box.height]);
    return inside && labels.every((label) => !overlaps(wanted, label.box));
  };

  const lines = scene.lines
    .filter(({ model, arc }) => lineUrgency(model) > 0 && contains(view, pointOn(arc, 0.5)))
    .sort((a, b) => lineUrgency(b.model) - lineUrgency(a.model));
  for (const { model, arc } of lines.slice(0, TRIES * most)) {
    const [rows] = lineForms(model, "sparse");
    if (!rows || labels.length >= most) continue;
    // Above the line, which at this scale may be shorter than its label.
    const [x, y] = pointOn(arc, 0.5);
    const box = boxAround([x, y - ROW_HEIGHT], sizeOf(rows)[0] + 2 * PILL_PADDING, ROW_HEIGHT + 3);
    if (isFree(box, 2))
      labels.push({ key: `corridor ${model.index}`, corridor: model, rows, box, align: 0.5 });
  }

  const buses = scene.buses
    .filter(({ at, drawn }) => drawn && contains(view, at))
    .sort((a, b) => busUrgency(b.model) - busUrgency(a.model) || b.model.weight - a.model.weight);
  const limit = labels.length + most;
  for (const { model, at } of buses.slice(0, TRIES * most)) {
    if (labels.length >= limit) break;
    const margin = busUrgency(model) > 0 ? 2 : NAME_MARGIN;
    // Most have no room, which shows before their words are measured.
    if (!isFree(boxAround([at[0], at[1] - ROW_HEIGHT], 1), margin)) continue;
    const rows: Run[][] = [
      [{ text: nameOf(model) || `Bus ${model.bus.id}`, tone: "plain" }],
      ...urgentRows(model),
    ];
    const [width, height] = sizeOf(rows);
    const box = boxAround([at[0], at[1] - scene.radius - 3 - height / 2], width, height);
    if (isFree(box, margin))
      labels.push({ key: `bus ${model.bus.id}`, corridor: null, rows, box, align: 0.5 });
  }
  return labels;
}
