import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { History } from "#engine/types";
import { messageOf } from "../../../host/errors.ts";
import { FileButton } from "../../shared/components/FileButton.tsx";
import { Callout, Card, SelectField, TextField } from "../../shared/components/index.ts";
import { pool } from "../../shared/state/engine.ts";

interface Props {
  history: History;
  builtins: History[];
  onChange(history: History): void;
  /** Hears when a table is being read, so that nothing uses the history before it. */
  onReading(is: boolean): void;
}

/** Takes a history from the built-in ones, a file or pasted text. A bad table leaves the old one in place. */
export function HistoryInput({ history, builtins, onChange, onReading }: Props): JSX.Element {
  const [own, setOwn] = useState(builtins.some(({ name }) => name === history.name) ? [] : [history]);
  const [pasted, setPasted] = useState("");
  const [error, setError] = useState<string>();
  const all = [...own, ...builtins];

  const read = async (file: File): Promise<void> => {
    onReading(true);
    try {
      const files = [new Uint8Array(await file.arrayBuffer())];
      const found = await pool.call("read_histories", { name: file.name }, { files, urgent: true });
      setOwn(found);
      setError(undefined);
      if (found[0]) onChange(found[0]);
    } catch (failure) {
      setError(messageOf(failure));
    } finally {
      onReading(false);
    }
  };
  const paste = (text: string): void => {
    setPasted(text);
    if (text.trim()) read(new File([text], "Pasted table"));
    else setError(undefined);
  };
  const chosen = all.findIndex(
    ({ name, peaks }) => name === history.name && `${peaks}` === `${history.peaks}`,
  );
  return (
    <Card title="History">
      <div class="fields">
        <SelectField
          label="Series"
          value={chosen}
          options={all.map(({ name }, value) => ({ value, label: name }))}
          onChange={(index) => {
            paste("");
            onChange(all[index] ?? history);
          }}
          hint="The built-in series are yearly generation, from Our World in Data (CC BY 4.0)."
        />
        <TextField
          label="Paste your own"
          multiline
          value={pasted}
          onChange={paste}
          error={pasted ? error : undefined}
          placeholder={"year, peak MW\n2021, 1840\n2022, 1905\n2023, 1990"}
          hint="A year and a peak on each row. It is read when you leave the box."
        />
        <div class="row">
          <FileButton
            onFiles={([file]) => {
              paste("");
              return read(file);
            }}
          >
            Load a table
          </FileButton>
        </div>
        {error && !pasted && <Callout tone="bad">{error}</Callout>}
      </div>
    </Card>
  );
}
