import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "contingencies",
      title: "Contingencies",
      section: "analyse",
      order: 19,
      load: () => import("./ContingenciesView.tsx"),
    },
  ],
  runPages: [{ kind: "contingencies", load: () => import("./ReportPage.tsx") }],
} satisfies Area;
