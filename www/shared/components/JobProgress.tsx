import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { fixed } from "../format.ts";
import { engineArrived } from "../state/engine.ts";
import { type Job, job } from "../state/job.ts";
import { problems } from "../state/problems.ts";
import { Button } from "./Button.tsx";

function Running({ title, detail, fraction, startedMs }: Job): JSX.Element {
  const [nowMs, setNowMs] = useState(performance.now());
  useEffect(() => {
    const timer = setInterval(() => setNowMs(performance.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return (
    <div class="job">
      <div
        class="progress"
        role="progressbar"
        aria-label={title}
        aria-valuenow={fraction && Math.round(fraction * 100)}
      >
        <div
          class={fraction === undefined ? "endless" : undefined}
          style={{ width: `${(fraction ?? 0.3) * 100}%` }}
        />
      </div>
      <span>{detail ?? title}</span>
      <span>{fixed(Math.max(nowMs - startedMs, 0) / 1000)} s</span>
    </div>
  );
}

/** How the running job is getting on. Nothing while there is none. */
export function JobProgress(): JSX.Element | null {
  return job.value && <Running {...job.value} />;
}

interface RunProps {
  onClick(): unknown;
  /** By default it is disabled while the open study has problems. It always waits for the engine. */
  disabled?: boolean | undefined;
  children: ComponentChildren;
}

/** Starts a job, and turns into Stop while one runs. It stays one element, so it keeps the focus. */
export function RunButton({ onClick, disabled, children }: RunProps): JSX.Element {
  const stop = job.value?.stop;
  return (
    <Button
      kind={stop ? "plain" : "primary"}
      icon={stop ? "stop" : "play"}
      disabled={!stop && (!engineArrived.value || (disabled ?? problems.value.length > 0))}
      onClick={stop ?? onClick}
    >
      {stop ? "Stop" : children}
    </Button>
  );
}
