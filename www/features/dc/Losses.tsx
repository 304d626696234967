import type { JSX } from "preact";
import { useCallback, useMemo } from "preact/hooks";
import type { Network, StateReport } from "#engine/types";
import { corridorName } from "../../../host/format.ts";
import { isIntact } from "../../../host/security.ts";
import { Figure, type Plot, seriesColour, tableOf } from "../../shared/components/index.ts";
import { fixed, percent, sum } from "../../shared/format.ts";
import { placesIn } from "../../shared/state/places.ts";
import type { Planned } from "../../shared/state/study.ts";

const TITLE = "Losses by line";
/** Of more corridors than this, those that lose most are drawn and the table has the rest. */
const MOST_BARS = 12;
const BAR_PIXELS = 24;

function demandOf({ snapshot }: StateReport): number {
  return sum(snapshot?.demand_mw ?? []);
}

function lossesOf(network: Network, state: StateReport | undefined) {
  const losses = network.corridors.map((_, index) => ({
    name: corridorName(network, index),
    flow: Math.abs(state?.snapshot?.flow_mw[index] ?? 0),
    loss: state?.snapshot?.loss_mw[index] ?? 0,
  }));
  return losses.filter(({ loss }) => loss > 0).sort((a, b) => b.loss - a.loss);
}

/** What each corridor consumes, at the highest demand. */
export default function Losses({ study: { network }, result: { check } }: Planned): JSX.Element | null {
  const intact = check?.states.filter(isIntact) ?? [];
  const peak = intact.toSorted((a, b) => demandOf(b) - demandOf(a))[0];
  const losses = useMemo(() => lossesOf(network, peak), [network, peak]);
  const plot = useCallback(
    (Plot: Plot, width: number) => {
      // By rank, since two corridors may share a name.
      const [bars, rank] = [losses.slice(0, MOST_BARS), (_: unknown, index: number): number => index];
      return {
        marginTop: 4,
        marginRight: 44,
        marginLeft: 16 + 8 * Math.max(...bars.map(({ name }) => name.length)),
        x: { label: "Loss (MW)", grid: true, ticks: width / 110 },
        y: { label: null, tickSize: 0, tickFormat: (index: number) => bars[index]?.name },
        marks: [
          Plot.barX(bars, { x: "loss", y: rank, fill: seriesColour(0), inset: 2 }),
          Plot.text(bars, {
            x: "loss",
            y: rank,
            text: ({ loss }) => fixed(loss, 1),
            textAnchor: "start",
            dx: 4,
          }),
        ],
      };
    },
    [losses],
  );
  if (!peak || losses.length === 0) return null;

  const total = sum(losses.map(({ loss }) => loss));
  const table = () =>
    tableOf(
      TITLE,
      losses,
      [
        { label: "Corridor", value: ({ name }) => name },
        { label: "Flow", unit: "MW", decimals: 1, value: ({ flow }) => flow },
        { label: "Loss", unit: "MW", decimals: 2, value: ({ loss }) => loss },
        { label: "Share of all losses", unit: "%", decimals: 1, value: ({ loss }) => (100 * loss) / total },
      ],
      ({ name }) => placesIn(name),
    );
  return (
    <Figure
      title={TITLE}
      plot={plot}
      table={table}
      height={44 + BAR_PIXELS * Math.min(losses.length, MOST_BARS)}
    >
      At the highest demand, {peak.label}, the lines lose {fixed(total, 1)} MW
      {demandOf(peak) > 0 && `: ${percent(total / demandOf(peak), 1)} of demand`}.
      {losses.length > MOST_BARS && " These lose most; the table has them all."}
    </Figure>
  );
}
