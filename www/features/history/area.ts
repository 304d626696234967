import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "history",
      title: "Runs",
      section: "history",
      order: 10,
      load: () => import("./HistoryView.tsx"),
    },
    {
      path: "plans",
      title: "Plans side by side",
      section: "history",
      order: 20,
      load: () => import("./SideBySide.tsx"),
    },
  ],
} satisfies Area;
