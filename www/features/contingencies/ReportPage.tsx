import type { JSX } from "preact";
import type { Study } from "#engine/types";
import type { ContingenciesResult } from "../../../host/jobs/contingencies.ts";
import type { Outcome } from "../../shared/runs/record.ts";
import { Report } from "./Report.tsx";

/** A contingency report as the history keeps it. */
export default function ReportPage({ study, outcome }: { study: Study; outcome: Outcome }): JSX.Element {
  return (
    <div class="stack">
      <Report study={study} result={outcome.result as ContingenciesResult} />
    </div>
  );
}
