/** What a diagram of flows cannot show of a student's plan: its worst cascade, its fault currents, its day. */

import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { CheckResult, Plan, Study } from "#engine/types";
import { Theatre, useCascades } from "../../shared/cascade/Theatre.tsx";
import { useRisk } from "../../shared/cascade/useRisk.ts";
import { DayDispatch } from "../../shared/charts/DayDispatch.tsx";
import { FaultChart } from "../../shared/charts/FaultChart.tsx";
import { useEngine } from "../../shared/state/useEngine.ts";

interface Props {
  study: Study;
  plan: Plan;
}

function WorstCascade({ study, plan }: Props): JSX.Element | null {
  const risk = useRisk(study, plan);
  const trip = risk.value?.cascades.find(({ shed_mw }) => shed_mw > 0)?.trip ?? null;
  const replay = useCascades(study, [{ label: `The worst cascade, from losing ${trip}`, plan }], trip);
  if (trip === null || !replay.value) return null;
  return <Theatre study={study} performances={replay.value} trip={trip} autoplay={false} />;
}

function FaultCurrents({ study, plan }: Props): JSX.Element | null {
  const { value } = useEngine("fault", { study: useMemo(() => ({ ...study, plan }), [study, plan]) });
  return value ? <FaultChart fault={value} cap={study.criteria.max_fault_current_pu} /> : null;
}

export function Evidence({ check, ...props }: Props & { check: CheckResult | undefined }): JSX.Element {
  const { criteria, operation } = props.study;
  const hasDay = operation.days.some(({ periods }) => periods.length > 1);
  return (
    <>
      {(criteria.max_blackout_mw ?? criteria.max_mean_blackout_mw) !== null && <WorstCascade {...props} />}
      {criteria.max_fault_current_pu !== null && <FaultCurrents {...props} />}
      {hasDay && check && <DayDispatch study={props.study} check={check} />}
    </>
  );
}
