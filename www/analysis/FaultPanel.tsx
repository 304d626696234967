import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { NO_PLAN, type Planned } from "../state/study.ts";
import { useEngine } from "../state/useEngine.ts";
import { FaultChart } from "./FaultChart.tsx";

export default function FaultPanel({ study, result }: Planned): JSX.Element {
  const built = useMemo(() => ({ ...study, plan: result.plan ?? NO_PLAN }), [study, result]);
  const { value, pending } = useEngine("fault", { study: built });
  return (
    <div aria-busy={pending}>
      {value && <FaultChart fault={value} cap={study.criteria.max_fault_current_pu} />}
    </div>
  );
}
