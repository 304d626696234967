import type { JSX } from "preact";
import type { FrontierResult } from "#engine/types";
import { Card, SliderField, Term } from "../../shared/components/index.ts";
import { percent, sum } from "../../shared/format.ts";
import { useScope } from "../../shared/state/request.ts";
import { compromiseOf, weightsOf } from "./compromise.ts";

/** Moving a weight picks the plan that is then the best compromise. */
export function Weights({ result, onMove }: { result: FrontierResult; onMove(): void }): JSX.Element {
  const scope = useScope();
  const weights = weightsOf(scope.study, result);
  const total = sum(weights);
  const best = compromiseOf(result, weights);
  const set = (objective: number, weight: number): void => {
    scope.set({ "frontier.weights": weights.with(objective, weight) });
    onMove();
  };
  return (
    <Card title="What matters most">
      <div class="fields">
        {result.objectives.map(({ name }, objective) => (
          <SliderField
            key={name}
            label={name}
            max={Math.max(1, ...weights)}
            step={0.05}
            value={weights[objective] ?? 0}
            onChange={(weight) => set(objective, weight)}
            shown={percent(total > 0 ? (weights[objective] ?? 0) / total : 0)}
          />
        ))}
        <p class="note" aria-live="polite">
          {best === null ? (
            "Give some objective a weight."
          ) : (
            <>
              Plan {best + 1} is the best <Term name="compromise">compromise</Term> for these weights.
            </>
          )}
        </p>
      </div>
    </Card>
  );
}
