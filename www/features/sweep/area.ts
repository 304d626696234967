import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "sweep",
      title: "Rates and lifetimes",
      section: "plan",
      order: 70,
      commands: ["sweep"],
      load: () => import("./SweepView.tsx"),
    },
  ],
} satisfies Area;
