import type { Area } from "../app/slots.ts";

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
