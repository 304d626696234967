/** Fields that are typed into. Each takes its value on Enter or on leaving, as one step of the history. */

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Field, type FieldProps, useBinding } from "./Field.tsx";
import { type NumberRules, type Reading, readList, readNumber } from "./readers.ts";

interface TypedProps<Value> extends FieldProps<Value> {
  unit?: string | undefined;
  /** What an empty field means. */
  placeholder?: string | undefined;
}

interface Notation<Value> {
  write(value: Value): string;
  read(text: string): Reading<Value>;
  inputMode?: "numeric" | undefined;
  multiline?: boolean | undefined;
}

function Typed<Value>({
  field,
  notation,
}: {
  field: TypedProps<Value>;
  notation: Notation<Value>;
}): JSX.Element {
  const [draft, setDraft] = useState<{ text: string; over: string; error?: string } | null>(null);
  const stored = notation.write(useBinding(field).value);
  // A draft gives way when the value changes under it, as by an undo.
  const typed = draft?.over === stored ? draft : null;
  // An error goes as typing starts. If it went on leaving, the button being clicked would move away.
  const bound = useBinding(field, typed?.error);
  const binding = typed && !typed.error ? { ...bound, error: undefined } : bound;

  const commit = (): void => {
    if (!typed) return;
    const reading = notation.read(typed.text);
    setDraft("error" in reading ? { ...typed, ...reading } : null);
    if ("value" in reading && notation.write(reading.value) !== stored) binding.set(reading.value);
  };
  const attributes = {
    ...binding.control,
    value: typed?.text ?? stored,
    placeholder: field.placeholder,
    "data-unread": (typed?.error ?? field.error) && "",
    onInput: (event: { currentTarget: { value: string } }) =>
      setDraft({ text: event.currentTarget.value, over: stored }),
    onBlur: commit,
    onKeyDown: (event: KeyboardEvent) => {
      if (event.key === "Enter" && !notation.multiline) commit();
      if (event.key === "Escape") setDraft(null);
    },
  };
  return (
    <Field field={field} binding={binding}>
      <div class="control">
        {notation.multiline ? (
          <textarea rows={4} {...attributes} />
        ) : (
          <input
            type="text"
            inputMode={notation.inputMode}
            autocomplete="off"
            spellcheck={false}
            {...attributes}
          />
        )}
        {field.unit && !field.bare && <span class="unit">{field.unit}</span>}
      </div>
    </Field>
  );
}

interface Scaled extends NumberRules {
  /** Shown times this: 100 shows a share as a percentage. `min` and `max` are as shown. */
  scale?: number | undefined;
}

/** Rounds away the dust that scaling leaves, as in 0.07 × 100. */
function tidy(value: number): number {
  return Number(value.toPrecision(14));
}

/** `onChange` gets null only if the field is `optional`. */
export function NumberField(props: TypedProps<number | null> & Scaled): JSX.Element {
  const { scale = 1 } = props;
  const notation: Notation<number | null> = {
    inputMode: props.integer ? "numeric" : undefined,
    write: (value) => (value == null ? "" : String(tidy(value * scale))),
    read(text) {
      const reading = readNumber(text, props);
      return "value" in reading && reading.value !== null ? { value: tidy(reading.value / scale) } : reading;
    },
  };
  return <Typed field={props} notation={notation} />;
}

export function ListField(props: TypedProps<number[] | null> & Scaled): JSX.Element {
  const { scale = 1 } = props;
  const notation: Notation<number[] | null> = {
    write: (values) => values?.map((value) => tidy(value * scale)).join(", ") ?? "",
    read(text) {
      const reading = readList(text, props);
      return "value" in reading
        ? { value: reading.value?.map((value) => tidy(value / scale)) ?? null }
        : reading;
    },
  };
  return <Typed field={props} notation={notation} />;
}

export function TextField(props: TypedProps<string> & { multiline?: boolean }): JSX.Element {
  const notation: Notation<string> = {
    write: (text) => text,
    read: (value) => ({ value }),
    multiline: props.multiline,
  };
  return <Typed field={props} notation={notation} />;
}
