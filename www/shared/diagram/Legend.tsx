import type { JSX } from "preact";
import { percent } from "../format.ts";
import { EQUIPMENT_NAMES } from "./describe.ts";
import { GLYPHS } from "./LabelLayer.tsx";
import { HEAVY_LOADING, type LineModel, type Model } from "./model.ts";
import type { Glyph } from "./wording.ts";

const STROKES: [look: string, name: string, shown: (line: LineModel) => boolean][] = [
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

function Stroke({ look, children }: { look: string; children: string }): JSX.Element {
  return (
    <li>
      <svg class="overview" width="20" height="12" aria-hidden="true">
        <path class={`lines ${look}`} d="M1 6h18" />
      </svg>
      {children}
    </li>
  );
}

function Dot({ look, children }: { look: string; children: string }): JSX.Element {
  return (
    <li>
      <svg class="overview" width="12" height="12" aria-hidden="true">
        <path class={`bus ${look}`} d="M6 6h0" stroke-width="11" />
      </svg>
      {children}
    </li>
  );
}

interface Props {
  model: Model;
  glyphs: Set<Glyph>;
  /** How many levels of voltage are drawn in full. */
  levelsDrawn: number;
  isOverview: boolean;
}

/** Explains the strokes and glyphs that are on the diagram, and no others. */
export function Legend({ model, glyphs, levelsDrawn, isOverview }: Props): JSX.Element {
  const { levels, lines, buses, shades } = model;
  const dotsAreShaded = isOverview && shades.length > 0;
  return (
    <ul class={shades.length > 0 ? "legend neutral" : "legend"} aria-label="Legend">
      {shades.map(({ shade, name }) => (
        <Dot key={shade} look={`shade shade-${shade}`}>
          {name}
        </Dot>
      ))}
      {lines.some((line) => line.existing > 0) &&
        levels.map(({ rank, look, name }) => (
          <Stroke key={rank} look={`normal level-${look}`}>
            {rank < levelsDrawn ? name || "Circuit" : `${name} (zoom in)`}
          </Stroke>
        ))}
      {STROKES.filter(([, , shown]) => lines.some(shown)).map(([look, name]) => (
        <Stroke key={look} look={look}>
          {name}
        </Stroke>
      ))}
      {!glyphs.has("thermal") && !dotsAreShaded && buses.some(({ sources }) => sources.length > 0) && (
        <Dot look="generating">Generating bus</Dot>
      )}
      {isOverview && buses.some(({ alarm }) => alarm) && <Dot look="alarm">Bus in trouble</Dot>}
      {!isOverview && !glyphs.has("demand") && buses.some(({ voltage }) => voltage !== null) && (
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
