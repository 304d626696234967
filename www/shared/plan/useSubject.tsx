/** The grid that an analysis looks at: today's, or one with a plan built on it. */

import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { CheckResult, Snapshot, Study } from "#engine/types";
import { buildsNothing } from "../../../host/format.ts";
import { ChoiceField, type Option } from "../components/index.ts";
import { sum } from "../format.ts";
import { isCurrent, NO_PLAN, planned, study } from "../state/study.ts";

type Source = "found" | "own" | "none";

/** Shared, so that the choice follows the user from one analysis to the next. */
const preferred = signal<Source>("found");

export interface Subject {
  /** The open study, with the chosen plan as its own. */
  study: Study;
  /** The set points at which a search's plan was checked. */
  setPoints: Snapshot | undefined;
  /** The field that picks the plan. Null while there is nothing to pick from. */
  picker: JSX.Element | null;
}

/** A stage's intact state of most demand. */
export function peakOf(check: CheckResult | null, stage: number): Snapshot | undefined {
  const intact = check?.states.filter((state) => state.stage === stage && state.outage === null) ?? [];
  const snapshots = intact.flatMap((state) => state.snapshot ?? []);
  return snapshots.toSorted((a, b) => sum(b.demand_mw) - sum(a.demand_mw))[0];
}

/** The set points of an AC check at the last stage's peak. */
export function setPointsOf({ physics, operation }: Study, check: CheckResult | null): Snapshot | undefined {
  return physics === "ac" ? peakOf(check, Math.max(operation.stages.length - 1, 0)) : undefined;
}

export function useSubject(): Subject {
  const open = study.value;
  const found = isCurrent.value && planned.value?.result.plan ? planned.value.result : null;
  const options: Option<Source>[] = [{ value: "none", label: "Today's" }];
  if (!buildsNothing(open.plan)) options.push({ value: "own", label: "Your plan" });
  if (found) options.push({ value: "found", label: "Plan found" });
  const source = (options.find(({ value }) => value === preferred.value) ?? options.at(-1))?.value ?? "none";
  const plan = { none: NO_PLAN, own: open.plan, found: found?.plan ?? NO_PLAN }[source];
  const choose = (value: Source): void => {
    preferred.value = value;
  };
  return {
    study: useMemo(() => ({ ...open, plan }), [open, plan]),
    setPoints: source === "found" ? setPointsOf(open, found?.check ?? null) : undefined,
    picker:
      options.length > 1 ? (
        <ChoiceField label="Grid" options={options} value={source} onChange={choose} />
      ) : null,
  };
}
