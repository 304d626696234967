import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "compare",
      title: "Compare methods",
      section: "plan",
      order: 40,
      commands: ["compare"],
      load: () => import("./CompareView.tsx"),
    },
  ],
} satisfies Area;
