import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "cascade",
      title: "Cascades",
      section: "analyse",
      order: 20,
      commands: ["cascade"],
      load: () => import("./CascadeView.tsx"),
    },
  ],
  panels: [
    { order: 40, applies: ({ result }) => result.plan !== null, load: () => import("./RiskPanel.tsx") },
  ],
  runPages: [{ kind: "risk", load: () => import("./RiskPage.tsx") }],
  settings: [
    {
      step: "survive",
      order: 40,
      applies: ({ criteria }) => (criteria.max_blackout_mw ?? criteria.max_mean_blackout_mw) !== null,
      load: () => import("../../shared/cascade/CascadeSettings.tsx"),
    },
  ],
} satisfies Area;
