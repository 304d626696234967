import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    { path: "learn", title: "Exercises", section: "learn", order: 10, load: () => import("./LearnView.tsx") },
  ],
} satisfies Area;
