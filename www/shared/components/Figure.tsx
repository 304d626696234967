import type * as PlotModule from "@observablehq/plot";
import { signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { notifyFailure } from "../state/notices.ts";
import { FigureFrame } from "./FigureFrame.tsx";
import type { TableData } from "./tableData.ts";
import { useSize } from "./useSize.ts";

export type Plot = typeof PlotModule;

/** Colours that stay apart in both themes and with any colour vision. */
export const SERIES: string[] = [1, 2, 3, 4, 5, 6].map((index) => `var(--series-${index})`);

export function seriesColour(index: number): string {
  return SERIES[index % SERIES.length] ?? "currentColor";
}

/** Charts waiting to be drawn. Each gets a task of its own, so that many at once do not freeze the page. */
const waiting = new Set<() => void>();

function drawNext(): void {
  const [draw] = waiting;
  if (!draw) return;
  waiting.delete(draw);
  if (waiting.size > 0) setTimeout(drawNext);
  draw();
}

/** Returns a function that withdraws the chart. */
function drawSoon(draw: () => void): () => void {
  if (waiting.size === 0) setTimeout(drawNext);
  waiting.add(draw);
  return () => waiting.delete(draw);
}

const library = signal<Plot | null>(null);

/** Fetches the chart library, which the first diagram does without. */
export async function loadPlot(): Promise<void> {
  const Plot = await import("@observablehq/plot");
  if (library.value) return;
  // A first chart would compile most of the library in one long task. These share that work out.
  const point = [[1, 1]];
  for (const part of [
    () => Plot.frame(),
    () => Plot.axisX([1]),
    () => Plot.line(point),
    () => Plot.dot(point),
  ])
    drawSoon(() => void Plot.plot({ axis: null, marks: [part()] }));
  library.value = Plot;
}

interface FigureProps<Datum> {
  title: string;
  /** The chart's options. Take `Plot` from the argument: importing it would make the view wait for it. */
  plot(Plot: Plot, width: number): PlotModule.PlotOptions;
  /** The figures behind the chart; see `tableOf`. */
  table(): TableData;
  height?: number;
  legend?: { label: string; colour: string }[];
  /** A click on the datum that a mark with `tip` or a pointer transform has under the pointer. */
  onPick?(datum: Datum): void;
  controls?: ComponentChildren;
  /** A line or two on how to read the chart. */
  children?: ComponentChildren;
}

/** A chart by Observable Plot, as wide as its card. It is drawn again whenever `plot` changes. */
export function Figure<Datum>(props: FigureProps<Datum>): JSX.Element {
  const { title, plot, table, height = 260, legend, onPick, controls, children } = props;
  const holder = useRef<HTMLDivElement>(null);
  const [width] = useSize(holder);
  const [drawn, setDrawn] = useState(false);
  const Plot = library.value;

  useEffect(() => {
    if (!Plot) loadPlot().catch(notifyFailure);
    if (!Plot || width === 0) return;
    const margins = { marginLeft: 52, marginRight: 20, marginTop: 28, marginBottom: 40 };
    return drawSoon(() => {
      const chart = Plot.plot({ width, height, ...margins, ...plot(Plot, width) });
      chart.setAttribute("aria-hidden", "true");
      holder.current?.replaceChildren(chart);
      setDrawn(true);
    });
  }, [Plot, plot, width, height]);

  // Plot pins its tip as the pointer goes down, or lets it go, so the datum is read before that.
  const pick = (): void => {
    const datum = (holder.current?.firstElementChild as { value?: Datum | null } | null)?.value;
    if (datum != null) onPick?.(datum);
  };
  const picture = (): SVGSVGElement | null =>
    holder.current?.querySelector(":scope > svg, figure > svg:last-of-type") ?? null;
  return (
    <FigureFrame title={title} controls={controls} tables={() => [table()]} picture={picture}>
      <div
        ref={holder}
        class={onPick ? "chart pickable" : "chart"}
        style={{ minHeight: `${height}px` }}
        role="img"
        aria-label={`Chart: ${title}`}
        data-loading={drawn || (Plot && width === 0) ? undefined : ""}
        onPointerDownCapture={pick}
      />
      {legend && (
        <ul class="legend">
          {legend.map(({ label, colour }) => (
            <li key={label}>
              <span class="swatch" style={{ background: colour }} />
              {label}
            </li>
          ))}
        </ul>
      )}
      {children && <p class="note">{children}</p>}
    </FigureFrame>
  );
}
