import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { FaultChart } from "../../shared/charts/FaultChart.tsx";
import { NO_PLAN, type Planned } from "../../shared/state/study.ts";
import { useEngine } from "../../shared/state/useEngine.ts";

export default function FaultPanel({ study, result }: Planned): JSX.Element {
  const built = useMemo(() => ({ ...study, plan: result.plan ?? NO_PLAN }), [study, result]);
  const { value, pending } = useEngine("fault", { study: built });
  return (
    <div aria-busy={pending}>
      {value && <FaultChart fault={value} cap={study.criteria.max_fault_current_pu} />}
    </div>
  );
}
