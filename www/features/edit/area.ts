import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    { path: "edit", title: "Network", section: "edit", order: 10, load: () => import("./EditView.tsx") },
  ],
} satisfies Area;
