import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "start",
      title: "Networks and papers",
      section: "open",
      order: 10,
      load: () => import("./StartView.tsx"),
    },
  ],
} satisfies Area;
