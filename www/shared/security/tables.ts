/** The tables of what the rules let a plan off, for the page and the printed report. */

import type { AcceptedViolation, LoadAtRisk } from "#engine/types";
import type { Column } from "../components/tableData.ts";
import { capitalised } from "../format.ts";

interface Layout<Row> {
  title: string;
  columns: Column<Row>[];
}

export const AT_RISK: Layout<LoadAtRisk> = {
  title: "Load at risk",
  columns: [
    { label: "Contingency", value: ({ contingency }) => capitalised(contingency) },
    { label: "Load", unit: "MW", decimals: 1, value: ({ load_mw }) => load_mw },
    { label: "Buses", value: ({ buses }) => buses.join(", ") },
    { label: "After it", value: (own) => (own.stays_connected ? "Still connected" : "Cut off") },
  ],
};

export const ACCEPTED: Layout<AcceptedViolation> = {
  title: "Accepted violations",
  columns: [{ label: "What today's grid already breaks", value: ({ message }) => message }],
};
