import type { JSX } from "preact";
import { written } from "./geometry.ts";
import { GLYPH_WIDTH, type Label, ROW_HEIGHT, RUN_GAP, rowWidth, runWidth } from "./labels.ts";
import type { Glyph, Run } from "./wording.ts";

/** Line drawings on a 12 by 12 square. */
export const GLYPHS: Record<Glyph, string> = {
  thermal: "M6 .7a5.3 5.3 0 1 0 .01 0M3 6q1.5-3.2 3 0t3 0",
  wind: "M6 12V5M6 5V.3M6 5l4.3 2.4M6 5L1.7 7.4",
  storage: "M.8 3h9v6h-9zM11.4 5v2M3.3 5v2M5.8 5v2",
  converter: "M1 1h10v10H1zM1 11L11 1",
  reactive: "M6 .3v4M1.5 4.3h9M1.5 7.7h9M6 7.7v4",
  demand: "M6 .8v5M2.5 5.8h7L6 11z",
  compensation: "M.3 6h4M4.3 1.5v9M7.7 1.5v9M7.7 6h4",
  limiter: "M0 8h1.5V6a1.5 2.5 0 0 1 3 0v2V6a1.5 2.5 0 0 1 3 0v2V6a1.5 2.5 0 0 1 3 0v2H12",
};

function Row({ runs, x, y }: { runs: Run[]; x: number; y: number }): JSX.Element {
  let next = x;
  const drawn = runs.map((run) => {
    const left = next;
    next += runWidth(run) + RUN_GAP;
    return (
      <g key={left} class={`tone-${run.tone}`}>
        {run.glyph && <path class="glyph" d={GLYPHS[run.glyph]} transform={`translate(${left} ${y - 6})`} />}
        {run.text && (
          <text x={left + (runWidth(run) + (run.glyph ? GLYPH_WIDTH : 0)) / 2} y={y + 4}>
            {run.text}
          </text>
        )}
      </g>
    );
  });
  return <>{drawn}</>;
}

export function LabelLayer({ labels }: { labels: Label[] }): JSX.Element {
  return (
    <g class="labels">
      {labels.map(({ key, corridor, rows, box, align }) => (
        <g
          key={key}
          class="label"
          data-corridor={corridor?.index}
          transform={`translate(${written([box.x, box.y])})`}
        >
          {corridor && (
            <rect
              class={`pill band-${corridor.band}`}
              width={box.width}
              height={box.height}
              rx={box.height / 2}
            />
          )}
          {rows.map((runs, index) => (
            <Row
              key={index}
              runs={runs}
              x={align * (box.width - rowWidth(runs))}
              y={corridor ? box.height / 2 : (index + 0.5) * ROW_HEIGHT}
            />
          ))}
        </g>
      ))}
    </g>
  );
}
