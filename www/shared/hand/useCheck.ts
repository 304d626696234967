import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { CheckResult, Plan, Study } from "#engine/types";
import { hasContingencies } from "../../../host/security.ts";
import { intactOnly } from "../plan/states.ts";
import { pool } from "../state/engine.ts";
import { useAnswer, useEngine } from "../state/useEngine.ts";

export interface LiveCheck {
  /** The full check of this very plan, once it is in. */
  verdict: CheckResult | undefined;
  /** The same, or that of the plan before until the wait is long enough to notice. Words then do not flicker. */
  steady: CheckResult | undefined;
  /** The best there is to draw meanwhile. */
  latest: CheckResult | undefined;
  /** Whether `latest` is still of the plan before, and has been for long enough to notice. */
  behind: boolean;
  error: string | undefined;
}

/** Up to this many corridors times buses, all outages are checked about as fast as the eye follows. */
const CHECKED_AT_ONCE = 200;

/** An answer that comes sooner than this is drawn together with its edit, in one redraw. */
const NOTICED_MS = 80;

function useIsLate(pending: boolean): boolean {
  const [late, setLate] = useState(false);
  useLayoutEffect(() => {
    if (!pending) return setLate(false);
    const timer = setTimeout(() => setLate(true), NOTICED_MS);
    return () => clearTimeout(timer);
  }, [pending]);
  return pending && late;
}

/** Checks a plan as it changes. The intact grid goes first, so that the flows need not wait for the outages. */
export function useCheck(study: Study, plan: Plan): LiveCheck {
  const whole = useMemo(() => ({ ...study, plan }), [study, plan]);
  const { network, criteria } = study;
  const slow =
    hasContingencies(criteria) || criteria.max_blackout_mw !== null || criteria.max_mean_blackout_mw !== null;
  const inTwo = slow && network.corridors.length * network.buses.length > CHECKED_AT_ONCE;
  const first = useEngine("check", {
    study: useMemo(() => (inTwo ? intactOnly(whole) : whole), [whole, inTwo]),
  });
  const ready = inTwo && !first.pending && !first.error;
  const second = useAnswer(ready ? (signal) => pool.call("check", { study: whole }, { signal }) : null, [
    whole,
  ]);

  const late = useIsLate(first.pending);
  const last = inTwo ? second : first;
  const verdict = last.pending ? undefined : last.value;
  return {
    verdict,
    steady: verdict ?? (late || inTwo ? undefined : first.value),
    latest: verdict ?? first.value,
    behind: late || !first.value,
    error: first.error ?? second.error,
  };
}
