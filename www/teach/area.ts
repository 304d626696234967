import type { Area } from "../app/slots.ts";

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
