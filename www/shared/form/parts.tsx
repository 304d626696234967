/** What the steps of the study form are made of. */

import type { ComponentChildren, JSX } from "preact";
import { Button, CheckField, IconButton } from "../components/index.ts";
import { Lazy } from "../components/Lazy.tsx";
import { capitalised } from "../format.ts";
import { registered } from "../registry.ts";
import type { Settings } from "../slots.ts";
import { valueAt } from "../state/path.ts";
import { useScope } from "../state/request.ts";
import type { TermName } from "../terms.ts";

const STEPS: Record<Settings["step"], string> = {
  network: "Network",
  build: "What may be built",
  survive: "What it must survive",
  method: "Method",
};

/** One numbered step, followed by whatever other areas add to it. */
export function Step({
  step,
  children,
}: {
  step: Settings["step"];
  children: ComponentChildren;
}): JSX.Element {
  const { study } = useScope();
  return (
    <section class="form-step fields">
      <h2>
        <span class="step-number">{Object.keys(STEPS).indexOf(step) + 1}</span> {STEPS[step]}
      </h2>
      {children}
      {registered("settings").map(
        (added, index) =>
          added.step === step &&
          (added.applies?.(study) ?? true) && <Lazy key={index} load={added.load} props={{}} />,
      )}
    </section>
  );
}

interface OptionalProps {
  label: string;
  term?: TermName;
  path: string;
  /** Its value as it is switched on. */
  fresh: unknown;
  children: ComponentChildren;
}

/** A group of settings that may be absent as a whole. */
export function Optional({ label, term, path, fresh, children }: OptionalProps): JSX.Element {
  const { study, set } = useScope();
  const present = valueAt(study, path) !== null;
  return (
    <>
      <CheckField
        label={label}
        term={term}
        path={path}
        value={present}
        onChange={(on) => set({ [path]: on ? fresh : null })}
      />
      {present && children}
    </>
  );
}

interface RepeatedProps<Entry> {
  /** One entry, such as "stage". */
  noun: string;
  path: string;
  entries: Entry[];
  /** The entry that "Add" appends. */
  fresh: Entry;
  /** The fields of the entry at a path. */
  children(path: string, entry: Entry): ComponentChildren;
}

/** A list of like settings, which the user may lengthen and shorten. */
export function Repeated<Entry>({ noun, path, entries, fresh, children }: RepeatedProps<Entry>): JSX.Element {
  const { problems, set } = useScope();
  const problem = problems.find((found) => found.path === path);
  return (
    <>
      {entries.map((entry, index) => (
        <fieldset key={index} class="form-entry" aria-label={`${noun} ${index + 1}`}>
          <h3>
            {capitalised(noun)} {index + 1}
          </h3>
          <IconButton
            icon="trash"
            label={`Remove ${noun} ${index + 1}`}
            onClick={() => set({ [path]: entries.toSpliced(index, 1) })}
          />
          <div class="fields">{children(`${path}.${index}`, entry)}</div>
        </fieldset>
      ))}
      {problem && <p class="field-notes field-error">{problem.message}</p>}
      <Button icon="plus" onClick={() => set({ [path]: [...entries, fresh] })}>
        Add a {noun}
      </Button>
    </>
  );
}
