import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "hand",
      title: "Plan by hand",
      section: "plan",
      order: 20,
      commands: ["check"],
      load: () => import("./HandView.tsx"),
    },
  ],
} satisfies Area;
