import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "periods",
      title: "Periods",
      section: "edit",
      order: 20,
      load: () => import("./PeriodsView.tsx"),
    },
  ],
} satisfies Area;
