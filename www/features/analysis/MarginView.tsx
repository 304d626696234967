import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Callout, CheckField, Term } from "../../shared/components/index.ts";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import type { BusMark } from "../../shared/diagram/types.ts";
import { useSubject } from "../../shared/plan/useSubject.tsx";
import { useEngine } from "../../shared/state/useEngine.ts";
import { Analysis } from "./Analysis.tsx";
import { IndexChart, PvCurve } from "./MarginCharts.tsx";

export default function MarginView(): JSX.Element {
  const subject = useSubject();
  const { study, setPoints } = subject;
  const [qLimits, setQLimits] = useState(false);
  const answer = useEngine(
    "margin",
    subject.pending ? null : { study, q_limits: qLimits, set_points: setPoints },
  );
  const margin = answer.value;
  const busMarks = useMemo(() => {
    const mark = (rank: number): BusMark =>
      rank === 0 ? { look: "alarm", label: "weakest" } : { look: "highlighted", label: "weak" };
    return Object.fromEntries(margin?.weakest.map((id, rank) => [id, mark(rank)]) ?? []);
  }, [margin]);

  const settings = (
    <CheckField label="Hold units within their reactive limits" value={qLimits} onChange={setQLimits} />
  );
  const explanation = (
    <>
      All demand and generation grow together, under <Term name="ac">AC physics</Term>, until the{" "}
      <Term name="loading-margin">margin</Term> runs out. Ratings and voltage limits play no part. The weakest
      buses are those whose voltage is then lowest.{" "}
      {setPoints ? "It starts from the plan's own dispatch." : "It starts from the units' stored outputs."}
    </>
  );
  return (
    <Analysis
      name="Voltage stability"
      answer={answer}
      subject={subject}
      settings={settings}
      explanation={explanation}
    >
      {margin?.status === "diverged" && (
        <Callout>
          There is no state to measure a margin from. Find a plan, or build one by hand, and come back.
        </Callout>
      )}
      {margin && margin.status !== "diverged" && (
        <div class="columns">
          <PvCurve margin={margin} />
          <IndexChart margin={margin} limit={study.criteria.max_l_index} />
        </div>
      )}
      <Diagram
        title="The weakest buses"
        network={study.network}
        voltageRange={study.criteria.voltage_pu}
        plan={study.plan}
        snapshot={margin?.snapshot}
        busMarks={busMarks}
        candidates={false}
      />
    </Analysis>
  );
}
