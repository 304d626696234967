import { useLayoutEffect, useState } from "preact/hooks";
import { stopsAtUnread } from "./errors.ts";

/**
 * For a button that uses an answer. Pressing it commits the field being typed in, so the answer is often
 * pending just then: the press waits for it. A field that cannot be read stops it, and takes the focus.
 */
export function useWhenSettled(pending: boolean, act: () => void): () => void {
  const [pressed, setPressed] = useState(false);
  useLayoutEffect(() => {
    if (!pressed || pending) return;
    setPressed(false);
    if (!stopsAtUnread()) act();
  }, [pressed, pending]);
  return () => setPressed(true);
}
