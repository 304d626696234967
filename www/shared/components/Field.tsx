/** What every field shares: its tie to a value, its label, its hint and its error. */

import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";
import { whyMoot } from "../state/applicability.ts";
import { valueAt } from "../state/path.ts";
import { useScope } from "../state/request.ts";
import type { TermName } from "../terms.ts";
import { Term } from "./Term.tsx";

/** A field edits its scope's study at `path` and shows the problems there, or else takes `value` and `onChange`. */
export interface FieldProps<Value> {
  label: string;
  path?: string | undefined;
  value?: Value;
  onChange?(value: NoInfer<Value>): void;
  error?: string | undefined;
  hint?: ComponentChildren;
  term?: TermName | undefined;
  /** For a cell of a table: the label is only read aloud, and the unit is left to the heading. */
  bare?: boolean | undefined;
  disabled?: boolean | undefined;
}

export interface Binding<Value> {
  value: Value;
  set(value: Value): void;
  error: string | undefined;
  /** Why the setting has no effect. */
  moot: string | undefined;
  /** The attributes that tie the control to its label and its notes. */
  control: { id: string; disabled: boolean | undefined; "aria-invalid": boolean; "aria-describedby": string };
}

export function useBinding<Value>(props: FieldProps<Value>, ownError?: string): Binding<Value> {
  const { path, onChange, disabled } = props;
  const [id, scope] = [useId(), useScope()];
  const found = path === undefined ? undefined : scope.problems.find((problem) => problem.path === path);
  const error = ownError ?? props.error ?? found?.message;
  return {
    value: ("value" in props || path === undefined ? props.value : valueAt(scope.study, path)) as Value,
    set: (value) => (onChange ? onChange(value) : path !== undefined && scope.set({ [path]: value })),
    error,
    moot: path === undefined ? undefined : whyMoot(scope.study, path),
    control: { id, disabled, "aria-invalid": error !== undefined, "aria-describedby": `${id}-notes` },
  };
}

interface FrameProps {
  field: Pick<FieldProps<never>, "label" | "hint" | "term" | "bare">;
  binding: Pick<Binding<never>, "error" | "moot" | "control">;
  /** Puts the control before its label, as a tick box has it. */
  inline?: boolean;
  children: ComponentChildren;
}

export function Field({
  field,
  binding: { control, error, moot },
  inline,
  children,
}: FrameProps): JSX.Element {
  return (
    <div class="field">
      <div class={field.bare && !inline ? "visually-hidden" : "field-label"}>
        {inline && children}
        <label id={`${control.id}-label`} for={control.id} class={field.bare ? "visually-hidden" : undefined}>
          {field.label}
        </label>
        {field.term && !field.bare && <Term name={field.term} />}
      </div>
      {!inline && children}
      <div id={control["aria-describedby"]} class="field-notes">
        {error ? (
          <p class="field-error" role="alert">
            {error}
          </p>
        ) : (
          (moot || field.hint) && <p class={moot && "field-moot"}>{moot ?? field.hint}</p>
        )}
      </div>
    </div>
  );
}
