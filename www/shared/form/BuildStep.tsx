import type { JSX } from "preact";
import type { LimiterOffer, ReactiveOffer, StorageOffer, Study, UnitOffer } from "#engine/types";
import { CheckField, ChoiceField, Fold, ListField, NumberField, Term } from "../components/index.ts";
import { counted, sum } from "../format.ts";
import { href } from "../router.ts";
import { study } from "../state/study.ts";
import { Optional, Repeated, Step } from "./parts.tsx";

/** A starting price, as a share of the mean circuit's, so that it suits any network's cost unit. */
function priced(share: number, { network }: Study): number {
  const costs = network.corridors.filter(({ max_new }) => max_new > 0).map(({ cost }) => cost);
  return Number((share * (sum(costs) / costs.length || 1)).toPrecision(2));
}

function per(unit: string): string {
  const money = study.value.network.cost_unit;
  return money ? `${money}/${unit}` : `per ${unit}`;
}

function Reactive(): JSX.Element {
  const [{ equipment, network, physics }, path] = [study.value, "equipment.reactive"];
  const fresh: ReactiveOffer = {
    fixed_cost: priced(0.002, study.value),
    cost_per_mvar: priced(0.002, study.value),
    max_mvar: 1000,
    buses: null,
  };
  return (
    <Fold
      title="Reactive sources"
      note={equipment.reactive && physics === "ac" ? "on offer" : "none"}
      paths={[path]}
    >
      <Optional label="Offer reactive sources" term="reactive" path={path} fresh={fresh}>
        <div class="pair">
          <NumberField label="Cost of a site" unit={network.cost_unit} path={`${path}.fixed_cost`} />
          <NumberField label="Cost by size" unit={per("MVAr")} path={`${path}.cost_per_mvar`} />
        </div>
        <NumberField label="Largest source" unit="MVAr" path={`${path}.max_mvar`} />
        <ListField
          label="At buses"
          integer
          optional
          placeholder="Every bus without a unit"
          path={`${path}.buses`}
        />
      </Optional>
    </Fold>
  );
}

function Compensation(): JSX.Element {
  const [types, path] = [study.value.equipment.compensation, "equipment.compensation"];
  return (
    <Fold
      title="Series compensation"
      note={types.length > 0 ? counted(types.length, "type") : "none"}
      paths={[path]}
    >
      <Repeated noun="type" path={path} entries={types} fresh={{ reactance_share: 0.3, cost_share: 0.1 }}>
        {(type) => (
          <div class="pair">
            <NumberField
              label="Cancels"
              term="compensation"
              unit="% of X"
              scale={100}
              path={`${type}.reactance_share`}
            />
            <NumberField label="Costs" unit="% of circuit" scale={100} path={`${type}.cost_share`} />
          </div>
        )}
      </Repeated>
    </Fold>
  );
}

function Storage(): JSX.Element {
  const [{ equipment, network, operation }, path] = [study.value, "equipment.storage"];
  const fresh: StorageOffer = {
    buses: null,
    max_sites: null,
    max_units: 1,
    unit_mw: 30,
    unit_mwh: 180,
    reserve_mwh: 0,
    trimmed: false,
    cost_per_unit: priced(0.5, study.value),
    cost_per_mw: 0,
    cost_per_mwh: 0,
    charge_efficiency: 0.95,
    discharge_efficiency: 0.95,
    dollars_per_mwh: 0,
  };
  const hasValley = operation.days.some((day) => day.periods.length > 1);
  return (
    <Fold title="Storage" note={equipment.storage ? "on offer" : "none"} paths={[path]}>
      <Optional label="Offer storage" term="storage" path={path} fresh={fresh}>
        {!hasValley && (
          <p class="note">Storage needs a time to charge. Add a day with two or more periods, above.</p>
        )}
        <ListField label="At buses" integer optional placeholder="Every bus" path={`${path}.buses`} />
        <div class="pair">
          <NumberField label="Most sites" integer optional placeholder="Any" path={`${path}.max_sites`} />
          <NumberField label="Most units a site" integer path={`${path}.max_units`} />
          <NumberField label="Unit power" unit="MW" path={`${path}.unit_mw`} />
          <NumberField label="Unit energy" unit="MWh" path={`${path}.unit_mwh`} />
          <NumberField label="Charging" unit="%" scale={100} path={`${path}.charge_efficiency`} />
          <NumberField label="Discharging" unit="%" scale={100} path={`${path}.discharge_efficiency`} />
          <NumberField label="Reserve" unit="MWh" path={`${path}.reserve_mwh`} />
          <NumberField label="Cost of a unit" unit={network.cost_unit} path={`${path}.cost_per_unit`} />
          <NumberField label="Cost by power" unit={per("MW")} path={`${path}.cost_per_mw`} />
          <NumberField label="Cost by energy" unit={per("MWh")} path={`${path}.cost_per_mwh`} />
          <NumberField label="Running cost" unit="$/MWh" path={`${path}.dollars_per_mwh`} />
        </div>
        <CheckField label="Pay only for the size used" path={`${path}.trimmed`} />
      </Optional>
    </Fold>
  );
}

function Units(): JSX.Element {
  const [{ equipment, network }, path] = [study.value, "equipment.units"];
  const free = network.buses.find(({ id }) => !equipment.units.some(({ bus }) => bus === id));
  const fresh: UnitOffer = {
    bus: free?.id ?? 1,
    kind: "thermal",
    max_units: 1,
    unit_mw: 100,
    unit_mvar: 0,
    cost_per_mw: priced(0.02, study.value),
    dollars_per_mwh: 0,
    subtransient_pu: null,
  };
  const kinds = [
    { value: "thermal", label: "Thermal" },
    { value: "wind", label: "Wind" },
  ];
  return (
    <Fold
      title="Generating units"
      note={equipment.units.length > 0 ? counted(equipment.units.length, "site") : "none"}
      paths={[path]}
    >
      <Repeated noun="site" path={path} entries={equipment.units} fresh={fresh}>
        {(site) => (
          <>
            <ChoiceField bare label="Kind" options={kinds} path={`${site}.kind`} />
            <div class="pair">
              <NumberField label="Bus" integer path={`${site}.bus`} />
              <NumberField label="Most units" integer path={`${site}.max_units`} />
              <NumberField label="Unit power" unit="MW" path={`${site}.unit_mw`} />
              <NumberField label="Reactive range" unit="±MVAr" path={`${site}.unit_mvar`} />
              <NumberField label="Cost by power" unit={per("MW")} path={`${site}.cost_per_mw`} />
              <NumberField label="Running cost" unit="$/MWh" path={`${site}.dollars_per_mwh`} />
              <NumberField
                label="Fault reactance"
                unit="p.u."
                optional
                placeholder="Typical"
                path={`${site}.subtransient_pu`}
              />
            </div>
          </>
        )}
      </Repeated>
    </Fold>
  );
}

function Limiters(): JSX.Element {
  const path = "equipment.limiters";
  const fresh: LimiterOffer = { cost_per_pu: priced(0.5, study.value), max_pu: 1 };
  return (
    <Fold
      title="Fault current limiters"
      note={study.value.equipment.limiters ? "on offer" : "none"}
      paths={[path]}
    >
      <Optional label="Offer limiters" term="limiter" path={path} fresh={fresh}>
        <div class="pair">
          <NumberField label="Cost by size" unit={per("p.u.")} path={`${path}.cost_per_pu`} />
          <NumberField label="Largest limiter" unit="p.u." path={`${path}.max_pu`} />
        </div>
      </Optional>
    </Fold>
  );
}

export function BuildStep(): JSX.Element {
  const offered = study.value.network.corridors.filter(({ max_new }) => max_new > 0).length;
  return (
    <Step step="build">
      <p class="note">
        {offered > 0 ? "New circuits on " : "This network has "}
        <Term name="candidate">
          {offered > 0 ? counted(offered, "candidate corridor") : "no candidate corridors"}
        </Term>
        . <a href={href("edit")}>{offered > 0 ? "Edit" : "Add some"}</a>
      </p>
      <Reactive />
      <Compensation />
      <Storage />
      <Units />
      <Limiters />
    </Step>
  );
}
