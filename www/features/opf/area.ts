import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "opf",
      title: "Dispatch and prices",
      section: "analyse",
      order: 15,
      commands: ["opf"],
      load: () => import("./OpfView.tsx"),
    },
  ],
} satisfies Area;
