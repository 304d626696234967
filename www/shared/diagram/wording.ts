/** What the labels say. Each comes in ever shorter forms, for ever less room. */

import { fixed, percent, significant } from "../format.ts";
import { type Addition, type BusModel, type LineModel, NOTICEABLE_MW, type Source } from "./model.ts";
import type { Scene } from "./scene.ts";

export type Glyph = Source["kind"] | Addition["kind"] | "demand" | "compensation" | "limiter";
export type Tone = "plain" | "muted" | "new" | "heavy" | "over";

/** A glyph, a text or both. */
export interface Run {
  glyph?: Glyph;
  text: string;
  tone: Tone;
}

function megawatts(mw: number): string {
  return `${fixed(mw, Math.abs(mw) < 9.95 && Math.abs(mw) > NOTICEABLE_MW ? 1 : 0)} MW`;
}

/** What must be said of a bus, if anything can be. */
export function urgentRows({ mark, shed, additions }: BusModel): Run[][] {
  const rows: Run[] = additions.map(({ kind, size, unit }) => ({
    glyph: kind,
    text: size > 0 ? `+${significant(size, size < 100 ? 2 : 3)} ${unit}` : "new",
    tone: "new",
  }));
  if (shed > NOTICEABLE_MW) rows.unshift({ text: `${megawatts(shed)} unserved`, tone: "over" });
  if (mark.label) rows.unshift({ text: mark.label, tone: mark.look === "alarm" ? "over" : "plain" });
  return rows.map((run) => [run]);
}

const MOST_NAME_LETTERS = 20;

/** A bus's name, cut short. Empty if it says no more than its number. */
export function nameOf({ bus }: BusModel): string {
  const name = bus.name.replace(/\s+/g, " ").trim();
  if (name.replace(/^bus ?/i, "") === String(bus.id)) return "";
  return name.length > MOST_NAME_LETTERS ? `${name.slice(0, MOST_NAME_LETTERS - 1)}…` : name;
}

export function busForms(bus: BusModel, detail: Scene["detail"]): Run[][][] {
  const powers = bus.sources.map(
    ({ kind, mw }): Run => ({ glyph: kind, text: mw === null ? "" : megawatts(mw), tone: "plain" }),
  );
  if (bus.demand !== 0) powers.push({ glyph: "demand", text: megawatts(bus.demand), tone: "plain" });
  const voltage = (unit: string): Run[] =>
    bus.voltage === null
      ? []
      : [{ text: fixed(bus.voltage, 2) + unit, tone: bus.voltageBroken ? "over" : "muted" }];
  // A filled disc already says that a bus generates, and an arrow beside a voltage would read as its fall.
  const glyphs = powers
    .filter(({ glyph }) => glyph !== "thermal" && (glyph !== "demand" || bus.voltage === null))
    .map((run): Run => ({ ...run, text: "", tone: "muted" }));
  const urgent = urgentRows(bus);
  const terse = urgent
    .flat()
    .map((run) => ({ ...run, text: run.glyph ? "" : run.text.replace(" unserved", "") }));
  const name: Run[] = nameOf(bus) ? [{ text: nameOf(bus), tone: "muted" }] : [];
  const forms = [
    detail === "full" ? [name, ...urgent, ...powers.map((run) => [run]), voltage(" p.u.")] : [],
    detail !== "sparse" && name.length > 0 ? [name, ...urgent, [...glyphs, ...voltage("")]] : [],
    ...(detail === "sparse" ? [] : [[...urgent, [...glyphs, ...voltage("")]], urgent]),
    [[...terse, ...(bus.voltageBroken ? voltage("") : [])]],
  ];
  return forms.map((rows) => rows.filter((row) => row.length > 0)).filter((rows) => rows.length > 0);
}

export function lineForms(line: LineModel, detail: Scene["detail"]): Run[][][] {
  const urgent: Run[] = [];
  if (line.added > 0) urgent.push({ text: `+${line.added}`, tone: "new" });
  if (line.compensation > 0) urgent.push({ glyph: "compensation", text: "", tone: "new" });
  if (line.limiter > 0) urgent.push({ glyph: "limiter", text: "", tone: "new" });
  if (line.lost > 0 && !line.mark.label) {
    urgent.push({ text: line.lost < line.existing + line.added ? `${line.lost} out` : "out", tone: "over" });
  }
  const flow = line.flow === null ? null : megawatts(Math.abs(line.flow));
  const text = line.mark.label ?? (line.loading === null ? flow : percent(line.loading));
  const tone = line.band === "heavy" || line.band === "over" ? line.band : "plain";
  const routine = line.band === "idle" || (line.band === "normal" && detail === "sparse");
  const said = text && line.mark.look !== "faded" && (!routine || line.mark.label);
  const notes = line.mark.terse ? [] : urgent;
  const rows = [said ? [...notes, { text, tone } satisfies Run] : [], notes];
  return rows.filter((row) => row.length > 0).map((row) => [row]);
}
