import type { ComponentChildren, JSX } from "preact";
import { useEffect, useId, useRef, useState } from "preact/hooks";
import { TERMS, type TermName } from "../terms.ts";

const WIDTH = 300;
const MARGIN = 8;

/** Beside the word, and always inside the window. */
function placeBy({ left, top, bottom }: DOMRect): Record<string, string> {
  const across = Math.max(Math.min(left - MARGIN, innerWidth - WIDTH - 2 * MARGIN), MARGIN);
  const [side, offset] = bottom > innerHeight * 0.7 ? ["bottom", innerHeight - top] : ["top", bottom];
  return { left: `${across}px`, width: `${WIDTH}px`, [side]: `${offset + MARGIN}px` };
}

/** A word that explains itself when pressed. Without children it is a small question mark. */
export function Term({ name, children }: { name: TermName; children?: ComponentChildren }): JSX.Element {
  const { title, meaning } = TERMS[name];
  const [place, setPlace] = useState<Record<string, string> | null>(null);
  const [whole, id] = [useRef<HTMLSpanElement>(null), useId()];

  useEffect(() => {
    if (!place) return;
    const listening = new AbortController();
    const close = (event: Event): void => {
      const inside = event.target instanceof Node && whole.current?.contains(event.target);
      if (!inside || (event instanceof KeyboardEvent && event.key === "Escape")) setPlace(null);
    };
    for (const kind of ["pointerdown", "focusin", "keydown", "wheel", "resize"]) {
      addEventListener(kind, close, { signal: listening.signal });
    }
    return () => listening.abort();
  }, [place, whole]);

  return (
    <span ref={whole}>
      <button
        type="button"
        class={children ? "term" : "term-mark"}
        aria-expanded={place !== null}
        aria-controls={id}
        onClick={(event) => setPlace(place ? null : placeBy(event.currentTarget.getBoundingClientRect()))}
      >
        {children ?? <span class="visually-hidden">Explain: {title}</span>}
      </button>
      <span id={id} aria-live="polite">
        {place && (
          <span class="term-meaning" style={place}>
            <strong>{title}</strong> {meaning}
          </span>
        )}
      </span>
    </span>
  );
}
