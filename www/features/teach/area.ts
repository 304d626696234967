import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "teach",
      title: "For lecturers",
      section: "learn",
      order: 20,
      load: () => import("./TeachView.tsx"),
    },
  ],
} satisfies Area;
