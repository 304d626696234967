import type { JSX } from "preact";
import { useCallback } from "preact/hooks";
import type { BlackoutBin, Exceedance, RiskResult } from "#engine/types";
import { Figure, type Plot, seriesColour, tableOf } from "../../shared/components/index.ts";
import { counted, fixed, percent, significant } from "../../shared/format.ts";

export function binName({ from_mw, to_mw }: BlackoutBin): string {
  return to_mw === 0 ? "no loss" : `${significant(from_mw)} to ${significant(to_mw)} MW`;
}

export function holds({ from_mw, to_mw }: BlackoutBin, mw: number): boolean {
  return mw <= to_mw && (to_mw === 0 || mw > from_mw);
}

interface HistogramProps {
  risk: RiskResult;
  picked?: BlackoutBin | undefined;
  onPick(bin: BlackoutBin): void;
}

export function Histogram({ risk, picked, onPick }: HistogramProps): JSX.Element {
  const plot = useCallback(
    (Plot: Plot) => {
      // The triggers that lose nothing stand to the left of zero.
      const width = risk.histogram[1]?.to_mw ?? 1;
      const x1 = (bin: BlackoutBin): number => bin.to_mw - width;
      const fill = (bin: BlackoutBin): string => {
        if (bin === picked) return "var(--ink)";
        return bin.to_mw === 0
          ? "var(--line-idle)"
          : bin.from_mw >= risk.threshold_mw
            ? "var(--line-over)"
            : "var(--line-heavy)";
      };
      const filled = risk.histogram.filter((bin) => bin.triggers > 0);
      const title = (bin: BlackoutBin): string => `${counted(bin.triggers, "trigger")}: ${binName(bin)}`;
      return {
        x: {
          label: "Load lost (MW)",
          zero: true,
          tickFormat: (mw: number) => (mw < 0 ? "" : significant(mw)),
        },
        y: {
          label: "Triggers",
          grid: true,
          tickFormat: (count: number) => (Number.isInteger(count) ? fixed(count) : ""),
        },
        marks: [
          Plot.rectY(filled, {
            x1,
            x2: "to_mw",
            y: "triggers",
            fill,
            inset: 1,
            insetBottom: 0,
            ry2: 3,
            title,
            tip: "x",
          }),
          Plot.ruleY([0]),
        ],
      };
    },
    [risk, picked],
  );
  return (
    <Figure
      title="Blackouts by size"
      plot={plot}
      onPick={onPick}
      legend={[
        { label: "No loss", colour: "var(--line-idle)" },
        { label: "Blackout", colour: "var(--line-heavy)" },
        { label: `Above ${significant(risk.threshold_mw)} MW`, colour: "var(--line-over)" },
      ]}
      table={() =>
        tableOf("Blackouts by size", risk.histogram, [
          { label: "Above", unit: "MW", value: (bin) => bin.from_mw },
          { label: "Up to", unit: "MW", value: (bin) => bin.to_mw },
          { label: "Triggers", decimals: 0, value: (bin) => bin.triggers },
        ])
      }
    >
      Click a bar to replay its cascades.
    </Figure>
  );
}

/** `curves` must keep its identity from one render to the next. */
export function ExceedanceChart({ curves }: { curves: { label: string; risk: RiskResult }[] }): JSX.Element {
  const plot = useCallback(
    (Plot: Plot) => ({
      x: { label: "Load lost (MW)", zero: true },
      y: {
        label: "Triggers that lose as much or more",
        grid: true,
        domain: [0, 1],
        tickFormat: (share: number) => percent(share),
      },
      marks: curves.flatMap(({ risk }, index) => {
        const steps = [{ mw: 0, share: 1 }, ...risk.exceedance, { mw: risk.worst_mw, share: 0 }];
        const shape = { x: "mw", y: "share", curve: "step-before" } as const;
        const title = ({ mw, share }: Exceedance): string =>
          `${percent(share, 1)} lose ${fixed(mw)} MW or more`;
        return [
          Plot.areaY(steps, { ...shape, fill: seriesColour(index), fillOpacity: 0.12 }),
          Plot.line(steps, { ...shape, stroke: seriesColour(index), strokeWidth: 2 }),
          Plot.tip(risk.exceedance, Plot.pointer({ x: "mw", y: "share", title })),
        ];
      }),
    }),
    [curves],
  );
  const rows = curves.flatMap(({ label, risk }) => risk.exceedance.map((point) => ({ label, ...point })));
  return (
    <Figure
      title="Exceedance curve"
      plot={plot}
      legend={curves.map(({ label }, index) => ({ label, colour: seriesColour(index) }))}
      table={() =>
        tableOf("Exceedance curve", rows, [
          { label: "Plan", value: (row) => row.label },
          { label: "Load lost", unit: "MW", decimals: 1, value: (row) => row.mw },
          { label: "Triggers", unit: "%", decimals: 1, value: (row) => row.share * 100 },
        ])
      }
    >
      The lower the curve, the more resilient the plan. A long tail is a rare, large blackout.
    </Figure>
  );
}
