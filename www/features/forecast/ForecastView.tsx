import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { FitMethod, Forecast, ForecastSettings, History } from "#engine/types";
import { FIT_METHODS, forecastSentence } from "../../../host/forecast.ts";
import { ForecastFigures } from "../../shared/charts/ForecastFigures.tsx";
import {
  Button,
  Callout,
  Card,
  ChoiceField,
  NumberField,
  SelectField,
  ViewHeader,
  Workspace,
} from "../../shared/components/index.ts";
import { useWhenSettled } from "../../shared/components/useWhenSettled.ts";
import { fixed } from "../../shared/format.ts";
import { setField, study } from "../../shared/state/study.ts";
import { useEngine } from "../../shared/state/useEngine.ts";
import { HistoryInput } from "./HistoryInput.tsx";

/** The engine fills in what is left out. */
type Draft = Partial<ForecastSettings> & { history: History };

const MODELS = [
  { value: "linear", label: "Linear" },
  { value: "quadratic", label: "Quadratic" },
] as const;
const METHODS = Object.entries(FIT_METHODS).map(([value, label]) => ({ value: value as FitMethod, label }));

function TrendFields({ shown, change }: { shown: Draft; change(part: Partial<Draft>): void }): JSX.Element {
  return (
    <Card title="Trend">
      <div class="fields">
        <ChoiceField
          label="Model"
          options={MODELS}
          value={shown.model ?? "linear"}
          onChange={(model) => change({ model })}
        />
        <SelectField
          label="Method"
          options={METHODS}
          value={shown.method ?? "exact"}
          onChange={(method) => change({ method })}
          hint="All but least squares seek the least mean percentage error."
        />
        <div class="pair">
          <NumberField
            label="Target year"
            integer
            optional
            max={9999}
            placeholder={`${shown.history.first_year + shown.history.peaks.length + 9}`}
            value={shown.target_year ?? null}
            onChange={(target_year) => change({ target_year })}
          />
          <NumberField
            label="Years held back"
            integer
            min={0}
            max={100}
            value={shown.held_back ?? null}
            onChange={(years) => change({ held_back: years ?? 0 })}
          />
        </div>
      </div>
    </Card>
  );
}

function UseButton({ forecast, pending }: { forecast: Forecast; pending: boolean }): JSX.Element {
  const settings = { ...forecast.settings, accept_fall: forecast.warning !== null };
  // A fall must be accepted by a press that was made in sight of it.
  const fell = useRef(false);
  const use = useWhenSettled(pending, () => {
    if (forecast.growth > 0 && (fell.current || !forecast.warning)) setField("forecast", settings);
  });
  if (!pending && JSON.stringify(settings) === JSON.stringify(study.value.forecast)) {
    return <Button onClick={() => setField("forecast", null)}>Remove from the study</Button>;
  }
  const press = (): void => {
    fell.current = forecast.warning !== null;
    use();
  };
  return (
    <Button kind="primary" disabled={!pending && forecast.growth <= 0} onClick={press}>
      {forecast.warning ? "Use it although it falls" : "Use in the study"}
    </Button>
  );
}

function Forecaster({ builtins, start }: { builtins: History[]; start: Draft }): JSX.Element {
  const [draft, setDraft] = useState(start);
  const { value: forecast, error, pending } = useEngine("forecast", { settings: draft });
  const [reading, setReading] = useState(false);
  const change = (part: Partial<Draft>): void => setDraft((before) => ({ ...before, ...part }));
  const side = (
    <>
      <HistoryInput
        history={draft.history}
        builtins={builtins}
        onReading={setReading}
        onChange={(history) => change({ history, target_year: null })}
      />
      <TrendFields shown={{ ...forecast?.settings, ...draft }} change={change} />
    </>
  );
  return (
    <div class="stack" aria-busy={pending || reading}>
      <ViewHeader
        title={forecast ? forecastSentence(forecast) : "Forecast the demand"}
        actions={forecast && <UseButton forecast={forecast} pending={pending || reading} />}
      >
        {forecast && `From the history "${forecast.settings.history.name}". `}A study's loads are taken to be
        those of the history's last year.
        {forecast && forecast.growth > 0 && ` This forecast multiplies them by ${fixed(forecast.growth, 3)}.`}
      </ViewHeader>
      <Workspace side={side}>
        {error && <Callout tone="bad">{error}</Callout>}
        {forecast?.warning && <Callout tone="warning">{forecast.warning}</Callout>}
        {forecast && <ForecastFigures forecast={forecast} />}
      </Workspace>
    </div>
  );
}

export default function ForecastView(): JSX.Element {
  const { value: builtins } = useEngine("builtin_histories", {});
  if (!builtins?.[0]) return <div aria-busy="true" />;
  return <Forecaster builtins={builtins} start={study.value.forecast ?? { history: builtins[0] }} />;
}
