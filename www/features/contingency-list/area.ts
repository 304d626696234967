import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "contingency-list",
      title: "Contingency list",
      section: "edit",
      order: 15,
      load: () => import("./ListView.tsx"),
    },
  ],
} satisfies Area;
