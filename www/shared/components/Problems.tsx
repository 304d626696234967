import type { JSX } from "preact";
import { counted } from "../format.ts";
import { href, route } from "../router.ts";
import { isWithin } from "../state/path.ts";
import { useScope } from "../state/request.ts";
import { canUndo, undo } from "../state/study.ts";
import { Button } from "./Button.tsx";
import { Callout } from "./Card.tsx";

const MOST_SHOWN = 4;

/** Why the view's request cannot run, and the ways out. Nothing while it can. */
export function Problems(): JSX.Element | null {
  const all = useScope().problems;
  if (all.length === 0) return null;
  const inNetwork = all.some(({ path }) => isWithin(path, "network")) && route.value.path !== "edit";
  return (
    <Callout tone="bad">
      <div class="problems" tabIndex={-1}>
        <strong>This study cannot run yet.</strong>
        {all.slice(0, MOST_SHOWN).map(({ message }) => (
          <p key={message}>{message}</p>
        ))}
        {all.length > MOST_SHOWN && <p>And {counted(all.length - MOST_SHOWN, "more problem")}.</p>}
        {inNetwork && <a href={href("edit")}>Edit the network</a>}
      </div>
      {canUndo.value && <Button onClick={undo}>Undo the last change</Button>}
    </Callout>
  );
}
