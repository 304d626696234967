/** The grid that an analysis looks at: today's, or one with any of the study's plans built on it. */

import type { JSX } from "preact";
import { useLayoutEffect, useMemo } from "preact/hooks";
import type { CheckResult, Snapshot, Study } from "#engine/types";
import { isIntact } from "../../../host/security.ts";
import { NOTICEABLE_MW } from "../diagram/model.ts";
import { sum } from "../format.ts";
import { route, setParams } from "../router.ts";
import { notify } from "../state/notices.ts";
import { builtin, chooseSubject } from "../state/study.ts";
import { useEngine } from "../state/useEngine.ts";
import { checkIn, keptEvidence } from "./evidence.ts";
import { SubjectPicker } from "./SubjectPicker.tsx";
import { intactOnly } from "./states.ts";
import { choiceOf, type Subject, subject, subjectOf, TODAY } from "./subject.ts";

/** A stage's intact state of most demand. */
export function peakOf(check: CheckResult | null | undefined, stage: number): Snapshot | undefined {
  const intact = check?.states.filter((state) => state.stage === stage && isIntact(state)) ?? [];
  const snapshots = intact.flatMap((state) => state.snapshot ?? []);
  return snapshots.toSorted((a, b) => sum(b.demand_mw) - sum(a.demand_mw))[0];
}

/** The set points of a check at the last stage's peak. DC physics sets no voltages, so the units keep their own. */
export function setPointsOf(
  { physics, operation, network }: Study,
  check: CheckResult | null | undefined,
): Snapshot | undefined {
  const peak = peakOf(check, Math.max(operation.stages.length - 1, 0));
  if (!peak || physics === "ac") return peak;
  const held = new Map(
    network.units.filter((unit) => unit.in_service).map((unit) => [unit.bus, unit.v_set_pu]),
  );
  return { ...peak, vm_pu: network.buses.map((bus) => held.get(bus.id) ?? bus.vm_pu) };
}

export interface ShownSubject extends Subject {
  /** The field that picks the plan, and says what it stands on. A view must show it. */
  picker: JSX.Element;
}

/** The plan that the user has chosen, which follows from one view to the next. `?plan=` in the address chooses one. */
export function useChosenPlan(): ShownSubject {
  const { params } = route.value;
  // The plan may be one of a built-in that the same address is still opening.
  const asked = params.has("case") && params.get("case") !== builtin.value ? null : params.get("plan");
  const named = choiceOf(asked);
  useLayoutEffect(() => {
    if (asked === null) return;
    if (named) chooseSubject({ ref: named.ref });
    else notify("The plan that the address names is not among this study's.");
    setParams({ plan: null });
  }, [asked]);
  const chosen = named ? subjectOf(named) : subject.value;
  return { ...chosen, picker: <SubjectPicker subject={chosen} /> };
}

export interface OperatedSubject extends ShownSubject {
  /** Its checked dispatch at the peak. Today's grid has none, nor has a plan that cannot serve the demand. */
  setPoints: Snapshot | undefined;
  /** While true, the set points and any sizes that a check chooses are still to come. */
  pending: boolean;
}

/** Whether a check would choose reactive sources or limiters, which the outages bear on. */
function leavesSizes({ physics, equipment, criteria, plan }: Study): boolean {
  const reactive = physics === "ac" && equipment.reactive !== null && plan.reactive.length === 0;
  const capped = criteria.max_fault_current_pu !== null;
  return reactive || (capped && equipment.limiters !== null && plan.limiters.length === 0);
}

/** Whether the intact dispatch must be ready for the outages, as it must where redispatch is limited. */
function bindsDispatch({ criteria }: Study): boolean {
  return criteria.redispatch !== null || criteria.rules === "utility";
}

/** The chosen plan as it is operated: with the sizes and the dispatch of its check. */
export function useSubject(): OperatedSubject {
  const chosen = useChosenPlan();
  const isToday = chosen.ref === TODAY.ref;
  const kept = isToday ? { pending: false } : keptEvidence(chosen);
  const asked = useMemo(
    () =>
      leavesSizes(chosen.study) || bindsDispatch(chosen.study) ? chosen.study : intactOnly(chosen.study),
    [chosen.study],
  );
  const fresh = useEngine("check", isToday || kept.pending || kept.value ? null : { study: asked });
  const check = checkIn(kept.value) ?? (fresh.pending ? undefined : fresh.value);
  const operated = useMemo(() => {
    const peak = setPointsOf(chosen.study, check);
    return {
      study: check ? { ...chosen.study, plan: check.plan } : chosen.study,
      setPoints: peak && sum(peak.shed_mw) <= NOTICEABLE_MW ? peak : undefined,
    };
  }, [chosen.study, check]);
  return { ...chosen, ...operated, pending: kept.pending || fresh.pending };
}
