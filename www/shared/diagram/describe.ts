/** Buses and corridors in words: for tooltips, screen readers and the table behind the diagram. */

import type { Network } from "#engine/types";
import { corridorName } from "../../../host/format.ts";
import { counted, fixed, money, percent, significant } from "../format.ts";
import { type Addition, type BusModel, type LineModel, NOTICEABLE_MW, type Source } from "./model.ts";

export interface Description {
  title: string;
  facts: string[];
}

export const EQUIPMENT_NAMES: Record<Source["kind"] | Addition["kind"], string> = {
  thermal: "Generation",
  wind: "Wind",
  storage: "Storage",
  converter: "HVDC link",
  reactive: "Reactive source",
};

function kept(facts: (string | false)[]): string[] {
  return facts.filter((fact) => fact !== false);
}

export function describeBus({ bus, ...state }: BusModel): Description {
  return {
    title: bus.name ? `Bus ${bus.id}, ${bus.name}` : `Bus ${bus.id}`,
    facts: kept([
      state.mark.label ?? false,
      bus.base_kv > 0 && `${significant(bus.base_kv)} kV`,
      state.dark && "Without power",
      state.voltage !== null &&
        `Voltage ${fixed(state.voltage, 3)} p.u.${state.voltageBroken ? ", outside its limits" : ""}`,
      state.demand !== 0 && `Demand ${significant(state.demand)} MW`,
      state.shed > NOTICEABLE_MW && `${significant(state.shed)} MW unserved`,
      ...state.sources.map(
        ({ kind, mw }) => EQUIPMENT_NAMES[kind] + (mw === null ? "" : ` ${fixed(mw, 1)} MW`),
      ),
      ...state.additions.map(
        ({ kind, size, unit }) =>
          `New ${EQUIPMENT_NAMES[kind].toLowerCase()}, ${significant(size, 3)} ${unit}`,
      ),
    ]),
  };
}

/** Such as "Odessa to Monahans, 230 kV", with as much of that as is known. */
function endsOf({ from, to }: Pick<LineModel, "from" | "to">): string | false {
  const names = from.bus.name && to.bus.name && `${from.bus.name} to ${to.bus.name}`;
  const voltages = [...new Set([from.bus.base_kv, to.bus.base_kv])];
  const kv = voltages.every((kv) => kv > 0) && `${voltages.map((kv) => significant(kv)).join("/")} kV`;
  return [names, kv].filter(Boolean).join(", ") || false;
}

export function describeLine({ corridor, flow, ...state }: LineModel, network: Network): Description {
  const room = corridor.max_new - state.added;
  return {
    title: `Corridor ${corridorName(network, state.index)}`,
    facts: kept([
      state.mark.label ?? false,
      endsOf(state),
      state.existing > 0 && counted(state.existing, "existing circuit"),
      state.added > 0 && counted(state.added, "new circuit"),
      state.lost > 0 && `${counted(state.lost, "circuit")} out`,
      flow !== null && `${fixed(Math.abs(flow), 1)} MW towards bus ${flow < 0 ? corridor.from : corridor.to}`,
      state.loading !== null && `Loaded to ${percent(state.loading)}`,
      corridor.rating_mva !== null && `Rated ${significant(corridor.rating_mva)} MVA a circuit`,
      `Reactance ${significant(corridor.x_pu)} p.u. a circuit`,
      state.compensation > 0 && `Series compensation of ${percent(state.compensation)}`,
      state.limiter > 0 && `Fault current limiter of ${significant(state.limiter, 3)} p.u.`,
      room > 0 && `Room for ${room} more at ${money(corridor.cost, network)} each`,
    ]),
  };
}

export function sentenceOf({ title, facts }: Description): string {
  return [title, ...facts].join(". ");
}
