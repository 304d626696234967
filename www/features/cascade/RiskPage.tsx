import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { RiskResult, Study } from "#engine/types";
import { Theatre, useCascades } from "../../shared/cascade/Theatre.tsx";
import type { Outcome } from "../../shared/runs/record.ts";
import { RiskSection } from "./RiskSection.tsx";

/** A risk as the history keeps it. Each of its cascades replays on the run's own inputs. */
export default function RiskPage({ study, outcome }: { study: Study; outcome: Outcome }): JSX.Element {
  const value = outcome.result as RiskResult;
  const [trip, setTrip] = useState(value.cascades[0]?.trip ?? "");
  const replay = useCascades(
    study,
    [{ label: `The cascade from losing ${trip}`, plan: study.plan }],
    trip || null,
  );
  const risk = { study, value, error: undefined, pending: false, measure: null, job: null, keep: null };
  return (
    <div class="stack" aria-busy={replay.pending}>
      {replay.value && <Theatre study={study} performances={replay.value} trip={trip} autoplay={false} />}
      <RiskSection risks={[{ label: "The plan", risk }]} trip={trip} onTrip={setTrip} />
    </div>
  );
}
