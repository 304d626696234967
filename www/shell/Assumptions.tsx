/** What was assumed or left out of the open study, under the heading of every result. */

import type { JSX } from "preact";
import { counted } from "../shared/format.ts";
import { pool } from "../shared/state/engine.ts";
import { study } from "../shared/state/study.ts";
import { useAnswer } from "../shared/state/useEngine.ts";

export function Assumptions(): JSX.Element | null {
  const now = study.value;
  const { value: notes = now.assumptions } = useAnswer(
    (signal) => pool.call("assumptions", { study: now }, { signal, urgent: true }),
    [now.network, now.assumptions, now.economics.operating_cost],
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
