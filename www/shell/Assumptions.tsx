/** What was assumed or left out of the inputs of a result, under its heading. */

import type { JSX } from "preact";
import type { About } from "../shared/components/Card.tsx";
import { counted } from "../shared/format.ts";
import { asksTheSame } from "../shared/runs/differences.ts";
import { pool } from "../shared/state/engine.ts";
import { study } from "../shared/state/study.ts";
import { useAnswer } from "../shared/state/useEngine.ts";

export function Assumptions({ about }: About): JSX.Element | null {
  // A note that was written after a run holds for it too, while nothing else has changed.
  const { assumptions } = asksTheSame(about, study.value, "analysis") ? study.value : about;
  const { value: notes = assumptions } = useAnswer(
    (signal) => pool.call("assumptions", { study: { ...about, assumptions } }, { signal, urgent: true }),
    [about.network, assumptions, about.economics.operating_cost],
  );
  if (notes.length === 0) return null;
  return (
    <details class="fold assumptions">
      <summary>
        {counted(notes.length, "assumption")} can change this result <small>{notes[0]}</small>
      </summary>
      <ul>
        {notes.map((note) => (
          <li key={note}>{note}</li>
        ))}
      </ul>
    </details>
  );
}
