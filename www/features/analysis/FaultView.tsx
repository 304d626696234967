import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { FaultChart } from "../../shared/charts/FaultChart.tsx";
import { NumberField, Term } from "../../shared/components/index.ts";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import type { BusMark } from "../../shared/diagram/types.ts";
import { fixed } from "../../shared/format.ts";
import { useSubject } from "../../shared/plan/useSubject.tsx";
import { Scope, useRequest } from "../../shared/state/request.ts";
import { useEngine } from "../../shared/state/useEngine.ts";
import { Analysis } from "./Analysis.tsx";

export default function FaultView(): JSX.Element {
  const subject = useSubject();
  const request = useRequest("fault", subject.study);
  const { study } = request;
  const answer = useEngine("fault", subject.pending ? null : { study });
  const [fault, cap] = [answer.value, study.criteria.max_fault_current_pu];
  const busMarks = useMemo(() => {
    const marks: Record<number, BusMark> = {};
    for (const { id, current_pu } of fault?.buses ?? []) {
      const label = `${fixed(current_pu, 1)} p.u.`;
      marks[id] = cap !== null && current_pu > cap ? { look: "alarm", label } : { label };
    }
    return marks;
  }, [fault, cap]);

  const settings = (
    <NumberField
      label="Fault current cap"
      path="criteria.max_fault_current_pu"
      unit="p.u."
      optional
      placeholder="none"
      hint="Kept in the study, it makes a search keep every bus under it, with limiters if the study offers them."
    />
  );
  const explanation = (
    <>
      The <Term name="fault-current">fault current</Term> of a three-phase short circuit at each bus in turn,
      from 1 p.u. before the fault. Each unit is a source behind its subtransient reactance, and a{" "}
      <Term name="limiter">limiter</Term> adds to its corridor's impedance.
    </>
  );
  return (
    <Scope value={request}>
      <Analysis
        name="Fault current"
        answer={answer}
        subject={subject}
        settings={settings}
        explanation={explanation}
      >
        <Diagram
          title="Fault currents"
          network={study.network}
          plan={study.plan}
          busMarks={busMarks}
          candidates={false}
        />
        {fault?.status === "solved" && <FaultChart fault={fault} cap={cap} />}
      </Analysis>
    </Scope>
  );
}
