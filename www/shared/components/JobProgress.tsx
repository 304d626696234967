import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { fixed } from "../format.ts";
import { engineArrived } from "../state/engine.ts";
import { type Job, job } from "../state/job.ts";
import { useScope } from "../state/request.ts";
import { Button } from "./Button.tsx";
import { stopsAtError } from "./errors.ts";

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

interface Watching {
  /** A run under way, or null. Left out, it is the page's job. */
  running?: Job | null;
}

/** How the work is getting on. Nothing while there is none. */
export function JobProgress({ running = job.value }: Watching): JSX.Element | null {
  return running && <Running {...running} />;
}

interface RunProps extends Watching {
  onClick(): unknown;
  /** It always waits for the engine. */
  disabled?: boolean | undefined;
  kind?: "primary" | "plain";
  children: ComponentChildren;
}

/** Starts work unless a field has an error, and turns into Stop. It stays one element, so it keeps the focus. */
export function RunButton({
  onClick,
  disabled,
  kind = "primary",
  running = job.value,
  children,
}: RunProps): JSX.Element {
  const [scope, reviewing] = [useScope(), useRef(false)];
  const start = async (): Promise<void> => {
    if (reviewing.current) return;
    reviewing.current = true;
    const stops = await stopsAtError(scope.study).finally(() => (reviewing.current = false));
    if (!stops) onClick();
  };
  return (
    <Button
      once
      kind={running ? "plain" : kind}
      icon={running ? "stop" : "play"}
      disabled={!running && (!engineArrived.value || disabled)}
      onClick={running?.stop ?? start}
    >
      {running ? "Stop" : children}
    </Button>
  );
}
