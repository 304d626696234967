import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "check",
      title: "Full check",
      section: "analyse",
      order: 18,
      load: () => import("./CheckView.tsx"),
    },
  ],
} satisfies Area;
