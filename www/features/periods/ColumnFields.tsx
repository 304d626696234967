import type { JSX } from "preact";
import type { HourlyChoice } from "#engine/types";
import { CheckField, SelectField } from "../../shared/components/index.ts";
import { pool } from "../../shared/state/engine.ts";
import { useAnswer } from "../../shared/state/useEngine.ts";

interface Props {
  file: File;
  choice: Partial<HourlyChoice>;
  onChange(choice: Partial<HourlyChoice>): void;
}

/** Which columns of a table of hours are the load and the wind, and what to do about gaps. */
export function ColumnFields({ file, choice, onChange }: Props): JSX.Element | null {
  const { value } = useAnswer(
    async (signal) => {
      const files = [new Uint8Array(await file.arrayBuffer())];
      return pool.call("hourly_columns", { name: file.name }, { files, signal, urgent: true });
    },
    [file],
  );
  if (!value) return null;
  const columns = value.titles.map((title) => ({ value: title, label: title }));
  const field = (key: "load_columns" | "wind_columns", label: string, none: string): JSX.Element => (
    <SelectField
      label={label}
      options={value.choice[key].length > 0 ? columns : [{ value: "", label: none }, ...columns]}
      value={choice[key]?.[0] ?? value.choice[key][0] ?? ""}
      onChange={(title) => onChange({ ...choice, [key]: title ? [title] : [] })}
    />
  );
  return (
    <>
      {field("load_columns", "Column of load", "Choose one")}
      {field("wind_columns", "Column of wind", "None")}
      <CheckField
        label="Fill gaps"
        value={choice.fill_gaps ?? false}
        onChange={(fill_gaps) => onChange({ ...choice, fill_gaps })}
        hint="A short gap gets a straight line, and a long one the hours of the nearest day."
      />
    </>
  );
}
