import type { JSX } from "preact";
import { registered } from "../registry.ts";
import { notifyFailure } from "../state/notices.ts";
import { Menu } from "./Button.tsx";
import type { TableData } from "./tableData.ts";

export interface Downloadable {
  title: string;
  tables(): TableData[];
  picture?: (() => SVGSVGElement | null) | undefined;
}

export function Downloads({ title, tables, picture }: Downloadable): JSX.Element | null {
  const items = registered("downloads")
    .filter(({ of }) => of === "tables" || picture)
    .map(({ label, save }) => ({
      label,
      run: () => save({ title, picture: picture?.() ?? null, tables: tables() }).catch(notifyFailure),
    }));
  return items.length > 0 ? <Menu label={`Download: ${title}`} icon="download" items={items} /> : null;
}
