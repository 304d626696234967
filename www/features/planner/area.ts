import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "plan",
      title: "Find a plan",
      section: "plan",
      order: 10,
      load: () => import("./PlannerView.tsx"),
    },
  ],
} satisfies Area;
