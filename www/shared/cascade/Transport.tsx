import type { JSX } from "preact";
import type { CascadeResult } from "#engine/types";
import { Button, IconButton } from "../components/index.ts";
import { percent } from "../format.ts";
import { servedShare, stepAt } from "./steps.ts";
import type { Playback } from "./usePlayback.ts";

const MOST_NAMED_STEPS = 8;
const STEP_NAMES = ["Before", "Trigger"];

/** Play, step and scrub. Behind the scrubber, a bar for each step and plan shows the load still served. */
export function Transport({
  playback,
  cascades,
}: {
  playback: Playback;
  cascades: CascadeResult[];
}): JSX.Element {
  const { position, last, playing, seek, toggle } = playback;
  return (
    <fieldset class="transport" aria-label="Replay" disabled={last === 0}>
      <div class="row">
        <IconButton icon="previous" label="Step back" onClick={() => seek(position - 1)} />
        <Button kind="primary" icon={playing ? "pause" : "play"} onClick={toggle}>
          {playing ? "Pause" : last > 0 && position === last ? "Replay" : "Play"}
        </Button>
        <IconButton icon="next" label="Step forward" onClick={() => seek(position + 1)} />
      </div>
      <div class="scrubber" style={{ "--steps": last + 1 }}>
        <div class="scrubber-steps" aria-hidden="true">
          {Array.from({ length: last + 1 }, (_, index) => (
            <div
              key={index}
              class={index <= position ? "reached" : undefined}
              onPointerDown={() => seek(index)}
            >
              {cascades.map((cascade, side) => (
                <span
                  key={side}
                  style={{ "--served": percent(servedShare(cascade, stepAt(cascade, index)), 1) }}
                />
              ))}
              {last <= MOST_NAMED_STEPS && <small>{STEP_NAMES[index] ?? index}</small>}
            </div>
          ))}
        </div>
        <input
          type="range"
          aria-label="Step of the cascade"
          aria-valuetext={position === 0 ? "Before the trigger" : `Step ${position} of ${last}`}
          min={0}
          max={last}
          value={position}
          onInput={(event) => seek(event.currentTarget.valueAsNumber)}
        />
      </div>
    </fieldset>
  );
}
