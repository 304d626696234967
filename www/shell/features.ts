/** Finds every feature by its `area.ts`. */

import { areas } from "../shared/registry.ts";
import type { Area } from "../shared/slots.ts";

export function registerFeatures(): void {
  const found = import.meta.glob<Area>(["../features/*/area.ts", "./offline/area.ts"], {
    eager: true,
    import: "default",
  });
  areas.push(...Object.values(found));
}
