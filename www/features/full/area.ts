import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "full",
      title: "Full study",
      section: "plan",
      order: 60,
      commands: ["full"],
      load: () => import("./FullView.tsx"),
    },
  ],
} satisfies Area;
