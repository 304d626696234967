import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "glossary",
      title: "Glossary",
      section: "learn",
      order: 90,
      load: () => import("./Glossary.tsx"),
    },
  ],
} satisfies Area;
