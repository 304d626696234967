import type { Area } from "../../shared/slots.ts";

export default {
  panels: [
    { order: 10, applies: ({ result }) => result.steps.length > 0, load: () => import("./Steps.tsx") },
    {
      order: 20,
      applies: ({ result }) => result.curve.some(({ lower_bound }) => lower_bound !== null),
      load: () => import("./Bounds.tsx"),
    },
    {
      order: 40,
      applies: ({ study, result }) => study.physics !== "dc" && result.plan !== null,
      load: () => import("./Losses.tsx"),
    },
  ],
  settings: [
    {
      order: 50,
      step: "method",
      applies: ({ physics }) => physics !== "ac",
      load: () => import("./ModelFile.tsx"),
    },
  ],
} satisfies Area;
