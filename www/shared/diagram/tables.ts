import type { Network } from "#engine/types";
import { corridorName } from "../../../host/format.ts";
import { type TableData, tableOf } from "../components/tableData.ts";
import { sum } from "../format.ts";
import type { BusModel, LineModel, Model } from "./model.ts";

/** The diagram as tables: its corridors, then its buses. */
export function tablesOf({ lines, buses }: Model, network: Network): TableData[] {
  return [
    tableOf<LineModel>(
      "Corridors",
      lines,
      [
        { label: "Corridor", value: (line) => corridorName(network, line.index) },
        { label: "Existing", value: (line) => line.existing },
        { label: "New", value: (line) => line.added },
        { label: "Out", value: (line) => line.lost },
        { label: "Flow", unit: "MW", decimals: 1, value: (line) => line.flow },
        {
          label: "Loading",
          unit: "%",
          decimals: 0,
          value: ({ loading }) => (loading === null ? null : loading * 100),
        },
        ...(lines.some(({ mark }) => mark.label) ? [{ label: "Note", value: noteOf }] : []),
      ],
      ({ index }) => ({ corridor: index }),
    ),
    tableOf<BusModel>(
      "Buses",
      buses,
      [
        { label: "Bus", value: ({ bus }) => `${bus.id} ${bus.name}`.trim() },
        { label: "Voltage", unit: "p.u.", decimals: 3, value: (bus) => bus.voltage },
        {
          label: "Generation",
          unit: "MW",
          decimals: 1,
          value: ({ sources }) =>
            sources.some(({ mw }) => mw !== null) ? sum(sources.map(({ mw }) => mw ?? 0)) : null,
        },
        { label: "Demand", unit: "MW", decimals: 1, value: (bus) => bus.demand },
        { label: "Unserved", unit: "MW", decimals: 1, value: (bus) => bus.shed },
        ...(buses.some(({ mark }) => mark.label) ? [{ label: "Note", value: noteOf }] : []),
      ],
      ({ bus }) => ({ bus: bus.id }),
    ),
  ];
}

function noteOf({ mark }: { mark: { label?: string } }): string {
  return mark.label ?? "";
}
