import type { JSX } from "preact";
import { percent } from "../format.ts";
import { EQUIPMENT_NAMES } from "./describe.ts";
import { GLYPHS } from "./LabelLayer.tsx";
import { HEAVY_LOADING, type LineModel, type Model } from "./model.ts";
import type { Glyph } from "./wording.ts";

const STROKES: [look: string, name: string, shown: (line: LineModel) => boolean][] = [
  ["normal", "Circuit", (line) => line.existing > 0],
  ["heavy", `Loaded over ${percent(HEAVY_LOADING)}`, (line) => line.band === "heavy"],
  ["over", "Overloaded", (line) => line.band === "over"],
  ["new", "New circuit", (line) => line.added > 0],
  ["lost", "Out", (line) => line.lost > 0],
  ["candidate", "Candidate", (line) => line.existing + line.added === 0],
];

const GLYPH_NAMES: Record<Glyph, string> = {
  ...EQUIPMENT_NAMES,
  demand: "Demand",
  compensation: "Series compensation",
  limiter: "Fault current limiter",
};

/** Explains the strokes and glyphs that are on the diagram, and no others. */
export function Legend({ model, glyphs }: { model: Model; glyphs: Set<Glyph> }): JSX.Element {
  return (
    <ul class="legend" aria-label="Legend">
      {STROKES.filter(([, , shown]) => model.lines.some(shown)).map(([look, name]) => (
        <li key={look}>
          <svg class="overview" width="20" height="12" aria-hidden="true">
            <path class={`lines ${look}`} d="M1 6h18" />
          </svg>
          {name}
        </li>
      ))}
      {!glyphs.has("thermal") && model.buses.some(({ sources }) => sources.length > 0) && (
        <li>
          <svg class="overview" width="12" height="12" aria-hidden="true">
            <path class="bus generating" d="M6 6h0" stroke-width="11" />
          </svg>
          Generating bus
        </li>
      )}
      {!glyphs.has("demand") && model.buses.some(({ voltage }) => voltage !== null) && (
        <li>Voltages in p.u.</li>
      )}
      {[...glyphs].sort().map((glyph) => (
        <li key={glyph}>
          <svg viewBox="-1 -1 14 14" width="14" height="14" aria-hidden="true">
            <path class="glyph" d={GLYPHS[glyph]} />
          </svg>
          {GLYPH_NAMES[glyph]}
        </li>
      ))}
    </ul>
  );
}
