/** The blocks that views are built from. */

import { type ComponentChildren, type ComponentType, type Context, createContext, type JSX } from "preact";
import { useContext, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Study } from "#engine/types";
import { isWithin } from "../state/path.ts";
import { useScope } from "../state/request.ts";
import { Icon } from "./Icon.tsx";

export type Tone = "info" | "good" | "warning" | "bad";

interface Titled {
  title: ComponentChildren;
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

export interface About {
  /** The inputs of the result that is shown. */
  about: Study;
}

/** What the frame puts under the heading of a result. */
export const UnderHeader: Context<ComponentType<About> | null> = createContext<ComponentType<About> | null>(
  null,
);

/** A view's title or its answer as a sentence, a line of explanation, and its main button. */
export function ViewHeader({ title, actions, about, children }: Titled & Partial<About>): JSX.Element {
  const Under = useContext(UnderHeader);
  return (
    <>
      <div class="view-header">
        <div>
          <h1 aria-live="polite">{title}</h1>
          {children && <p>{children}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </div>
      {Under && about && <Under about={about} />}
    </>
  );
}

export function Card({ title, actions, children }: Titled): JSX.Element {
  return (
    <section class="card">
      <div class="card-head">
        <h2>{title}</h2>
        {actions && <div class="row">{actions}</div>}
      </div>
      {children}
    </section>
  );
}

/** Settings beside the work they govern. On a narrow screen they follow it. */
export function Workspace({
  side,
  children,
}: {
  side: ComponentChildren;
  children: ComponentChildren;
}): JSX.Element {
  const settings = useRef<HTMLDivElement>(null);
  const jump = (): void => {
    settings.current?.scrollIntoView();
    settings.current?.focus({ preventScroll: true });
  };
  return (
    <div class="workspace">
      <button type="button" class="to-side" onClick={jump}>
        Go to the settings ↓
      </button>
      <div class="stack">{children}</div>
      <div ref={settings} class="stack side" tabIndex={-1}>
        {side}
      </div>
    </div>
  );
}

export function Callout({
  tone = "info",
  children,
}: {
  tone?: Tone;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class={`callout ${tone}`} role={tone === "bad" ? "alert" : undefined}>
      {children}
    </div>
  );
}

/** A verdict in a word or two. Its icon says what its colour says. */
export function Badge({
  tone = "info",
  children,
}: {
  tone?: Tone;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <span class={`badge ${tone}`}>
      {tone !== "info" && <Icon name={tone === "good" ? "check" : "warning"} />}
      {children}
    </span>
  );
}

export interface Stat {
  label: ComponentChildren;
  value: string;
  unit?: string;
}

/** A row of headline figures. */
export function Stats({ items }: { items: (Stat | false | null | undefined)[] }): JSX.Element {
  return (
    <dl class="stats">
      {items.map(
        (item, index) =>
          item && (
            <div key={index}>
              <dt>{item.label}</dt>
              <dd>
                {item.value} {item.unit && <small>{item.unit}</small>}
              </dd>
            </div>
          ),
      )}
    </dl>
  );
}

interface FoldProps {
  title: string;
  /** What is set inside, in a word or two. */
  note?: string | false | undefined;
  /** The fields inside. A problem with one of them unfolds it. */
  paths?: string[];
  children: ComponentChildren;
}

/** Advanced settings, folded away. */
export function Fold({ title, note, paths = [], children }: FoldProps): JSX.Element {
  const troubled = useScope().problems.some((problem) => paths.some((path) => isWithin(problem.path, path)));
  const [open, setOpen] = useState(false);
  useLayoutEffect(() => {
    if (troubled) setOpen(true);
  }, [troubled]);
  return (
    <details class="fold" open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        {title} {note && <small>{note}</small>}
      </summary>
      {open && <div class="fields">{children}</div>}
    </details>
  );
}
