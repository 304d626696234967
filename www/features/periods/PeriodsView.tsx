import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { HourlyChoice, LoadShape, WindModel } from "#engine/types";
import { daysSentence, LOAD_SHAPES } from "../../../host/periods.ts";
import { DaysFigure } from "../../shared/charts/DaysFigure.tsx";
import { FileButton } from "../../shared/components/FileButton.tsx";
import {
  Button,
  Callout,
  Card,
  ChoiceField,
  Fold,
  NumberField,
  SelectField,
  ViewHeader,
  Workspace,
} from "../../shared/components/index.ts";
import { useWhenSettled } from "../../shared/components/useWhenSettled.ts";
import { pool } from "../../shared/state/engine.ts";
import { setField, study } from "../../shared/state/study.ts";
import { useAnswer } from "../../shared/state/useEngine.ts";
import { ColumnFields } from "./ColumnFields.tsx";
import { FitFigure } from "./FitFigure.tsx";

const SOURCES = [
  { value: "study", label: "The study's" },
  { value: "standard", label: "Standard day" },
  { value: "record", label: "My data" },
] as const;
const SHAPES = Object.entries(LOAD_SHAPES).map(([value, label]) => ({ value: value as LoadShape, label }));
const WIND_FIELDS: { key: keyof WindModel; label: string; unit?: string }[] = [
  { key: "weibull_shape", label: "Weibull shape" },
  { key: "weibull_scale", label: "Weibull scale", unit: "m/s" },
  { key: "cut_in", label: "Cut-in speed", unit: "m/s" },
  { key: "rated", label: "Rated speed", unit: "m/s" },
  { key: "cut_out", label: "Cut-out speed", unit: "m/s" },
  { key: "seed", label: "Seed for the order of the hours" },
];

interface Recipe {
  source: (typeof SOURCES)[number]["value"];
  shape: LoadShape;
  /** The engine fills in what is left out. */
  wind: Partial<WindModel>;
  file: File | null;
  choice: Partial<HourlyChoice>;
  count: number;
}

interface FieldsProps {
  recipe: Recipe;
  wind: WindModel | undefined;
  change(part: Partial<Recipe>): void;
}

function RecipeFields({ recipe, wind, change }: FieldsProps): JSX.Element {
  const { source, shape, file, count } = recipe;
  return (
    <Card title="Days">
      <div class="fields">
        <ChoiceField
          label="Source"
          options={SOURCES}
          value={source}
          onChange={(source) => change({ source })}
        />
        {source === "standard" && (
          <SelectField
            label="Load shape"
            options={SHAPES}
            value={shape}
            onChange={(shape) => change({ shape })}
            hint="From the IEEE Reliability Test System."
          />
        )}
        {source === "record" && (
          <>
            <div class="row">
              <FileButton onFiles={([file]) => change({ file, choice: {} })}>
                {file ? "Load another table" : "Load hourly data"}
              </FileButton>
            </div>
            {file && (
              <ColumnFields file={file} choice={recipe.choice} onChange={(choice) => change({ choice })} />
            )}
            <NumberField
              label="Representative days"
              integer
              min={1}
              max={40}
              value={count}
              onChange={(days) => change({ count: days ?? count })}
              hint="The peak day is always one of them. Planning time grows with their number."
            />
          </>
        )}
      </div>
      {source !== "study" && (
        <Fold title="Wind and turbine">
          {WIND_FIELDS.map(({ key, label, unit }) => (
            <NumberField
              key={key}
              label={label}
              unit={unit}
              min={0}
              integer={key === "seed"}
              value={recipe.wind[key] ?? wind?.[key] ?? null}
              onChange={(value) => change({ wind: { ...recipe.wind, [key]: value } })}
            />
          ))}
        </Fold>
      )}
    </Card>
  );
}

export default function PeriodsView(): JSX.Element {
  const own = study.value.operation.days;
  const source = own.length > 0 ? "study" : "standard";
  const [recipe, setRecipe] = useState<Recipe>({
    source,
    shape: "winter-weekday",
    wind: {},
    file: null,
    choice: {},
    count: 4,
  });
  const { shape, wind, file, count, choice } = recipe;
  const record = recipe.source === "record" ? file : null;
  const { value, error, pending } = useAnswer(
    async (signal) => {
      const files = record ? [new Uint8Array(await record.arrayBuffer())] : [];
      const request = { shape, wind, choice, days: count, name: record?.name ?? "" };
      return pool.call("periods", request, { files, signal, urgent: true });
    },
    [shape, wind, count, record, choice],
  );
  const waiting = recipe.source === "record" && !file;
  const made = recipe.source === "study" || waiting ? undefined : value;
  const days = recipe.source === "study" ? own : made?.days;
  const inUse = JSON.stringify(days) === JSON.stringify(own);
  const use = useWhenSettled(pending, () => days && setField("operation.days", days));
  const action =
    inUse && !pending ? (
      own.length > 0 && (
        <Button onClick={() => setField("operation.days", [])}>Plan for the peak alone</Button>
      )
    ) : (
      <Button kind="primary" disabled={!days} onClick={use}>
        Use in the study
      </Button>
    );
  const change = (part: Partial<Recipe>): void => setRecipe({ ...recipe, ...part });
  return (
    <div class="stack" aria-busy={pending}>
      <ViewHeader title={days ? daysSentence(days) : "Choose the operating periods"} actions={action}>
        {inUse ? "This is what the study plans for." : "The study does not use these yet."} Load is a share of
        each bus's demand, and wind a share of each farm's capacity.
      </ViewHeader>
      <Workspace side={<RecipeFields recipe={recipe} wind={value?.wind} change={change} />}>
        {error && <Callout tone="bad">{error}</Callout>}
        {waiting && (
          <Callout>
            Load a table with a row for each hour or quarter-hour, up to three years. It needs a column of
            load. It may also have a time, which is checked for gaps, and wind, as power or as speed.
          </Callout>
        )}
        {made?.notes.map((note) => (
          <Callout key={note}>{note}</Callout>
        ))}
        {days && days.length > 0 && <DaysFigure days={days} />}
        {made?.fit && <FitFigure fit={made.fit} />}
      </Workspace>
    </div>
  );
}
