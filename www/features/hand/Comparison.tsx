import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { CheckResult, PlanResult, Study } from "#engine/types";
import { Button, Callout } from "../../shared/components/index.ts";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import { wholeCost } from "../../shared/format.ts";
import { costTheSame, shareNote } from "../../shared/plan/costs.ts";
import { nearestState } from "../../shared/plan/states.ts";

/** How a plan made by hand stands against the solver's. */
export function gapSentence(own: CheckResult, result: PlanResult, study: Study): string {
  if (!result.cost) return result.summary;
  const best = result.cost.total;
  const rival = `${result.status === "optimal" ? "the cheapest possible" : "the best that the solver found"}, at ${wholeCost(best, study)}`;
  if (own.status !== "feasible") return `Your plan does not pass yet. Beside it is ${rival}.`;
  const gap = own.cost.total - best;
  if (costTheSame(result.cost, own.cost)) return `Your plan matches ${rival}.`;
  const share = shareNote(gap, best);
  return `Your plan costs ${wholeCost(Math.abs(gap), study)}${share} ${gap > 0 ? "more" : "less"} than ${rival}.`;
}

interface Props {
  study: Study;
  own: CheckResult;
  result: PlanResult;
  onAdopt(): void;
}

function Side({ name, study, check }: { name: string; study: Study; check: CheckResult }): JSX.Element {
  const title = `${name}: ${wholeCost(check.cost.total, study)}${check.status === "feasible" ? "" : ", fails"}`;
  const snapshot = nearestState(check, null)?.snapshot;
  return (
    <Diagram
      small
      candidates={false}
      title={title}
      network={study.network}
      plan={check.plan}
      snapshot={snapshot}
    />
  );
}

export function Comparison({ study, own, result, onAdopt }: Props): JSX.Element {
  const whole = useRef<HTMLElement>(null);
  useEffect(() => whole.current?.scrollIntoView({ block: "nearest" }), []);
  return (
    <section ref={whole} class="stack" aria-label="Your plan beside the solver's">
      <Callout>
        <p role="status">
          <strong>{gapSentence(own, result, study)}</strong>
        </p>
        {result.plan && <Button onClick={onAdopt}>Take the solver's plan</Button>}
      </Callout>
      {result.plan && result.check && (
        <div class="columns">
          <Side name="Your plan" study={study} check={own} />
          <Side name="The solver's plan" study={study} check={result.check} />
        </div>
      )}
    </section>
  );
}
