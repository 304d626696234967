import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { CascadeResult } from "#engine/types";
import { Stats } from "../components/index.ts";
import { fixed, percent, sum } from "../format.ts";
import { servedShare, stepAt, stepsUpTo } from "./steps.ts";
import { allowsMotion } from "./usePlayback.ts";

/** About as long as the lights take to go out. */
const COUNT_MS = 1300;

/** A figure that counts its way to each new value. */
function Counter({ value }: { value: number }): JSX.Element {
  const [shown, show] = useState(value);
  useEffect(() => {
    if (!allowsMotion()) return show(value);
    const started = performance.now();
    let request = requestAnimationFrame(function count() {
      const left = Math.max(1 - (performance.now() - started) / COUNT_MS, 0);
      show(value + (shown - value) * left ** 3);
      if (left > 0) request = requestAnimationFrame(count);
    });
    return () => cancelAnimationFrame(request);
  }, [value]);
  return <>{fixed(shown)}</>;
}

/** The toll of a cascade so far, and what has just happened. */
export function Story({ cascade, position }: { cascade: CascadeResult; position: number }): JSX.Element {
  const [step, steps] = [stepAt(cascade, position), stepsUpTo(cascade, position)];
  const served = servedShare(cascade, step);
  const dark = step.frame?.island.filter((island) => island === null).length ?? 0;
  return (
    <div class="story">
      <div class="toll">
        <p>
          <strong class={step.shed_mw >= 0.5 ? "lost" : undefined}>
            <Counter value={step.shed_mw} />
          </strong>{" "}
          MW lost
        </p>
        <div class="supply" aria-hidden="true">
          <div style={{ width: percent(served, 1) }} />
        </div>
        <small>
          {percent(served)} of {fixed(cascade.demand_mw)} MW is served
        </small>
      </div>
      <Stats
        items={[
          { label: "Circuits out", value: fixed(sum(steps.map(({ tripped }) => tripped.length))) },
          { label: "Islands", value: fixed(step.islands) },
          { label: "Dark buses", value: fixed(dark) },
        ]}
      />
      <div class="caption" aria-live="polite">
        <strong>
          {steps.length === 0 ? "Before any trigger" : `Step ${steps.length} of ${cascade.steps.length}`}
        </strong>{" "}
        {step.sentence.split(/(?<=\. )/).map((sentence, order) => (
          <span key={`${steps.length} ${sentence}`} style={{ "--order": order }}>
            {sentence}
          </span>
        ))}
      </div>
    </div>
  );
}
