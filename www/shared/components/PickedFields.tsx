/** Fields whose value is picked rather than typed. */

import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { IconButton } from "./Button.tsx";
import { Field, type FieldProps, useBinding } from "./Field.tsx";

export interface Option<Value> {
  value: Value;
  label: string;
  /** Shown under the field while this option is chosen. */
  hint?: string;
}

interface PickProps<Value> extends FieldProps<Value> {
  options: readonly Option<Value>[];
}

function withHint<Value>(props: PickProps<Value>, value: Value): PickProps<Value> {
  return { ...props, hint: props.options.find((option) => option.value === value)?.hint ?? props.hint };
}

export function SelectField<Value extends string | number | null>(props: PickProps<Value>): JSX.Element {
  const binding = useBinding(props);
  const choose = (index: number): void => {
    const option = props.options[index];
    if (option) binding.set(option.value);
  };
  return (
    <Field field={withHint(props, binding.value)} binding={binding}>
      <select
        {...binding.control}
        value={String(binding.value)}
        onChange={(event) => choose(event.currentTarget.selectedIndex)}
      >
        {props.options.map(({ value, label }) => (
          <option key={value} value={String(value)}>
            {label}
          </option>
        ))}
      </select>
    </Field>
  );
}

/** Two to four short options, all in sight. */
export function ChoiceField<Value extends string | number | null>(props: PickProps<Value>): JSX.Element {
  const binding = useBinding(props);
  const { id, disabled, ...described } = binding.control;
  return (
    <Field field={withHint(props, binding.value)} binding={binding}>
      <div class="choices" role="radiogroup" aria-labelledby={`${id}-label`} {...described}>
        {props.options.map(({ value, label }) => (
          <label key={value}>
            <input
              type="radio"
              name={id}
              disabled={disabled}
              checked={value === binding.value}
              onChange={() => binding.set(value)}
            />
            <span>{label}</span>
          </label>
        ))}
      </div>
    </Field>
  );
}

export function CheckField(props: FieldProps<boolean>): JSX.Element {
  const binding = useBinding(props);
  return (
    <Field field={props} binding={binding} inline>
      <input
        type="checkbox"
        {...binding.control}
        checked={binding.value}
        onChange={(event) => binding.set(event.currentTarget.checked)}
      />
    </Field>
  );
}

interface SliderProps extends FieldProps<number> {
  min?: number;
  max: number;
  step?: number;
  /** The value in words, with its unit. */
  shown: string;
}

export function SliderField(props: SliderProps): JSX.Element {
  const binding = useBinding(props);
  return (
    <Field field={props} binding={binding}>
      <div class="slider">
        <input
          type="range"
          {...binding.control}
          min={props.min ?? 0}
          max={props.max}
          step={props.step ?? 1}
          value={binding.value}
          aria-valuetext={props.shown}
          onInput={(event) => binding.set(event.currentTarget.valueAsNumber)}
        />
        <span>{props.shown}</span>
      </div>
    </Field>
  );
}

interface StepperProps {
  /** One of what is counted, such as "circuit on 2-6". */
  noun: string;
  value: number;
  max: number;
  onChange(value: number): void;
}

/** Steppers come in long tables, so one redraws only when its own figures change. */
export function Stepper({ noun, value, max, onChange }: StepperProps): JSX.Element {
  const change = useRef(onChange);
  change.current = onChange;
  return useMemo(
    () => (
      <span class="stepper">
        <IconButton
          icon="minus"
          label={`Remove a ${noun}`}
          disabled={value <= 0}
          onClick={() => change.current(value - 1)}
        />
        <span class={`stepper-count ${value > 0 ? "some" : "muted"}`}>{value}</span>
        <IconButton
          icon="plus"
          label={`Add a ${noun}`}
          disabled={value >= max}
          onClick={() => change.current(value + 1)}
        />
      </span>
    ),
    [noun, value, max],
  );
}
