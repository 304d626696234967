/**
 * What a folder of `www/features/` adds to the page, as the default export of its `area.ts`.
 * That file is in the first download, so it names its components by `load` and imports little else.
 */

import type { ComponentType } from "preact";
import type { Study } from "#engine/types";
import type { TableData } from "./components/tableData.ts";
import type { Kind, Outcome } from "./runs/record.ts";
import type { Planned } from "./state/study.ts";

/** Such as `() => import("./CascadeView.tsx")`, a module whose default export is the component. */
export type Load<Props = object> = () => Promise<{ default: ComponentType<Props> }>;

export type Section = "plan" | "analyse" | "history" | "edit" | "learn" | "open";

interface Ordered {
  /** Lower comes first. */
  order: number;
}

/** A screen of its own, at `#/path`. It begins with a `ViewHeader`. */
export interface View extends Ordered {
  path: string;
  /** Its tab. */
  title: string;
  section: Section;
  /** Built-in studies with one of these commands open in this view. */
  commands?: Study["command"][];
  load: Load;
}

export interface PanelProps extends Planned {
  /** What `?plan=` calls the search's plan. */
  planRef: string;
}

/** A card under a search's result. */
export interface Panel extends Ordered {
  applies(planned: Planned): boolean;
  load: Load<PanelProps>;
}

/** Shows the result of a kind of run that has no view of its own, on its page of the history. */
export interface RunPage {
  kind: Kind;
  load: Load<{ study: Study; outcome: Outcome }>;
}

/** Fields in one step of the study form. */
export interface Settings extends Ordered {
  step: "network" | "build" | "survive" | "method";
  applies?(study: Study): boolean;
  load: Load;
}

/** A control in the header, on every view. */
export interface Tool extends Ordered {
  load: Load;
}

export interface FigureContent {
  title: string;
  /** Styled by the page's sheets, so an export must carry its computed styles. Null for a plain table. */
  picture: SVGSVGElement | null;
  tables: TableData[];
}

/** An entry of every figure's and table's download menu. */
export interface Download {
  label: string;
  of: "picture" | "tables";
  save(content: FigureContent): Promise<void>;
}

export interface Area {
  views?: View[];
  panels?: Panel[];
  runPages?: RunPage[];
  settings?: Settings[];
  tools?: Tool[];
  downloads?: Download[];
  /** Runs once the engine is ready, before the first view. If none opens a study, the default is opened. */
  start?(): Promise<void> | void;
}
