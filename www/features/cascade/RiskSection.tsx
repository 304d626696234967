import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { BlackoutBin } from "#engine/types";
import type { Risk } from "../../shared/cascade/useRisk.ts";
import { Button, Table } from "../../shared/components/index.ts";
import { placesIn } from "../../shared/state/places.ts";
import { RiskCard } from "./RiskCard.tsx";
import { binName, ExceedanceChart, Histogram, holds } from "./RiskCharts.tsx";

interface Props {
  /** The first is shown in full; a second joins it on the exceedance curve. */
  risks: { label: string; risk: Risk }[];
  trip: string;
  onTrip(trip: string): void;
}

/** What every trigger does to a plan. Each bar and row replays its cascade. */
export function RiskSection({ risks, trip, onTrip }: Props): JSX.Element {
  const [chosen, choose] = useState<BlackoutBin>();
  const [first, second] = risks.map(({ risk }) => risk.value);
  const curves = useMemo(
    () => risks.flatMap(({ label, risk }) => (risk.value ? [{ label, risk: risk.value }] : [])),
    [first, second],
  );
  const bin = first?.histogram.find((own) => own === chosen);
  const rows = useMemo(
    () => first?.cascades.filter((row) => !bin || holds(bin, row.shed_mw)) ?? [],
    [first, bin],
  );
  const pick = (picked: BlackoutBin): void => {
    choose(picked);
    const worst = first?.cascades.find((row) => holds(picked, row.shed_mw));
    if (worst) onTrip(worst.trip);
  };
  return (
    <>
      {risks.map(({ label, risk }, side) => (
        <RiskCard key={side} title={`${label}, over every trigger`} risk={risk} />
      ))}
      {first && first.worst_mw > 0 && (
        <>
          <div class="columns">
            <Histogram risk={first} picked={bin} onPick={pick} />
            <ExceedanceChart curves={curves} />
          </div>
          <div class="columns rankings">
            <div class="card">
              <Table
                title={bin ? `Cascades: ${binName(bin)}` : "Cascades, worst first"}
                rows={rows}
                columns={[
                  { label: "Trigger", value: (row) => row.trip },
                  { label: "Lost", unit: "MW", decimals: 0, value: (row) => row.shed_mw },
                  { label: "Steps", decimals: 0, value: (row) => row.steps },
                ]}
                onPick={(row) => onTrip(row.trip)}
                placeOf={(row) => placesIn(row.trip)}
                isPicked={(row) => row.trip === trip}
              />
              {bin && (
                <Button kind="quiet" onClick={() => choose(undefined)}>
                  Show all cascades
                </Button>
              )}
            </div>
            <div class="card">
              <Table
                title="Lines that start or spread cascades"
                rows={first.lines}
                placeOf={(line) => placesIn(line.name)}
                columns={[
                  { label: "Line", value: (line) => line.name },
                  { label: "Starts", unit: "MW", decimals: 1, value: (line) => line.starts_mw },
                  { label: "Spreads", unit: "MW", decimals: 1, value: (line) => line.spreads_mw },
                  { label: "Trips", decimals: 0, value: (line) => line.trips },
                ]}
              />
              <p class="note">
                The part of the mean blackout that comes from cascades which the line starts, or in which it
                trips on overload.
              </p>
            </div>
          </div>
        </>
      )}
    </>
  );
}
