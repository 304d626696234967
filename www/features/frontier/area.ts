import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "frontier",
      title: "Frontier",
      section: "plan",
      order: 30,
      commands: ["frontier"],
      load: () => import("./FrontierView.tsx"),
    },
  ],
} satisfies Area;
