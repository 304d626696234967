import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "uncertainty",
      title: "Uncertainty",
      section: "edit",
      order: 40,
      load: () => import("./UncertaintyView.tsx"),
    },
  ],
  runPages: [{ kind: "fresh_paths", load: () => import("./PathsPage.tsx") }],
  panels: [
    {
      order: 10,
      applies: ({ study, result }) => result.plan !== null && study.operation.stages.length > 1,
      load: () => import("./Timeline.tsx"),
    },
    {
      order: 15,
      applies: ({ study, result }) => result.plan !== null && study.operation.uncertainty !== null,
      load: () => import("./FreshPaths.tsx"),
    },
  ],
} satisfies Area;
