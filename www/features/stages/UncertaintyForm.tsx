import type { JSX } from "preact";
import type { Uncertainty } from "#engine/types";
import {
  Button,
  Card,
  CheckField,
  Fold,
  IconButton,
  ListField,
  NumberField,
} from "../../shared/components/index.ts";
import { counted, sum } from "../../shared/format.ts";
import { setField, study } from "../../shared/state/study.ts";

const PATH = "operation.uncertainty";

function GivenScenarios({ given }: Pick<Uncertainty, "given">): JSX.Element {
  const add = (): void => {
    const probability = Math.max(1 - sum(given.map((scenario) => scenario.probability)), 0);
    const demand = Array.from({ length: Math.max(study.value.operation.stages.length, 1) }, () => 1);
    setField(`${PATH}.given`, [...given, { probability, demand }]);
  };
  return (
    <Fold
      title="Scenarios of your own"
      note={given.length > 0 && counted(given.length, "scenario")}
      paths={[`${PATH}.given`]}
    >
      <p class="note">They replace the kept paths. Give each stage's demand as a share of its forecast.</p>
      {given.map((_, index) => (
        <div class="pair" key={index}>
          <NumberField
            label={`Chance of scenario ${index + 1}`}
            path={`${PATH}.given.${index}.probability`}
            unit="%"
            scale={100}
          />
          <ListField
            label={`Demand in scenario ${index + 1}`}
            path={`${PATH}.given.${index}.demand`}
            unit="%"
            scale={100}
          />
          <IconButton
            icon="minus"
            label={`Remove scenario ${index + 1}`}
            onClick={() => setField(`${PATH}.given`, given.toSpliced(index, 1))}
          />
        </div>
      ))}
      <Button icon="plus" onClick={add}>
        Add a scenario
      </Button>
    </Fold>
  );
}

function BusDeviations({ own }: { own: Uncertainty["bus_deviations"] }): JSX.Element {
  const set = (bus: number, mw: number | null): void =>
    setField(`${PATH}.bus_deviations`, [
      ...own.filter((other) => other.bus !== bus),
      ...(mw === null ? [] : [{ bus, mw }]),
    ]);
  return (
    <Fold
      title="Deviations by bus"
      note={own.length > 0 && counted(own.length, "bus", "buses")}
      paths={[`${PATH}.bus_deviations`]}
    >
      {own
        .toSorted((a, b) => a.bus - b.bus)
        .map(({ bus, mw }) => (
          <NumberField
            key={bus}
            label={`Bus ${bus}`}
            unit="MW"
            optional
            value={mw}
            onChange={(value) => set(bus, value)}
          />
        ))}
      <NumberField
        label="Add the bus numbered"
        key={own.length}
        integer
        min={0}
        optional
        value={null}
        onChange={(bus) => bus !== null && set(bus, 0)}
        hint="Empty a bus's field to remove it."
      />
    </Fold>
  );
}

export function UncertaintyForm({ settings }: { settings: Uncertainty }): JSX.Element {
  const count = { integer: true, min: 0, max: 2 ** 32 - 1 };
  return (
    <Card title="Settings">
      <div class="fields">
        <NumberField
          label="Deviation of each load"
          path={`${PATH}.deviation`}
          unit="%"
          scale={100}
          hint="The standard deviation of one stage's surprise."
        />
        <NumberField
          label="Correlation between loads"
          path={`${PATH}.correlation`}
          hint="0 for independent loads, 1 for loads that move as one."
        />
        <div class="pair">
          <NumberField label="Paths drawn" path={`${PATH}.paths`} {...count} />
          <NumberField label="Scenarios kept" path={`${PATH}.scenarios`} {...count} />
        </div>
        <Fold title="More" paths={[`${PATH}.persistence`, `${PATH}.fresh_paths`]}>
          <NumberField
            label="Persistence"
            path={`${PATH}.persistence`}
            hint="The share of a surprise that carries into the next stage."
          />
          <CheckField label="Loads never fall between stages" path={`${PATH}.never_falls`} />
          <CheckField
            label="Search with one scenario's outages"
            path={`${PATH}.sample_outages`}
            hint="Faster under AC physics with a price on shedding. The plan is still checked in every scenario."
          />
          <NumberField label="Fresh paths to test a plan on" path={`${PATH}.fresh_paths`} {...count} />
          <NumberField label="Seed" term="seed" path={`${PATH}.seed`} {...count} />
        </Fold>
        <BusDeviations own={settings.bus_deviations} />
        <GivenScenarios given={settings.given} />
      </div>
    </Card>
  );
}
